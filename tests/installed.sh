#!/usr/bin/env bash
# Installs from the dist tarball and from a clone, deletes each source tree, and uses what is left.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export XDG_CACHE_HOME=$work/cache
cd "$work"

use_installation() (
    export PATH=$1/bin:$PATH PKG_CONFIG_PATH=$1/lib/pkgconfig
    cd "$(mktemp -d -p "$work")"
    relaxfv run "$1/share/relaxfv/examples/burgers.ini" --model-file "$1/share/relaxfv/examples/burgers.c"
    sh "$root/tests/from_docs.sh" "$1/share/relaxfv/docs/library.md"
    test -s "$1/share/man/man1/relaxfv.1"
)

make -C "$root" dist BUILD="$work/dist"
tar -xzf "$work"/dist/relaxfv-*.tar.gz -C "$work"
make -C "$work"/relaxfv-*/ install PREFIX="$work/from-tarball" ISAS=baseline >/dev/null
rm -rf "$work"/relaxfv-*/
for data in "$root"/data/*; do
    diff -r "$data" "$work/from-tarball/share/relaxfv/${data##*/}"
done
"$work/from-tarball/bin/relaxfv" run jin-xin-pulse
use_installation "$work/from-tarball"

git clone -q "file://$root" "$work/clone"
make -C "$work/clone" install PREFIX="$work/from-clone" DESTDIR="$work/staged" \
    ISAS=baseline CFLAGS=-O1 >/dev/null # which builds sooner
test ! -e "$work/from-clone"
cp -a "$work/staged$work/from-clone" "$work/from-clone"
make -C "$work/clone" uninstall PREFIX="$work/from-clone" DESTDIR="$work/staged" >/dev/null
test -z "$(find "$work/staged" ! -type d)"
rm -rf "$work/clone"
use_installation "$work/from-clone"
echo "both installations work"
