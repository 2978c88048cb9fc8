#!/usr/bin/env bash
# Plants each fault of faults.sh in a copy of the sources, and fails unless `verify --quick` then
# fails in the expected check. The library carries no switch for any of them.
# Each stage first has to pass without a fault, unless HARNESS_IS_CHECKED says that others see to it.
# Usage: run.sh BUILD [FAULT...]
set -euo pipefail
built=$(cd "$1" && pwd)
shift
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT
unset MAKEFLAGS RELAXFV_JOBS_SET
export XDG_CACHE_HOME=$work/cache
wanted=" $* "
planted=0

# One instruction set is enough, and only its kernels are compiled again.
export RELAXFV_ISA=baseline
isas=baseline
if compgen -G "$built/obj/kernels/*_avx2.o" >/dev/null; then
    isas='baseline avx2 avx512'
    ! grep -qw avx2 /proc/cpuinfo || RELAXFV_ISA=avx2
fi

# build FOLDER [OPTION...] compiles what has changed, with flags that take a third of the time.
build() {
    make -C "$@" build/relaxfv BUILD=build ISAS="$isas" CFLAGS=-O1 --assume-old=build/flags >"$1/log" 2>&1 ||
        { cat "$1/log"; exit 1; }
}

# verify FOLDER REPORT [CHECK] runs the present stage, up to a failure of that check. The model
# that it may compile gets those flags too.
printf 'exec %s "$@" -O1\n' "${CC:-cc}" >"$work/compile"
verify() {
    CC="sh $work/compile" STAGE=$stage UNTIL=${3:-nothing} "$1/build/relaxfv" verify --quick -o "$2" >"$2.log" 2>&1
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

# within STAGE [MODEL] names the stage that must catch the next faults, and the one built-in model
# whose kernels they reach. Running and compiling no more than that saves most of the time.
within() {
    stage=$1
    spared=()
    for kernels in "$work"/sound/build/obj/kernels/*.o; do
        [[ $kernels == */"${2:-}_$RELAXFV_ISA".o ]] || spared+=("--assume-old=${kernels#"$work"/sound/}")
    done
}

try_fault() {
    local name=$1 check=$2 copy=$work/$1 status=0
    cp -a "$work/sound" "$copy"
    for ((at = 4; at < $#; at += 2)); do
        replace "$copy/$3" "${*:at:1}" "${*:at+1:1}"
    done
    build "$copy" "${spared[@]}"
    verify "$copy" "$copy/report" "$check" || status=$?
    if [[ $status == 1 ]] && grep -qF "FAIL $check" "$copy/report.log"; then
        echo "caught $name: $(grep -m 1 -F "FAIL $check" "$copy/report.log" | cut -c 6-)"
        echo "$name" >>"$work/caught"
    else
        echo "MISSED $name: exit status $status, and no failure of '$check'"
        grep -m 5 '^FAIL' "$copy/report.log" || true
    fi
    rm -rf "$copy"
}

# fault NAME FAILING-CHECK FILE OLD NEW [OLD NEW...]
fault() {
    [[ $wanted == "  " || $wanted == *" $1 "* ]] || return 0
    if [[ ! ${HARNESS_IS_CHECKED:-} && ! -e "$work/$stage" ]] && ! verify "$work/sound" "$work/$stage"; then
        cat "$work/$stage.log"
        echo "verify fails without any fault" >&2
        exit 1
    fi
    while (($(jobs -rp | wc -l) >= $(nproc))); do wait -n || true; done
    planted=$((planted + 1))
    try_fault "$@" &
}

mkdir "$work/sound"
touch "$work/caught"
cp -a "$root"/{Makefile,mk,include,src,verify,data} "$work/sound"
mkdir "$work/sound/build"
cp -a "$built"/{flags,obj} "$work/sound/build"
rm -rf "$work/sound/build/obj/tests"
# The lists of headers name each object by the folder that it was built in.
find "$work/sound/build/obj" -name '*.d' -exec sed -i -E 's|[^ ]*/obj/|build/obj/|g' {} +
replace "$work/sound/verify/verify.c" 's->run(h);' \
    'extern char *getenv(const char *); if (!strcmp(s->name, getenv("STAGE"))) s->run(h);'
replace "$work/sound/verify/core/harness.c" '    ADD_ROW(h->checks,' '
    extern char *getenv(const char *), *strstr(const char *, const char *);
    extern int dprintf(int, const char *, ...);
    extern void _exit(int);
    const char *line = words(h, "%s: %s: measured %.3g", group, name, measured);
    if (!passed && strstr(line, getenv("UNTIL")) == line) { dprintf(1, "FAIL %s\n", line); _exit(1); }
    ADD_ROW(h->checks,'
build "$work/sound"
# shellcheck source=tests/mutants/faults.sh
. "$root/tests/mutants/faults.sh"
wait
caught=$(wc -l <"$work/caught")
echo "mutants: $caught passed, $((planted - caught)) failed"
[[ $caught == "$planted" && $caught -gt 0 && $caught -ge $# ]]
