/* Results that have been through NCO and nccopy. other_tools.py tries xarray and CDO. */
#include "support.h"

/* With inflow through fixed sides, and fields whose names are not in alphabetical order. */
static const char *const line = "$R run euler-heat-riemann grid.nx=24 boundary.all=fixed "
                                "'initial.m=sin(3*x)/20' output.every=0.1",
                         *const plane =
                             "$R run jin-xin-2d-offset grid.nx=8 grid.ny=6 "
                             "boundary.all=fixed initial.sampling=point output.every=0.1";

static void make_results(const char *run)
{
    const outcome made =
        shell("%s time.end=0.3 -o first.nc && %s time.end=0.5 -o whole.nc", run, run);
    cr_assert_eq(made.status, 0, "%s", made.err);
}

/* The checksum stands for every bit of a record. */
static void assert_ends_as_whole(const char *name, const char *how)
{
    size_t count = 0, whole_count = 0;
    const double *ours = read_variable(scratch(name), "checksum", &count),
                 *whole = read_variable(scratch("whole.nc"), "checksum", &whole_count);
    cr_assert(count >= 3 && max_difference(ours + count - 3, whole + whole_count - 3, 3) == 0, "%s",
              how);
}

Test(round_trips, a_copy_plots_starts_and_resumes_as_the_original)
{
    const char *const tools[] = {"ncks",
                                 "nccopy -k 1",
                                 "nccopy -k cdf5",
                                 "nccopy -d 5",
                                 "ncks -5",
                                 "ncks --fix_rec_dmn time",
                                 "ncks -x -v checksum",
                                 "ncap2 -s 'twice=2*steps'",
                                 "ncpdq -a -x",
                                 "ncpdq -a x,time",
                                 "ncks -d time,-1",
                                 "ncks -d time,1,,2",
                                 "ncwa -a time -d time,-1",
                                 NULL};
    const char *const runs[] = {line, plane, NULL};
    EACH (run, runs) {
        make_results(*run);
        const char *use = "$R plot --time 0.3 --variables w $F.nc -o $F.svg && %s time.end=0 "
                          "initial.file=$F.nc -o $F-start.nc";
        cr_assert_eq(shell("F=first; %s", str(use, *run)).status, 0);
        EACH (tool, tools) {
            const outcome result = shell("rm -f copy.nc; %s first.nc copy.nc && F=copy && %s && %s "
                                         "time.end=0.5 -o copy.nc --resume",
                                         *tool, str(use, *run), *run);
            cr_assert_eq(result.status, 0, "%s: %s", *tool, result.err);
            cr_assert_null(strstr(result.err, "damaged"), "%s: %s", *tool, result.err);
            /* A line is drawn over the first record, which some copies lack. */
            if (*run == plane || !strstr(*tool, "-d time"))
                cr_assert_eq(shell("cmp first.svg copy.svg").status, 0, "%s", *tool);
            cr_assert_eq(*read_variable(scratch("first-start.nc"), "checksum", NULL),
                         *read_variable(scratch("copy-start.nc"), "checksum", NULL), "%s", *tool);
            assert_ends_as_whole("copy.nc", *tool);
        }
    }
}

Test(round_trips, a_run_goes_on_from_an_earlier_record)
{
    make_results(line);
    cr_assert_eq(
        shell("ncks -h -d time,0,1 first.nc cut.nc && %s time.end=0.5 -o cut.nc --resume && "
              "cmp cut.nc whole.nc",
              line)
            .status,
        0);
}

Test(round_trips, what_was_added_is_kept)
{
    make_results(line);
    const outcome result =
        shell("ncap2 -4 -s 'speed=m/rho; big=int64(steps); weights[$x]=2.5f; rho@units=\"kg\"; "
              "m@long_name=\"flow\"; global@owner=\"me\"' first.nc more.nc && %s time.end=0.4 -o "
              "more.nc --resume && "
              "%s time.end=0.5 -o more.nc --resume && ncdump -v big,weights more.nc",
              line, line);
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_contains(result.err, "is NetCDF-4");
    const char *const kept[] = {
        "rho:units = \"kg\"", "m:long_name = \"flow\"", ":owner = \"me\"",  "big = 0, ",
        ", _, _ ;",           "weights = 2.5, 2.5",     "speed:_FillValue", NULL};
    EACH (part, kept)
        assert_contains(result.out, *part);
    const int last_old = 4 * 24 - 1;
    const double *speed = read_variable(scratch("more.nc"), "speed", NULL);
    cr_assert_eq(speed[last_old], read_variable(scratch("first.nc"), "m", NULL)[last_old] /
                                      read_variable(scratch("first.nc"), "rho", NULL)[last_old]);
    assert_ends_as_whole("more.nc", "added");
}

