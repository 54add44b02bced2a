#!/usr/bin/env bash
# A sweep of 64 cells on two cores, against the same 64 runs one after another.
set -euo pipefail
# shellcheck source=tests/bench/common.sh
source "$(dirname "$0")/common.sh"

entries=(8 16 32 64 128 256 512 1024)
frames=(600 700 800 900 1000 1100 1200 1300)

separate_runs() {
    local e f
    for e in "${entries[@]}"; do
        for f in "${frames[@]}"; do
            "$mmusim" run "$1" -s "tlb.l1d.entries=$e" -s "mem.frames=$f" --json || return
        done
    done
}

one_sweep() {
    local IFS=,
    "$mmusim" sweep "$1" -j 2 --vary "tlb.l1d.entries=${entries[*]}" \
        --vary "mem.frames=${frames[*]}" --json
}

lackey_trace python "${interpreter[@]}"
heading "64 cells of the Python interpreter on two cores, as a share of 64 separate runs"
for form in mmt lackey.gz; do
    rounds=1 measure separate_runs "$cache/python.$form"
    runs_wall=$wall runs_cpu=$cpu
    rounds=2 measure one_sweep "$cache/python.$form"
    row "from .$form, wall time" "$(calculate "$wall / $runs_wall")" x '<=' 0.6
    row "  CPU time" "$(calculate "$cpu / $runs_cpu")" x
done
