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

# describe_interface EDIT OUTPUT builds the public functions alone, after a sed script has changed
# their headers.
describe_interface() (
    mkdir -p "$work/changed"
    cd "$work/changed"
    cp -r "$here/../../"{include,src} .
    sed -i "$1" include/relaxfv/*.h
    # shellcheck disable=SC2046 # a list of words
    cc -std=c11 -g -shared -fPIC -fvisibility=hidden -D_GNU_SOURCE -Iinclude -Isrc \
        $(pkg-config --cflags netcdf) src/api/*.c -o interface.so
    describe_abi interface.so > "$2"
)

judge_change() {
    describe_interface "$1" "$work/changed.abi"
    if cmp -s "$work/unchanged.abi" "$work/changed.abi"; then echo 'changes nothing'
    elif abi_holds "$work/unchanged.abi" "$work/changed.abi" > /dev/null; then echo holds
    else echo breaks; fi
}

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
describe_interface '' "$work/unchanged.abi"
test "$(judge_change 's/^} rfv_variable;/int added; &/')" = breaks
test "$(judge_change 's/^} rfv_tableau;/int added; &/')" = breaks
test "$(judge_change 's/^    double inflow; /double added; &/')" = breaks
test "$(judge_change 's/^} rfv_\(model\|solver_info\);/double added; &/')" = holds
echo "every release's ABI, program, model and result still work"
