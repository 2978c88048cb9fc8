#!/bin/sh
# Fails if one of GCC's reports says that a hot loop of the kernels was not vectorised. Hot loops
# are those written with FOR_LANES, FOR_CELLS, SOLVE_ROW or SWEEP_FACES. Usage: vectorised.sh REPORT...
set -eu
hot=$(grep -nE '^ +(FOR_LANES|FOR_CELLS|SOLVE_ROW|SWEEP_FACES) ?\(' src/kernels/*.h src/kernels/*/*.h | cut -d: -f1,2)
status=0

for report in "$@"; do
    if [ ! -s "$report" ]; then
        echo "$report is missing or empty: build with GCC, optimised and without a compiler cache, from \`make clean\`" >&2
        exit 1
    fi
    # SOLVE_ROW also holds a loop over batches, which GCC reports as a nest that it leaves alone.
    echo "$hot" | awk -F: '
        NR == FNR { hot[$0] = 1; next }
        missed != "" && /not vectorized|missed/ {
            if ($0 !~ /loop nest|nested loops|outer.loop/) { print missed ": not vectorised:" $NF; failed = 1 }
            missed = ""
        }
        ($1 ":" $2) in hot && /couldn.t vectorize loop/ { missed = $1 ":" $2 }
        ($1 ":" $2) in hot && /loop vectorized/ { vectorised++ }
        END {
            if (vectorised < 20) { print "only " vectorised + 0 " hot loops were vectorised"; failed = 1 }
            exit failed
        }' - "$report" || { echo "in $report"; status=1; }
done
exit $status
