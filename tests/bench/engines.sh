#!/usr/bin/env bash
# The three engines on the Python interpreter, against `gzip -dc` of its lackey text.
set -euo pipefail
# shellcheck source=tests/bench/common.sh
source "$(dirname "$0")/common.sh"

lackey_trace python "${interpreter[@]}"
baseline python
window=("$cache/python.mmt" --limit 10M)
share=$(field accesses.total "${window[@]}")

# engine NAME [TARGET]
engine() {
    rounds=2 measure "$mmusim" run "${window[@]}" --engine "$1"
    row "$1, CPU time" "$(calculate "$gzip_cpu * $share / $accesses / $cpu")" x ${2:+'>=' "$2"}
    row "  that is" "$(calculate "$share / $cpu / 1e6")" "M accesses/s"
}

heading "The engines: the interpreter's first $(calculate "$share / 1e6") M accesses"
engine fast
engine systemc 0.25
engine rtl 0.05
