#!/bin/sh
# Counts the floating-point operations per cell per step that the AVX2 kernels execute, halos
# included, from callgrind's instruction counts. Comparisons, min and max count as one, and a fused
# multiply-add as two. Prints "model scheme count" lines. Usage: count_operations.sh PROGRAM
set -eu
command -v valgrind >/dev/null || { echo "without valgrind there are no operation counts" >&2; exit 0; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
objcopy --strip-debug "$1" "$work/relaxfv"
objdump -d --no-show-raw-insn "$work/relaxfv" > "$work/code"

for model in jin-xin jin-xin-2d shallow-water broadwell euler-heat; do
    grid=grid.nx=4096
    [ $model != jin-xin-2d ] || grid="grid.nx=256 grid.ny=192"
    for scheme in cs-ebt2 ucs2 imex-rk2 imex-weno5 hancock; do
        # shellcheck disable=SC2086 # a list of words
        OMP_NUM_THREADS=1 RELAXFV_ISA=avx2 valgrind -q --tool=callgrind --dump-instr=yes --dump-line=no \
            --compress-pos=no --compress-strings=no --toggle-collect=stepper_pass \
            --callgrind-out-file="$work/counts" "$work/relaxfv" run data/cases/$model-smooth.ini $grid \
            scheme.limiter=minmod scheme.name=$scheme initial.sampling=point time.dt=1e-6 time.end=2e-6 \
            --json > "$work/run" 2>/dev/null
        cells=$(($(sed 's/.*"nx": \([0-9]*\), "ny": \([0-9]*\).*/\1 * \2/' "$work/run")))
        awk -v name="$model $scheme" -v cell_steps=$((2 * cells)) '
            NR == FNR {
                if ($2 ~ /^v(add|sub|mul|div|sqrt|min|max|cmp|fn?m)[a-z0-9_]*[ps]d$/)
                    weight["0x" substr($1, 1, length($1) - 1)] = ($2 ~ /^vfn?m/ ? 2 : 1) * ($2 ~ /sd$/ ? 1 : /ymm/ ? 4 : 2)
                next
            }
            /^ob=/ { ours = /relaxfv$/ }
            /^calls=/ { getline; next }
            ours && $1 in weight { total += weight[$1] * $2 }
            END { printf "%s %.1f\n", name, total / cell_steps }' "$work/code" "$work/counts"
    done
done
