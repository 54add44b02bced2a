#!/usr/bin/env bash
# calibrate.sh [BUILD]: fits the default costs to the RV64 firmware on the shipped traces, and
# writes them to os/work.def and docs/firmware-costs.md. Build before and after. It needs jq.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
build=$(realpath "${1:-$root/build}")
cd "$root/workloads/traces"

result=$("$build/mmusim" calibrate --json call-ptr.mmt chase.mmt hash.mmt matrix-rows.mmt \
    stream.mmt --check sort.mmt --check matrix-columns.mmt)

sed -i -E -f <(jq -r '.os.cost | to_entries[] |
    "s/^(WORK\\([A-Z_]+, \(.key), )[0-9]+/\\1\(.value)/"' <<<"$result") "$root/os/work.def"

costs() {
    echo '| Key | Cycles | Step |'
    echo '|---|--:|---|'
    # shellcheck disable=SC2016 # Markdown's backquotes
    sed -nE 's/^WORK\([A-Z_]+, (\w+), ([0-9]+), "(.*)"\)/| `os.cost.\1` | \2 | \3 |/p' \
        "$root/os/work.def"
}

errors() {
    jq -r '
        def off: 100 * (.table.software_per_fault / .rv64.software_per_fault - 1);
        def signed: round | if . > 0 then "+\(.)%" else "\(. + 0)%" end;
        def cell: "\(.rv64.software_per_fault | round) \(off | signed)";
        def row: "| " + join(" | ") + " |";
        def in_order(f): reduce (.[] | f) as $x ([]; if index([$x]) then . else . + [$x] end);
        def worst: map(off | fabs) | max | . * 10 | ceil / 10;
        .trials as $all | ($all | in_order([.trace, .held_out])) as $traces |
        (["System", "Memory"] +
         ($traces | map((.[0] | rtrimstr(".mmt")) + if .[1] then " (held out)" else "" end)) | row),
        ("|---|---|" + ($traces | map("--:|") | add)),
        ($all | in_order([.system, .memory])[] as $kind |
         $kind + ($all | map(select([.system, .memory] == $kind) | cell)) | row),
        "",
        "The largest error is \($all | map(select(.held_out | not)) | worst)% where the table was " +
        "fitted, and \($all | map(select(.held_out)) | worst)% on the traces held out."
    ' <<<"$result"
}

# replace NAME: puts what that function prints between the page's two markers of that name.
replace() {
    local text
    text=$("$1")
    sed -i -e "/<!-- $1 -->/r /dev/stdin" -e "/<!-- $1 -->/,/<!-- end -->/{/<!--/!d}" \
        "$root/docs/firmware-costs.md" <<<$'\n'"$text"$'\n'
    printf '%s\n\n' "$text"
}

replace costs
replace errors
