#!/usr/bin/env bash
# Runs the benchmarks that are named, such as `main`, or all that are in this folder.
set -euo pipefail
cd "$(dirname "$0")"
if (($# == 0)); then
    mapfile -t others < <(basename -s .sh ./*.sh | grep -vxE 'common|run|main')
    set -- main "${others[@]}"
fi
echo "$(sed -n 's/^model name\s*: //p;T;q' /proc/cpuinfo), $(nproc) cores"
for name in "$@"; do
    bash "./$name.sh"
done
