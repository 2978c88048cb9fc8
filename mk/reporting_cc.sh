#!/bin/sh
# Stands in for the compiler of typed equations, and appends GCC's report on their loops to the file
# LOOP_REPORT. It keeps the line markers that the library's -P would drop.
set -eu
for word; do
    shift
    [ "$word" = -P ] || set -- "$@" "$word"
done
report=$(mktemp)
trap 'rm -f "$report"' EXIT
gcc -fopt-info-vec-optimized-missed="$report" "$@"
sed 's|^[^ :]*/kernels/|src/kernels/|' "$report" >> "$LOOP_REPORT"
