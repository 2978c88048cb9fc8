/* relaxfv plot, and converge's options for CI and papers. */
#include "support.h"

static void make_results(void)
{
    cr_assert_eq(shell("$R run jin-xin-pulse grid.nx=40 output.every=0.1 -o line.nc && "
                       "$R run jin-xin-2d-offset grid.nx=8 grid.ny=6 output.every=0.2 -o plane.nc")
                     .status,
                 0);
}

Test(plot, draws_each_kind_of_figure_in_each_format)
{
    const char *const figures[][3] = {
        {"line.nc", "line.png", "\x89PNG"},
        {"line.nc --time 0.2 -o f.svg", "f.svg", "t = 0.2"},
        {"line.nc line.nc --variables v -o f.PDF", "f.PDF", "%PDF"},
        {"line.nc --ledger -o f.svg", "f.svg", "drift of u+tau*v"},
        {"plane.nc -o f.svg", "f.svg", "w, t = 0.35"},
        {"plane.nc --contour --variables u -o f.svg", "f.svg", "u, t = 0.35"},
        {"plane.nc --animate", "plane.gif", "GIF89a"}};
    make_results();
    for (int n = 0; n < COUNT(figures); n++) {
        const outcome result = shell("$R plot %s", figures[n][0]);
        cr_assert_eq(result.status, 0, "%s: %s", figures[n][0], result.err);
        assert_contains(read_file(scratch(figures[n][1]), NULL), figures[n][2]);
    }
    cr_assert_eq(shell("$R plot line.nc -o f.gif").status, 0);
    size_t size = 0;
    int frames = 0;
    const char *gif = read_file(scratch("f.gif"), &size);
    for (size_t at = 0; at + 3 < size; at++)
        frames += memcmp(gif + at, "\0\x21\xF9\x04", 4) == 0;
    cr_assert_eq(frames, 5);
}

/* As gnuplot 6 demands. */
Test(plot, gives_all_data_before_the_multiplot)
{
    make_results();
    const char *const results[] = {"line.nc", "plane.nc", NULL};
    EACH (result, results) {
        const char *script =
                       shell(
                           "printf '#!/bin/sh\\ncat' > gnuplot; chmod +x gnuplot; PATH=$PWD:$PATH "
                           "$R plot %s -o script.svg >/dev/null && cat script.svg",
                           *result)
                           .out,
                   *multiplot = strstr(script, "set multiplot");
        cr_assert(multiplot && strstr(script, "<<") && !strstr(multiplot, "<<") &&
                  !strstr(script, "'-'"));
    }
}

Test(plot, labels_stay_short_when_the_axis_starts_near_zero)
{
    cr_assert_eq(shell("$R run jin-xin-pulse grid.xmin=1e-5 -o near.nc && "
                       "$R plot near.nc -o f.svg")
                     .status,
                 0);
    assert_contains(read_file(scratch("f.svg"), NULL), ">0.2<");
}

/* The label is the lowest text, and must lie inside the picture. */
Test(plot, contours_keep_their_x_label)
{
    cr_assert_eq(shell("$R run jin-xin-2d-offset grid.nx=16 -o plane.nc && "
                       "$R plot plane.nc --contour -o f.svg")
                     .status,
                 0);
    const char *picture = read_file(scratch("f.svg"), NULL), *label = strstr(picture, ">x<");
    cr_assert(label);
    while (strncmp(label, "translate(", strlen("translate(")) != 0)
        label--;
    cr_assert_lt(strtod(strchr(label, ',') + 1, NULL),
                 strtod(strstr(picture, "height=\"") + strlen("height=\""), NULL) - 5);
}

Test(plot, a_file_name_stays_text)
{
    make_results();
    cr_assert_eq(rename(scratch("plane.nc"), scratch("a'`touch hit`\"\n!touch hit @x <b>.nc")), 0);
    cr_assert_eq(shell("$R plot a*.nc a*.nc -o f.svg && ! test -e hit").status, 0);
    assert_contains(read_file(scratch("f.svg"), NULL), "`touch hit`\" !touch hit @x &lt;b>.nc");
}

Test(plot, refuses_what_it_cannot_draw)
{
    const char *const mistakes[][2] = {
        {"$R plot", "result files"},
        {"$R plot line.nc -o f.jpg", "must end in"},
        {"$R plot line.nc --animate -o f.png", "an animation is"},
        {"$R plot line.nc --variables uu", "did you mean 'u'"},
        {"$R plot line.nc --time 0.12", "nearest is at 0.1"},
        {"$R plot line.nc --contour", "needs a 2D"},
        {"$R plot line.nc plane.nc", "1D and the other 2D"},
        {"$R plot line.nc --ledger --time 0", "no option but"},
        {"$R plot $ROOT/Makefile -o f.png", "not a NetCDF file"},
        {"head -c 3000 line.nc > cut.nc; $R plot cut.nc", "truncated"},
        {"PATH=/nowhere $R plot line.nc", "apt-get install gnuplot-nox"}};
    make_results();
    for (int n = 0; n < COUNT(mistakes); n++) {
        const outcome result = shell("%s", mistakes[n][0]);
        cr_assert_eq(result.status, 2, "%s", mistakes[n][0]);
        assert_contains(result.err, mistakes[n][1]);
    }
    cr_assert_str_eq(shell("ls").out, "cut.nc\nline.nc\nplane.nc\n");
}

Test(converge, expect_order_sets_the_exit_status)
{
    const char *study = "$R converge jin-xin-smooth scheme.limiter=none --grids 64,128";
    cr_assert_eq(shell("%s --expect-order 2", study).status, 0);
    const outcome missed = shell("%s --expect-order 2.5 --norm max", study);
    cr_assert_eq(missed.status, 1);
    assert_contains(missed.err, "max order of u is 2.0");
    cr_assert_eq(shell("%s --expect-order 2.5 --tolerance 0.6", study).status, 0);
    assert_contains(shell("%s initial.u=1 --expect-order 2", study).err, "no order to check");
    cr_assert_eq(shell("%s --norm l2", study).status, 2);
    cr_assert_eq(shell("%s --csv --json", study).status, 2);
    cr_assert_eq(shell("%s --tau 1,,2", study).status, 2);
}

Test(converge, measures_against_formulas_in_the_case)
{
    const char *study = "$R converge jin-xin-smooth --grids 64 --json exact.v=equilibrium";
    const outcome given = shell("%s 'exact.u=sin(2*pi*(x-a*t))'", study),
                  wrong = shell("%s 'exact.u=sin(2*pi*(x-a*t))+0.5'", study);
    assert_near(json_value(given.out, "l1"),
                json_value(shell("$R converge jin-xin-smooth --grids 64 --json").out, "l1"), 1e-9);
    assert_near(json_value(wrong.out, "l1"), 0.5, 1e-9);
    assert_contains(shell("%s", study).err, "exact.u: is missing");
}

Test(converge, sweeps_tau_into_csv_and_latex)
{
    const char *study = "$R converge broadwell-smooth --grids 16,32 --tau 1,0";
    const outcome csv = shell("%s --csv | cut -d, -f1-5", study);
    assert_contains(
        csv.out, "tau,reference,variable,nx,ny\n1,self,rho,16,1\n1,self,rho,32,1\n1,self,m,16,1\n");
    assert_contains(csv.out, "\n0,self,z,32,1\n");
    const outcome latex = shell("%s --latex", study);
    assert_contains(latex.out, "\\texttt{z} & 0 & 16 & ");
    cr_assert_str_eq(shell("%s --latex | grep '&' | tr -cd '&\\n' | sort -u", study).out,
                     "&&&&&&&&\n");
}