Test(round_trips, a_file_that_is_not_resumed_keeps_every_byte)
{
    const char *const copies[][2] = {
        {"ncap2 -s 'rho(3,5)=2' first.nc copy.nc", "record 3 is damaged or edited"},
        {"cp first.nc copy.nc && ncap2 -A -v -s 'rho(3,5)=2' first.nc copy.nc",
         "record 3 is damaged or edited"},
        {"ncap2 -4 -s 'steps(1)=7' first.nc copy.nc", "record 1 is damaged or edited"},
        {"ncap2 -s 'w=float(w)' first.nc copy.nc", "w is no longer stored in double precision"},
        {"ncks -d x,0,9 first.nc copy.nc", "rho has 10 cells in x, but the run had 24"},
        {"ncks -x -v steps first.nc copy.nc", "it has no variable steps"},
        {"ncpdq -a -time first.nc copy.nc", "its times do not rise"},
        {"ncatted -a ,global,d,, first.nc copy.nc", "lost its global attributes"},
        {"ncks -4 first.nc copy.nc && ncks -A -G extra -v x first.nc copy.nc", "its group extra"},
        {"ncap2 -s 'p=rho' first.nc a.nc && ncpdq -a -x a.nc copy.nc", "variable p would be lost"},
        {"ncks -x -v checksum first.nc a.nc && ncap2 -s 'steps(3)=1e300' a.nc copy.nc",
         "steps is 1e+300"},
        {"ncks -d time,2, first.nc copy.nc && ncatted -a sides_checksum,global,o,d,1 copy.nc",
         "its first record is at t = 0.2"}};
    make_results(line);
    for (int n = 0; n < COUNT(copies); n++) {
        const outcome result = shell(
            "rm -f a.nc copy.nc; %s && cp copy.nc before.nc && %s time.end=0.5 -o copy.nc --resume",
            copies[n][0], line);
        cr_assert_eq(result.status, 2, "%s: %s", copies[n][0], result.err);
        assert_contains(result.err, copies[n][1]);
        cr_assert_eq(shell("cmp copy.nc before.nc && ! test -e copy.nc.partial").status, 0);
    }
    cr_assert_eq(shell("rm copy.nc; nccopy -d 1 first.nc copy.nc && cp copy.nc before.nc && %s "
                       "time.end=0.3 -o copy.nc "
                       "--resume && cmp copy.nc before.nc && ! test -e copy.nc.partial",
                       line)
                     .status,
                 0);
}

Test(round_trips, a_full_disk_leaves_a_copy_as_it_was)
{
    make_results(line);
    const outcome full =
        shell("ncks first.nc copy.nc && cp copy.nc before.nc && (ulimit -f 8; %s time.end=0.5 "
              "-o copy.nc --resume)",
              line);
    assert_contains(full.err, "File too large");
    cr_assert_eq(shell("cmp copy.nc before.nc && ! test -e copy.nc.partial").status, 0);
}

Test(round_trips, damage_is_caught_in_a_copy)
{
    const char *const tools[] = {"ncks", "nccopy -d 1", "ncpdq -a -x", "ncks -d time,-1", NULL};
    make_results(line);
    size_t size = 0;
    char *bytes = read_file(scratch("first.nc"), &size);
    bytes[size - 300] ^= 1;
    write_scratch_bytes("bad.nc", bytes, size);
    EACH (tool, tools) {
        cr_assert_eq(shell("rm -f copy.nc; %s bad.nc copy.nc", *tool).status, 0);
        const char *const uses[] = {"$R plot copy.nc", str("%s initial.file=copy.nc", line),
                                    str("%s time.end=0.5 -o copy.nc --resume", line), NULL};
        EACH (use, uses) {
            const outcome result = shell("%s", *use);
            cr_assert(result.status == 2 && strstr(result.err, "is damaged"), "%s, %s: %s", *tool,
                      *use, result.err);
        }
    }
}

Test(round_trips, slices_are_plotted)
{
    const char *const slices[][3] = {{"ncks -d y,2", ">x<", ">t = 0.3<"},
                                     {"ncwa -a x -d x,3", ">y<", ">t = 0.3<"},
                                     {"ncks -d x,1,4 -v u", ">y<", ">u, t = 0.3<"},
                                     {"ncks -d x,1 -d y,2", ">t<", ">v<"},
                                     {"ncks -C -v v,x,y", ">y<", ">v, record 3<"}};
    make_results(plane);
    for (int n = 0; n < COUNT(slices); n++) {
        const outcome result =
            shell("%s -O first.nc slice.nc && $R plot slice.nc -o slice.svg && cat slice.svg",
                  slices[n][0]);
        cr_assert(result.status == 0 && !*result.err, "%s: %s", slices[n][0], result.err);
        cr_assert(strstr(result.out, slices[n][1]) && strstr(result.out, slices[n][2]), "%s",
                  slices[n][0]);
    }
    cr_assert_eq(
        shell("ncpdq -v u -a -y first.nc flip.nc && $R plot flip.nc -o a.svg && $R plot first.nc "
              "--variables u -o b.svg && cmp a.svg b.svg")
            .status,
        0);
    assert_contains(shell("ncks -d x,0,2 -d x,7 first.nc gap.nc && $R plot gap.nc").err,
                    "not evenly spaced in x");
}
