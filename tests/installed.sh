#!/usr/bin/env bash
# Installs from the dist tarball and from a clone, with make and with pip, deletes each source tree,
# and uses what is left. Without ccache, most of the time goes into three whole builds.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export XDG_CACHE_HOME=$work/cache PIP_NO_INDEX=1 PIP_DISABLE_PIP_VERSION_CHECK=1
unset LD_LIBRARY_PATH PYTHONPATH
cd "$work"

use_installation() (
    export PATH=$1/bin:$PATH PKG_CONFIG_PATH=$1/lib/pkgconfig
    cd "$(mktemp -d -p "$work")"
    relaxfv run "$1/share/relaxfv/examples/burgers.ini" --model-file "$1/share/relaxfv/examples/burgers.c"
    sh "$root/tests/from_docs.sh" "$1/share/relaxfv/docs/library.md"
    test -s "$1/share/man/man1/relaxfv.1"
)

# pip_install NAME WHAT makes a virtual environment.
pip_install() {
    /usr/bin/python3 -m venv --system-site-packages --without-pip "$work/$1"
    "$work/$1/bin/python" -m pip install -q --no-build-isolation "$2"
}

use_package() (
    cd "$(mktemp -d -p "$work")"
    cp "$root"/examples/burgers.{c,ini} .
    "$work/$1/bin/python" - "$work/$1" "$root"/data/cases/*.ini <<'END'
import pathlib, sys, relaxfv
package = pathlib.Path(relaxfv.__file__).parent
assert package.is_relative_to(sys.argv[1]) and (package / "py.typed").exists()
assert relaxfv.cases() == sorted(pathlib.Path(case).stem for case in sys.argv[2:])
assert relaxfv.run("sod").rho[-1].max() == 1
assert relaxfv.run("burgers.ini", model_file="burgers.c").time[-1] == 0.5
END
    [ "$(uname -m)" != x86_64 ] || nm "$work/$1"/lib/*/site-packages/relaxfv/*.so | grep jin_xin_avx512 >/dev/null
)

make -C "$root" dist BUILD="$work/dist"
tar -xzf "$work"/dist/relaxfv-*.tar.gz -C "$work"
make -C "$work"/relaxfv-*/ install PREFIX="$work/from-tarball" >/dev/null
(cd "$work"/relaxfv-*/ && pip_install folder-venv . &&
    "$work/folder-venv/bin/python" -m pip wheel -q --no-build-isolation --no-deps -w "$work" .)
rm -rf "$work"/relaxfv-*/
for data in "$root"/data/*; do
    diff -r "$data" "$work/from-tarball/share/relaxfv/${data##*/}"
done
"$work/from-tarball/bin/relaxfv" run jin-xin-pulse
use_installation "$work/from-tarball"
use_package folder-venv
pip_install wheel-venv "$work"/relaxfv-*-py3-none-linux_*.whl
use_package wheel-venv

git clone -q "file://$root" "$work/clone"
make -C "$work/clone" install PREFIX="$work/from-clone" DESTDIR="$work/staged" >/dev/null
test ! -e "$work/from-clone"
cp -a "$work/staged$work/from-clone" "$work/from-clone"
make -C "$work/clone" uninstall PREFIX="$work/from-clone" DESTDIR="$work/staged" >/dev/null
test -z "$(find "$work/staged" ! -type d)"
pip_install git-venv "git+file://$work/clone"
rm -rf "$work/clone"
use_installation "$work/from-clone"
use_package git-venv
echo "every installation works"
