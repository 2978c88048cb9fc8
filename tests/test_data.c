/* Initial states from files, and boundary values from formulas. */
#include "support.h"

static const char *const line = "grid.nx=4", *const plane = "grid.nx=2|grid.ny=3|grid.ymax=3";

static void assert_state(const char *shipped, const char *settings, const double *expected,
                         const char *what)
{
    rfv_solver *solver = make_solver(shipped, settings);
    cr_assert_lt(max_difference(field(solver, 0), expected, state_size(solver)), 1e-7, "%s", what);
    rfv_solver_destroy(solver);
}

static const char *netcdf(const char *kind, const char *body)
{
    write_scratch("data.cdl", str("netcdf data {%s}", body));
    const outcome made = shell("ncgen -k %s -o data.nc data.cdl", kind);
    cr_assert_eq(made.status, 0, "%s", made.err);
    return str("initial.file=%s", scratch("data.nc"));
}

Test(netcdf_data, is_read_however_it_is_stored)
{
    const double expected[18] = {1,   2,   3,   4,  5,  6,  .7, 1.4, 2.1,
                                 2.8, 3.5, 4.2, -1, -2, -3, -4, -5,  -6};
    const char *const files[] = {
        "dimensions: x=2; y=3; variables: double u(y,x); data: u=1,2,3,4,5,6;",
        "dimensions: x=2; y=3; variables: float U(x,y); float x(x); data: U=1,3,5,2,4,6; "
        "x=.25,.75;",
        "dimensions: x=2; y=3; variables: double u(y,x), y(y), x(x); data: u=6,5,4,3,2,1; "
        "y=2.5,1.5,.5; x=.75,.25;",
        "dimensions: x=2; y=3; variables: short u(y,x); u:scale_factor=.5; u:add_offset=10.; "
        "u:_FillValue=-99s; data: u=-18,-16,-14,-12,-10,-8;",
        "dimensions: x=2; y=3; variables: byte u(y,x); u:_Unsigned=\"true\"; u:add_offset=-125.; "
        "data: u=126,127,-128,-127,-126,-125;",
        "dimensions: time=UNLIMITED; z=1; x=2; y=3; variables: int u(time,z,y,x); data: "
        "u=0,0,0,0,0,0,1,2,3,4,5,6;"};
    const char *const kinds[] = {"classic", "64-bit-offset", "nc5", "nc4", NULL};
    EACH (kind, kinds)
        for (int n = 0; n < COUNT(files); n++)
            assert_state(
                "jin-xin-2d-smooth",
                str("%s|%s|initial.v=equilibrium|initial.w=-u", plane, netcdf(*kind, files[n])),
                expected, files[n]);
}

Test(netcdf_data, mistakes_are_named)
{
    const char *const mistakes[][2] = {
        {"dimensions: x=4; variables: double u(x); data: u=1,NaN,3,4;",
         "u has a missing value at index 1"},
        {"dimensions: x=4; variables: float u(x); data: u=1,2,_,4;", "missing value at index 2"},
        {"dimensions: x=4; variables: short u(x); data: u=1,2,_,4;", "missing value at index 2"},
        {"dimensions: x=4; variables: short u(x); u:missing_value=7s,4s; data: u=1,2,3,4;",
         "missing value at index 3"},
        {"dimensions: x=5; variables: double u(x);", "5 cells in x, but grid.nx is 4"},
        {"dimensions: x=4; k=2; variables: double u(k,x);", "dimension 'k'"},
        {"dimensions: x=4; variables: double u(x), x(x); data: x=0,.25,.5,.75;",
         "x = 0 does not fit the grid"},
        {"dimensions: x=4; variables: char u(x);", "cannot read u"},
        {"dimensions: x=4; variables: double q(x);", "no variable u"}};
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_contains(refusal("jin-xin-smooth",
                                str("%s|%s|initial.v=0", line, netcdf("classic", mistakes[n][0]))),
                        mistakes[n][1]);
}

Test(netcdf_data, a_result_starts_another_run_from_a_relative_path)
{
    const outcome result = shell(
        "mkdir d && $R run euler-heat-smooth -o d/start.nc >/dev/null && sed '/^rho/d; /^m =/d; "
        "s/^w =.*/file = start.nc/' $ROOT/data/cases/euler-heat-smooth.ini > d/next.ini && "
        "$R run d/next.ini -o next.nc");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_eq(max_difference(read_variable(scratch("d/start.nc"), "w", NULL) + 256,
                                read_variable(scratch("next.nc"), "w", NULL), 256),
                 0);
    assert_contains(shell("$R run d/next.ini -o d/start.nc").err, "would overwrite this input");
    assert_contains(shell("$R converge d/next.ini").err, "needs initial formulas");
}

static const char *csv(const char *content)
{
    return str("initial.file=%s", write_scratch("data.csv", content));
}

