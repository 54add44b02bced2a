#!/usr/bin/env bash
# How the cost to the host grows with processes, frames, pages and the length of a trace.
set -euo pipefail
# shellcheck source=tests/bench/common.sh
source "$(dirname "$0")/common.sh"

# cost_of FIELD PROCESSES TRACE FLAG...: prints the CPU time for each of what FIELD counts.
cost_of() {
    local arguments=()
    while ((${#arguments[@]} < $2)); do arguments+=("$3"); done
    arguments+=(-s mem.frames=$(($2 * 4096)) "${@:4}")
    # shellcheck disable=SC2016 # the inner shell expands them
    rounds=2 measure sh -c '"$@" >"$0"' "$cache/scale.json" "$mmusim" run --json "${arguments[@]}"
    jq "$cpu / .$1" "$cache/scale.json"
}

# sweeps LAPS: prints the path of a trace that goes round a quarter more than its share of memory.
sweeps() {
    local lap
    for ((lap = 0; lap < $1; lap++)); do
        echo "load 0 repeat 4096 stride 4K"
        echo "store 16M repeat 1024 stride 4K"
    done >"$cache/sweeps-$1.txt"
    echo "$cache/sweeps-$1.txt"
}

heading "256 processes and 1 M frames, against 4 processes and 16 K frames"
program=$root/workloads/traces/sort.mmt
small=$(cost_of accesses.total 4 "$program")
large=$(cost_of accesses.total 256 "$program")
row "a real program in each process, CPU time of an access" "$(calculate "$large / $small")" x '<=' 1.5

# Nothing but faults, which is the worst case: the large machine's records miss the host's caches.
flags=(-s os.fetch=demand -s 'disk.*_time=1us' -s os.quantum=10us)
small=$(cost_of faults.total 4 "$(sweeps 32)" "${flags[@]}")
large=$(cost_of faults.total 256 "$(sweeps 2)" "${flags[@]}")
row "a fault at every access, CPU time of a fault" "$(calculate "$large / $small")" x

heading "Ten times as much, CPU time"
# grows WHAT SMALL LARGE: each is a trace in the text form.
grows() {
    echo "$2" >"$cache/small.txt"
    echo "$3" >"$cache/large.txt"
    rounds=3 measure "$mmusim" run "$cache/small.txt" -s mem.size=1T
    small=$cpu
    rounds=3 measure "$mmusim" run "$cache/large.txt" -s mem.size=1T
    row "$1" "$(calculate "$cpu / $small")" x '<=' 12
}
grows "accesses: 5 M and 50 M" "load 0 repeat 5000000 stride 1" "load 0 repeat 50000000 stride 1"
grows "pages: 50,000 and 500,000" "store 0 repeat 50000 stride 4K" "store 0 repeat 500000 stride 4K"
# regions COUNT: mapped downwards, as mmap does, and each touched once.
regions() {
    awk -v count="$1" 'BEGIN {
        for (i = count; i > 0; i--) printf "map %dK 4K rw- anonymous\nstore %dK\n", 8 * i, 8 * i
    }'
}
grows "regions: 20,000 and 200,000" "$(regions 20000)" "$(regions 200000)"

heading "Peak memory"
lackey_trace python "${interpreter[@]}"
row "1 TiB of simulated memory" "$(peak_megabytes "$mmusim" run "$cache/python.mmt" -s mem.size=1T)" MB '<=' 100
copies=$((1000000000 / $(field accesses.total "$cache/python.mmt") + 1))
peak=$(for ((copy = 0; copy < copies; copy++)); do cat "$cache/python.lackey.gz"; done |
    peak_megabytes "$mmusim" run - -s mem.size=4M 2>/dev/null)
row "1 G accesses of gzipped lackey through a pipe" "$peak" MB '<=' 100
