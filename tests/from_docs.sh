#!/bin/sh
# Follows a page of the manual in the current folder: saves each block that comes after a line ending
# in `NAME`: under that name, and then runs every sh block. Usage: from_docs.sh PAGE.md
set -eu
awk '
    /^```/ { inside = !inside; target = !inside ? "" : /^```sh/ ? "commands.sh" : name; name = ""; next }
    inside && target != "" { print > target }
    !inside && match($0, /`[a-z_]+\.[a-z]+`:$/) { name = substr($0, RSTART + 1, RLENGTH - 3) }
' "$1"
sh -e commands.sh
