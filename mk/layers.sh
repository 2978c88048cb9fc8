#!/bin/sh
# Fails if an include points up this list, if a client reaches past what it may use, or if the
# public functions are not exactly those of src/api.
set -eu
clients='bench cli verify verify/report verify/checks verify/paper verify/references
         verify/references/plain verify/core plot'
library='api explain run results case data compile equations analysis solver kernels/family kernels/staggered
         kernels/upwind kernels/source kernels law models formula numerics base'
# Beside the public headers. Reading and replacing files and naming a model are no part
# of the public API. Nor are the variables' sizes, which the plain statement of hancock needs.
lent='base/ plot:results/ cli:results/output_lock.h cli:explain/ verify/references:run/run.h'

export clients library lent
grep -rE '^#include "' src verify bench --include='*.[ch]' | awk -F'[:"]' '
    function folder(path) { sub(/^src\//, "", path); sub(/\/?[^\/]*$/, "", path); return path }
    function complain(why) { print $1 ": includes " $3 ", " why; failed = 1 }
    function is_lent(from, path,    n, items, item) {
        for (n = split(ENVIRON["lent"], items, " "); n > 0; n--) {
            item = items[n]
            if (index(path, item) == 1 || index(from ":" path, item) == 1) return 1
        }
        return 0
    }
    BEGIN {
        last_client = split(ENVIRON["clients"], names, /[ \n]+/)
        for (n = split(ENVIRON["clients"] " " ENVIRON["library"], names, /[ \n]+/); n > 0; n--)
            rank[names[n]] = n
    }
    # The one file that gathers the schemes, and includes from its own folder.
    $1 == "src/kernels/kernels.c" || folder($3) == "" { next }
    { from = folder($1); to = folder($3) }
    !(from in rank) || !(to in rank) { complain("but one of the folders has no layer"); next }
    rank[to] < rank[from] { complain("which lies above it") }
    rank[from] <= last_client && rank[to] > last_client && !is_lent(from, $3) {
        complain("which is not public")
    }
    END { exit failed }'

definition='^[a-z][^=;]*[ *][a-z_0-9]+\('
if grep -rE "^[a-z][^=;(]*[ *]rfv_[a-z_]+\(" src --include='*.c' | grep -v '^src/api/' ||
    grep -E "$definition" src/api/*.c | grep -vE ':static |[ *]rfv_[a-z_]+\('; then
    echo 'src/api must define every public function, and export no other' >&2
    exit 1
fi
