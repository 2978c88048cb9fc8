#!/bin/sh
# Seeds and runs one fuzz target. Usage: run.sh FUZZER PROGRAM READER SECONDS
set -eu
corpus=$(dirname "$1")/corpus-$3
mkdir -p "$corpus"
case $3 in
case)
    for file in data/cases/*.ini examples/*.ini; do
        sed 's/^n\([xy]\) = .*/n\1 = 4/; s/^.initial.$/&\nsampling = point/' "$file" > "$corpus/$(basename "$file")"
    done
    iconv -t UTF-16 "$corpus/jin-xin-pulse.ini" > "$corpus/wide" ;;
override)
    printf 'boundary.all=fixed\nboundary.left.u="sin(t)"\ntime.dt=1/8\noutput.every=.5\nexact.u=x\nexact.v=equilibrium' > "$corpus/a"
    printf 'scheme.name=imex-weno5\nscheme.tableau=custom\nscheme.explicit_a=0,0,1,0\nscheme.explicit_b=.5,.5\n' > "$corpus/b"
    printf 'scheme.implicit_a=0,0,.5,.5\nscheme.implicit_b=.5,.5\nmodel.tau=0\nmodel.form=classical' >> "$corpus/b"
    printf 'model.name=jin-xin-2d\ngrid.ny=2\ninitial.w=y\nboundary.top=fixed\nboundary.bottom=transmissive' > "$corpus/c"
    printf 'boundary.all=imposed\nboundary.left.u=t-v^3\nboundary.right.v=u\ngauges.a=.5' > "$corpus/d" ;;
formula)
    printf 'x > 0.25 && x < .5 or x == 1 ? 2**-1d0 : max(a, tau, sin(pi*x))/mod(x, 2)^2' > "$corpus/a"
    printf 'abs(x-.3)<.1 ? 1/x : v  ' > "$corpus/b" ;;
equations)
    for file in $(grep -l '^.equations' data/cases/*.ini data/verify/*.ini); do
        sed '/^;/d; /^.grid/,/^$/d; /^.time/,$d; s/rho/Z/g' "$file" > "$corpus/$(basename "$file")"
    done ;;
csv)
    printf 'x,u,v\n.125,1,2\n.375,"1,5",2\n.625,1d0,2\n.875,1,2\n' > "$corpus/a"
    printf 'title\n\ny;x;U;v\n0,17;0,25;1;2\n0,5;0,25;1;2\n0,83;0,25;1;2\n0,17;0,75;1;2\n0,5;0,75;1;2\n# c\n0,83;0,75;1;2' > "$corpus/b"
    printf '# name: x\n# type: matrix\n.75 .25\n# name: u(y,x)\n1 2\n3 4\n5 1.5-120\n%% v\n1,2\n3,4\n5,6\n' > "$corpus/c"
    printf '# Columns: p [m / s] u, v at 0\n u v (m) i\n0 1 2 0\n1 1 2 1\n2 1 2 2\n3 1 2 3\n' > "$corpus/d"
    printf 'ncols 2\nnrows 3\nxllcorner 0\n0.17 ylower\n0.5 0.333 cellsize\nnodata_value -1\n1 2\n3 4\n5 -1\n' > "$corpus/e" ;;
table)
    printf 'title; 1\nt (s);Q\n0;1,5\n# c\n2;-9999\n3;4\nTotal;5\n' > "$corpus/a"
    printf 't Q\n01/02/24 11:00 PM 1\n13/02/24 1:00:00.5 AM 2\n' > "$corpus/b"
    printf ',t,Q\n0,"Jan 5, 2024 06:00+01:00",1\n1,20240106T0600Z,NaN\n' > "$corpus/c" ;;
netcdf)
    "$2" run jin-xin-smooth grid.nx=4 -o "$corpus/a" > /dev/null
    "$2" run jin-xin-2d-smooth grid.nx=2 grid.ny=3 -o "$corpus/b" > /dev/null
    echo 'netcdf c {dimensions: x=2; y=3; variables: short u(x,y), v(y,x); float y(y); u:scale_factor=2.; u:_Unsigned="true";
          v:missing_value=7s; v:valid_range=0s,9s; data: u=1,2,3,4,5,6; v=1,2,3,4,5,6; y=.83,.5,.17;}' > "$corpus/cdl"
    ncgen -k classic -o "$corpus/c" "$corpus/cdl"
    ncgen -k nc5 -o "$corpus/d" "$corpus/cdl" ;;
esac
# Without a compiler, typed equations stop where they would be compiled.
CC=/nonexistent XDG_CACHE_HOME=/nonexistent TMPDIR=/nonexistent READER=$3 OMP_NUM_THREADS=1 "$1" -max_total_time="$4" -max_len=4096 -timeout=60 -verbosity=0 -print_final_stats=1 \
    -artifact_prefix="$(dirname "$1")/$3-" "$corpus"
