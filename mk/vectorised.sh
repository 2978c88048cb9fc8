#!/bin/sh
# Fails if one of GCC's reports says that a hot loop of the kernels was not vectorised. Hot loops
# are those written with FOR_LANES, FOR_CELLS, SOLVE_ROW, SWEEP_FACES or RUN_PASS.
# Usage: vectorised.sh REPORT...
set -eu
hot=$(grep -nE '^ +(FOR_LANES|FOR_CELLS|SOLVE_ROW|SWEEP_FACES) ?\(' src/kernels/*.h src/kernels/*/*.h | cut -d: -f1,2)
passes=$(grep -nE '^ +RUN_PASS\(' src/kernels/*/*.h | cut -d: -f1,2 | tr '\n' ' ')
status=0

for report in "$@"; do
    if [ ! -s "$report" ]; then
        echo "$report is missing or empty: build with GCC, optimised and without a compiler cache, from \`make clean\`" >&2
        exit 1
    fi
    # SOLVE_ROW also holds a loop over batches, which GCC reports as a nest that it leaves alone.
    # RUN_PASS holds loops over members, which are left alone too, each around one over cells.
    echo "$hot" | awk -F: -v passes=" $passes" '
        NR == FNR { hot[$0] = 1; next }
        missed != "" && /not vectorized|missed/ {
            if ($0 !~ /loop nest|nested loops|outer.loop/) { print missed ": not vectorised:" $NF; failed = 1 }
            missed = ""
        }
        ($1 ":" $2) in hot && /couldn.t vectorize loop/ { missed = $1 ":" $2 }
        ($1 ":" $2) in hot && /loop vectorized/ { vectorised++ }
        index(passes, " " $1 ":" $2 " ") && /couldn.t vectorize loop/ { scalar[$1 ":" $2]++ }
        index(passes, " " $1 ":" $2 " ") && /loop vectorized/ { scalar[$1 ":" $2]--; vectorised++ }
        END {
            for (pass in scalar) if (scalar[pass] > 0) { print pass ": not vectorised"; failed = 1 }
            if (vectorised < 10) { print "only " vectorised + 0 " hot loops were vectorised"; failed = 1 }
            exit failed
        }' - "$report" || { echo "in $report"; status=1; }
done
exit $status
