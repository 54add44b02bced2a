#!/usr/bin/env bash
# lint.sh BUILD: runs every linter on the whole tree. BUILD is a finished build with the tests.
set -euo pipefail
build=$(realpath "$1")
cd "$(dirname "$0")/.."

# sources PATTERN...
sources() {
    local pattern tests=()
    for pattern in "$@"; do tests+=(-o -name "$pattern"); done
    find . -name 'build*' -type d -prune -o -name .git -prune -o \( "${tests[@]:1}" \) -type f -print
}

echo "clang-format"
sources '*.c' '*.h' '*.cpp' '*.hpp' | xargs clang-format --dry-run --Werror

echo "shellcheck"
sources '*.sh' | xargs shellcheck --external-sources .ci/run

echo "verilator --lint-only"
verilator --lint-only -Wall -f hw/rtl/files.f

# The linker takes the first of two static libraries that define a name, and says nothing.
echo "names defined twice"
if find "$build"/{hw,os,sim} -name 'libmmusim_*.a' -exec nm -g --defined-only {} + |
    awk '$2 ~ /^[BDRT]$/ { print $3 }' | sort | uniq -d | grep .; then
    exit 1
fi

# What is compiled as one unit is checked as one; other generated files are not ours.
echo "clang-tidy"
sed -n 's/^ *"file": "\(.*\)",\{0,1\}$/\1/p' "$build/compile_commands.json" | sort -u |
    awk -v build="$build/" -v ours="$PWD/" \
        'index($0, build) == 1 ? /\/Unity\// : index($0, ours) == 1' |
    xargs -P "$(nproc)" -n 4 clang-tidy --quiet --config-file=.clang-tidy -p "$build" 2>&1 |
    { grep -v ' warnings\{0,1\} generated\.$' || true; }
