/* Data as users have them: ESRI and GeoClaw grids, other grids than the case's, and other columns
 * than its variables. */
#include "support.h"

#include <math.h>

#define MAP "grid.nx=4|grid.ny=3|grid.xmin=100|grid.xmax=140|grid.ymax=30|initial.v=0|initial.w=0|"
#define ROWS "30 31 32 33\n20 21 22 23\n10 11 12 13\n"
#define ESRI "ncols 4\nnrows 3\nxllcorner 100\nyllcorner 0\ncellsize 10\n"

static const char *on_map(const char *content, const char *settings)
{
    return str("initial.file=%s|" MAP "%s", write_scratch("bed.asc", content), settings);
}

Test(other_grids, esri_and_geoclaw_are_read_by_their_headers)
{
    const char *const files[] = {
        ESRI "NODATA_value -9999\n" ROWS,
        "# ncols 4\n# nrows 3\n# xllcorner 100\n# yllcorner 0\n# cellsize 10\n" ROWS,
        "NCOLS 4\r\nNROWS 3\r\nXLLCENTER 105\r\nYLLCENTER 5\r\nDX 10\r\nDY 10\r\n30 31 32 33 20 "
        "21\r\n22 23 10 11 12 13",
        "4 mx\n3 my\n105 xlower\n5 ylower\n10 10 cellsize\n9999 "
        "nodata_value\n30\n31\n32\n33\n20\n21\n22\n23\n10\n11\n12\n13\n",
        NULL};
    EACH (file, files) {
        rfv_solver *solver = make_solver("jin-xin-2d-smooth", on_map(*file, ""));
        cr_assert_eq(max_difference(field(solver, 0),
                                    (double[]){10, 11, 12, 13, 20, 21, 22, 23, 30, 31, 32, 33}, 12),
                     0, "%s", *file);
        rfv_solver_destroy(solver);
    }
    const char *gap = ESRI "30 31 32 -9999\n20 21 22 23\n10 11 12 13\n";
    const char *const mistakes[][3] = {
        {gap, "", "bed.asc:6: u is missing ('-9999') at x = 135, y = 25"},
        {gap, "initial.resample=yes", "a value is missing under cell (3, 2)"},
        {ESRI ROWS, "grid.xmin=0|grid.xmax=40",
         "grid.xmin = 100 and grid.xmax = 140, which are not the case's"},
        {ESRI ROWS, "grid.xmin=90|initial.resample=yes", "its cells cover x from 100 to 140"},
        {ESRI ROWS, "initial.v=", "both u and v are left to it"},
        {ESRI "30 31\n", "", "the values end after 2"},
        {ESRI ROWS "1\n", "", "bed.asc:9: there are more values"},
        {"ncols 4\nnrows 3\nxllcorner 100\ncellsize 10\n" ROWS, "",
         "one of yllcorner and yllcenter"}};
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_contains(refusal("jin-xin-2d-smooth", on_map(mistakes[n][0], mistakes[n][1])),
                        mistakes[n][2]);
    rfv_solver *cropped =
        make_solver("jin-xin-2d-smooth",
                    on_map(gap, "initial.resample=yes|grid.xmax=130|grid.nx=2|initial.u=40 - bed"));
    cr_assert_eq(
        max_difference(field(cropped, 0), (double[]){29.75, 28.25, 19.75, 18.25, 9.75, 8.25}, 6),
        0);
    rfv_solver_destroy(cropped);
}

static double resampling_error(int cells)
{
    const char *target = str("grid.nx=%d|grid.ny=%d", 3 * cells / 2, 4 * cells / 5);
    cr_assert_eq(shell("$R run jin-xin-2d-smooth grid.nx=%d grid.ny=%d 'initial.u=exp(x + y^2)' "
                       "time.end=0 -o old.nc",
                       cells, cells)
                     .status,
                 0);
    rfv_solver *exact = make_solver("jin-xin-2d-smooth", str("%s|initial.u=exp(x + y^2)", target)),
               *found =
                   make_solver("jin-xin-2d-smooth", str("%s|initial.file=%s|initial.resample=yes",
                                                        target, scratch("old.nc")));
    assert_near(rfv_solver_invariant(found, 0)->total, rfv_solver_invariant(exact, 0)->total,
                1e-11);
    const double error = max_difference(field(exact, 0), field(found, 0), cell_count(exact));
    rfv_solver_destroy(exact);
    rfv_solver_destroy(found);
    return error;
}

Test(other_grids, resampling_keeps_the_integral_and_second_order)
{
    cr_assert_gt(resampling_error(20), 3.5 * resampling_error(40));
    const char *const files[] = {"x,u\n0.833,4\n0.5,2\n0.167,0\n", "u\n0\n2\n4\n", "0 2 4\n", NULL};
    EACH (file, files) {
        rfv_solver *solver = make_solver(
            "jin-xin-smooth", str("initial.file=%s|initial.v=0|initial.resample=yes|grid.nx=2",
                                  write_scratch("u.csv", *file)));
        assert_near(field(solver, 0)[0] + field(solver, 0)[1], 4, 1e-14);
        assert_near(field(solver, 0)[1], 10. / 3 + 1. / 6, 1e-14);
        rfv_solver_destroy(solver);
    }
    assert_contains(
        refusal("jin-xin-smooth", str("initial.file=%s|initial.v=0|initial.resample=yes",
                                      write_scratch("u.csv", "x,u\n0,1\n0.1,1\n1,1\n"))),
        "the coordinates must be evenly spaced");
    assert_contains(refusal("jin-xin-smooth", "initial.resample=yes"), "would have no effect");
}

#define PRIMITIVE "0.125 1 0 1\n0.375 1 30 1e-3\n0.625 0.1 90 1e-3\n0.875 2 100 1\n"

Test(other_grids, columns_may_be_definitions_and_formulas_may_name_any)
{
    const char *const ways[][2] = {{"# x rho u p\n", ""},
                                   {"# x1v rho vel1 press\n", "initial.u=vel1|initial.p=press"},
                                   {"# x rho u p\n", "initial.m=rho*u|initial.E=p/0.4 + m*u/2"},
                                   {"# x rho u press\n", "initial.p=press"}};
    for (int n = 0; n < COUNT(ways); n++)
        for (int cells = 4; cells < 12; cells += 7) {
            const char *file = write_scratch("gas.txt", str("%s" PRIMITIVE, ways[n][0]));
            rfv_solver *solver =
                make_solver("sod", str("initial.file=%s|%s|grid.nx=%d|initial.resample=%s", file,
                                       ways[n][1], cells, cells == 4 ? "no" : "yes"));
            assert_near(rfv_solver_invariant(solver, 1)->total, 239. / 4, 1e-12);
            assert_near(rfv_solver_invariant(solver, 2)->total, (2.002 / 0.4 + 10855) / 4, 1e-10);
            rfv_solver_destroy(solver);
        }
    const char *file = write_scratch("gas.txt", "# x rho vel1 press\n" PRIMITIVE);
    assert_contains(
        refusal("sod", str("initial.file=%s|grid.nx=4|initial.u=vel1|initial.p=pres", file)),
        "unknown name 'pres'");
    assert_contains(refusal("sod", str("initial.file=%s|grid.nx=4", file)),
                    "no column is headed m");
}
