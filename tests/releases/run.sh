#!/usr/bin/env bash
# Holds this tree to every release: the ABI, a program, a model file and a result of each.
# Usage: run.sh BUILD            compares with each folder here
#        run.sh BUILD FOLDER     records the release that was built in BUILD, into FOLDER
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
build=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export XDG_CACHE_HOME=$work/cache

# Of a library whose sources are in the current folder.
describe_abi() {
    abidw --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed --no-architecture \
        --headers-dir include/relaxfv --drop-private-types --exported-interfaces-only "$1"
}

abi_holds() {
    abidiff --leaf-changes-only --no-added-syms --suppressions "$here/growth.abignore" "$1" "$2"
}

run_program() (
    cd "$work"
    cp "$1/result.nc" result.nc
    cc -I"$1/include" "$1/program.c" -L"$build" -Wl,-rpath,"$build" -lrelaxfv -lm -o program
    ./program "$1/case.ini" "$1/model.c" result.nc
)

# Builds the library with one change to its headers, and says whether the ABI holds.
judge_change() (
    mkdir -p "$work/changed"
    cd "$work/changed"
    cp -r "$here/../../include" .
    cp -ru "$here/../../"{Makefile,mk,src} .
    sed -i "$2" include/relaxfv/*.h
    if diff -rq include "$here/../../include" > /dev/null; then exit 1; fi
    make build/librelaxfv.so ISAS=baseline CFLAGS='-O0 -g' > log 2>&1 || { cat log >&2; exit 1; }
    describe_abi build/librelaxfv.so > changed.abi
    if abi_holds "$1" changed.abi > /dev/null; then echo holds; else echo breaks; fi
)

if [ $# = 2 ]; then
    folder=$(cd "$2" && pwd)
    cd "$build/.."
    cp -r include "$folder"
    describe_abi "$build/librelaxfv.so" > "$folder/library.abi"
    "$build/relaxfv" run "$folder/case.ini" --model-file "$folder/model.c" -o "$folder/result.nc"
    run_program "$folder" > "$folder/program.out"
    exit
fi

cd "$here/../.."
describe_abi "$build/librelaxfv.so" > "$work/now.abi"
for release in "$here"/*/; do
    abi_holds "$release/library.abi" "$work/now.abi"
    run_program "$release" | diff "$release/program.out" -
    "$build/relaxfv" plot "$release/result.nc" -o "$work/result.svg" > /dev/null
done

# The comparison must be able to fail, and must leave room to grow.
test "$(judge_change "$work/now.abi" 's/^} rfv_variable;/int added; &/')" = breaks
test "$(judge_change "$work/now.abi" 's/^} rfv_tableau;/int added; &/')" = breaks
test "$(judge_change "$work/now.abi" 's/^    double inflow; /double added; &/')" = breaks
test "$(judge_change "$work/now.abi" 's/^} rfv_\(model\|solver_info\);/double added; &/')" = holds
echo "every release's ABI, program, model and result still work"
