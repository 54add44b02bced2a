#!/usr/bin/env bash
# `record` against Valgrind's lackey, whose text is thrown away, on the same runs of real programs.
set -euo pipefail
# shellcheck source=tests/bench/common.sh
source "$(dirname "$0")/common.sh"
export PYTHONHASHSEED=0

# compare TITLE PROGRAM...
compare() {
    local trace=$cache/recorded.mmt
    rounds=1 measure valgrind --tool=lackey --trace-mem=yes --log-file=/dev/null "${@:2}"
    local lackey_wall=$wall lackey_cpu=$cpu
    rounds=3 measure "$mmusim" record -o "$trace" -- "${@:2}"
    local count
    count=$(field accesses.total "$trace")

    heading "Recording $1: $(calculate "$count / 1e6") M accesses"
    row "lackey: the baseline" "$(calculate "$count / $lackey_wall / 1e6")" "M accesses/s"
    row "record, wall time" "$(calculate "$lackey_wall / $wall")" x '>=' 50
    row "record, CPU time" "$(calculate "$lackey_cpu / $cpu")" x
    row "size of the trace" "$(calculate "$(stat -c %s "$trace") / $count")" "bytes/access" '<=' 0.3
}

compare "the Python interpreter" "${interpreter[0]}" -c 'print(sum(i * i for i in range(40000)))'
compare "a sort of 16 MiB" "$build/workloads/programs/sort" 16384
