#!/usr/bin/env bash
# Plants each fault of faults.sh in a copy of the sources, and fails unless `verify --quick` then
# fails in the expected check. The library carries no switch for any of them.
# Usage: run.sh [FAULT...]
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MAKEFLAGS RELAXFV_JOBS_SET
export XDG_CACHE_HOME=$work/cache
wanted=" $* "
caught=0
missed=0

# The kernels are built once, for this processor.
build_and_verify() {
    status=0
    make -C "$1" build/relaxfv BUILD=build ISAS=baseline CFLAGS='-O3 -march=native' >"$work/log" 2>&1 ||
        { cat "$work/log"; exit 1; }
    "$1/build/relaxfv" verify --quick --fail-fast -o "$work/report" >"$work/log" 2>&1 || status=$?
}

# replace FILE OLD NEW, where OLD stands in the file exactly once.
replace() {
    local content
    content=$(<"$1")
    local after=${content#*"$2"}
    if [[ $after == "$content" || $after == *"$2"* ]]; then
        echo "$1 must hold this exactly once: $2" >&2
        exit 1
    fi
    printf '%s\n' "${content%%"$2"*}$3$after" >"$1"
}

# fault NAME FAILING-CHECK FILE OLD NEW [OLD NEW...]
fault() {
    local name=$1 check=$2 file=$work/mutant/$3
    [[ $wanted == "  " || $wanted == *" $name "* ]] || return 0
    rm -rf "$work/mutant"
    cp -a "$work/sound" "$work/mutant"
    for ((at = 4; at < $#; at += 2)); do
        replace "$file" "${*:at:1}" "${*:at+1:1}"
    done
    build_and_verify "$work/mutant"
    if [[ $status == 1 ]] && grep -qF "FAIL $check" "$work/log"; then
        echo "caught $name: $(grep -m 1 -F "FAIL $check" "$work/log" | cut -c 6-)"
        caught=$((caught + 1))
    else
        echo "MISSED $name: exit status $status, and no failure of '$check'"
        grep -m 5 '^FAIL' "$work/log" || true
        missed=$((missed + 1))
    fi
}

mkdir "$work/sound"
cp -a "$root"/{Makefile,mk,include,src,verify,data} "$work/sound"
build_and_verify "$work/sound"
if [[ $status != 0 ]]; then
    cat "$work/log"
    echo "verify fails without any fault" >&2
    exit 1
fi
# shellcheck source=tests/mutants/faults.sh
. "$root/tests/mutants/faults.sh"
echo "mutants: $caught passed, $missed failed"
[[ $missed == 0 && $caught -gt 0 && $caught -ge $# ]]