Test(csv_data, is_read_however_it_is_written)
{
    const double expected[8] = {1, 2.5, -3, 1e-3, 0, 0, 0, 7};
    const char *const files[] = {
        "u,v\n1,0\n2.5,0\n-3,0\n1e-3,7\n",
        "\xEF\xBB\xBFV , X , U\r\n7,.875,1d-3\r\n0,.125,+1\r\n\r\n0,.375,2.5\r\n0,0.625,\u22123",
        "Start of u, v\n\nu;v;note\n1;0;a, b\n;;\n2,5;0;\"x;\ny\"\n-3;0\n0,001;7;;\n",
        "# u v\n1   0\n2.5 0\n# half way\n-3 0\n 0.001 7\n",
        "\"u\"\t\"v\"\r\"1\"\t0\r2,5\t0\r-3\t0\r1E-3\t7\r",
        "u,v\nm,1/s\n1,0\n2.5,0\n#9,9\n-3,0\n1e-3,7\n",
        ",u,v\n0,1,0\n1,\"2,5\",0\n2,-3,0\n3,1e-3,7\n"};
    for (int n = 0; n < COUNT(files); n++)
        assert_state("jin-xin-smooth", str("%s|%s", line, csv(files[n])), expected, files[n]);
    const double by_coordinates[18] = {1, 2, 3, 4, 5, 6};
    assert_state(
        "jin-xin-2d-smooth",
        str("%s|initial.v=0|initial.w=0|%s", plane,
            csv("y,x,u\n.5,.25,1\n1.5,.25,3\n2.5,.25,5\n.5,.75,2\n1.5,.75,4\n2.5,.75,6\n")),
        by_coordinates, "2D");
}

Test(csv_data, mistakes_are_named)
{
    const char *const mistakes[][2] = {
        {"u,w\n1,2\n", "no column is headed v"},
        {"1,2\n3,4\n", "no column is headed u"},
        {"u,v,U\n1,2,3\n", "two columns"},
        {"u,v\n1,2\n3,\n", "data.csv:3: the value of v is missing"},
        {"u,v\n1,NaN\n", "'NaN'"},
        {"u,v\n#DIV/0!,1\n", "'#DIV/0!'"},
        {"u,v\n1,5,2,5\n", "need semicolons"},
        {"u,v\n1,2\n", "end after 1 rows"},
        {"u,v\n1,2\n1,2\n1,2\n1,2\n1,2\n", "data.csv:6: there are more rows"},
        {"u;v\n1.234,5;2\n", "group thousands"},
        {"u;v\n1.234;2\n0,5;1\n", "group thousands"},
        {"u\tv\n1,234\t2\n1\t2\n1\t2\n1\t2\n", "group thousands"},
        {"x,u,v\n.125,1,1\n.125,1,1\n", "same coordinates"},
        {"x,u,v\n0,1,1\n", "does not fit"}};
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_contains(refusal("jin-xin-smooth", str("%s|%s", line, csv(mistakes[n][0]))),
                        mistakes[n][1]);
    assert_contains(
        refusal("shallow-water-pulse", str("%s|%s", line, csv("h,hu\n1,0\n-1,0\n1,0\n1,0\n"))),
        "depth h is -1 in cell 1");
    assert_contains(refusal("jin-xin-smooth", "initial.file=x.csv|initial.u=1|initial.v=1"),
                    "would not be used");
}

Test(side_values, keep_second_order)
{
    const char *wave = "sin(2*pi*(x-a*t))", *oblique = "sin(3*(x-a*t)+2*(y-b*t))", *sides = "";
    const char *const names[] = {"left", "right", "bottom", "top", NULL};
    EACH (side, names)
        sides = str("%s|boundary.%s.u=%s|boundary.%s.v=equilibrium|boundary.%s.w=b*u", sides, *side,
                    oblique, *side, *side);
    EACH (scheme, all_schemes) {
        const char *common = str("scheme.name=%s|scheme.limiter=%s|time.end=1|exact.v=equilibrium",
                                 *scheme, strstr(*scheme, "weno") ? "" : "none");
        const accuracy inflow = measure_accuracy(
            "jin-xin-smooth", str("%s|grid.nx=400|boundary.left=fixed|boundary.right=transmissive|"
                                  "boundary.left.u=%s|boundary.left.v=a*u|exact.u=%s",
                                  common, wave, wave));
        cr_assert_geq(inflow.order, 1.9, "%s: %g", *scheme, inflow.order);
        const accuracy planar = measure_accuracy(
            "jin-xin-2d-smooth", str("%s|grid.nx=40|grid.ny=30|boundary.all=fixed|%s|initial.u=sin("
                                     "3*x+2*y)|exact.u=%s|exact.w=b*u",
                                     common, sides, oblique));
        cr_assert_geq(planar.order, 1.85, "%s: %g", *scheme, planar.order);
    }
}

Test(side_values, mistakes_are_named)
{
    assert_contains(refusal("shallow-water-pulse", "boundary.left.h=1"), "only a fixed side");
    assert_contains(refusal("shallow-water-pulse", "boundary.all=fixed|boundary.left.hh=1"),
                    "did you mean 'left.h'");
    assert_contains(refusal("shallow-water-pulse", "boundary.all=fixed|boundary.left.h=t-1"),
                    "boundary.left.h=t-1: on the left side at t = 0, depth h is -1");
    const outcome later =
        shell("$R run shallow-water-pulse boundary.all=fixed 'boundary.left.h=t<0.1?1:-1'");
    cr_assert_eq(later.status, 3);
    assert_contains(later.err, "on the left side at t = 0.1");
}
