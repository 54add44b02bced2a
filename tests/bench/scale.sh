#!/usr/bin/env bash
# Whether an access costs the host more with 256 processes and 1 M frames than with 4 and 16 K.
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
