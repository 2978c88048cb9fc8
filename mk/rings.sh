#!/bin/sh
# Fails if some of these object files call each other in a ring. Usage: rings.sh OBJECT...
set -eu
nm -A -P -g "$@" | awk '
    $3 == "U" { callers[$2] = callers[$2] " " $1; next }
    { owner[$2] = $1 }
    END {
        for (name in callers)
            for (n = name in owner ? split(callers[name], files, " ") : 0; n > 0; n--)
                print files[n], owner[name]
    }' | tsort >/dev/null
