#!/bin/sh
# Writes, as C, the files that a user's model is compiled with. They live in the library, so they
# always match it. Two generated headers rename the kernels' own identifiers and then undo that,
# which leaves a model free to use any name. Usage: embed.sh COMPILER...
set -eu
export LC_ALL=C
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

headers=$(echo src/law/constants.h src/kernels/*.h src/kernels/*/*.h)
sources="$headers src/kernels/kernels.c"

words() { tr -cs 'A-Za-z0-9_' '\n' | grep '^[A-Za-z]' | sort -u; }

preamble='#include "law/functions.h"
#include <string.h>'
{
    echo "$preamble" | "$@" -std=c11 -Iinclude -Isrc -E -P -dD -x c -
    echo 'auto break case continue default defined do else for goto if inline register restrict return
          sizeof static switch volatile while always_inline flatten noinline RFV_TYPED rfv_this_law
          rfv_this_passes'
    grep -h _Pragma $headers # Clang expands macros in these
    grep -oh 'RFV_SHAPE[A-Z_]*' $headers # and these are defined after the renaming
} | words > "$work/taken"
cat $sources | sed -n 's/^#define \([A-Za-z0-9_]*\).*/\1/p' | sort -u > "$work/macros"
cat $headers | words | comm -23 - "$work/taken" | comm -23 - "$work/macros" > "$work/names"

{
    echo "$preamble"
    sed 's/.*/#define & rfv_kernel_&/' "$work/names"
} > "$work/rename.h"
sed 's/^/#undef /' "$work/names" "$work/macros" > "$work/forget.h"

embed() {
    printf '{"%s", (const char[]){\n' "$1"
    od -An -v -td1 "$2" | sed 's/\([0-9]\)\( \|$\)/\1,/g'
    echo '0}},'
}

echo '#include "compile/embedded.h"'
echo 'const embedded_file embedded_files[] = {'
for path in include/relaxfv/*.h src/law/functions.h src/law/member_loops.h src/formula/lookup.h $sources; do
    embed "${path#*/}" "$path"
done
embed rfv_rename.h "$work/rename.h"
embed rfv_forget.h "$work/forget.h"
echo '{0, 0}};'
