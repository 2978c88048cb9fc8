#!/bin/sh
# Installs whichever Debian packages are missing: those for building, testing and plotting, and any
# that are named as arguments.
set -eu

wanted="build-essential pkg-config libfftw3-dev libnetcdf-dev netcdf-bin nco libinih-dev
        liblapacke-dev libgsl-dev libcsv-dev zlib1g-dev libcriterion-dev gcovr gnuplot-nox fonts-dejavu-core
        locales python3-xarray python3-scipy python3-tqdm python3-pytest python3-distributed
        python3-venv python3-pip python3-setuptools python3-wheel $*"
case "${CC:-}" in *clang*) wanted="$wanted clang libomp-dev" ;; esac

if ! command -v apt-get >/dev/null 2>&1; then
    echo "This is not Debian or Ubuntu: docs/install.md names the packages for other systems." >&2
    exit 1
fi

missing=
for package in $wanted; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
echo "Installing:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086 # a list of words
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
