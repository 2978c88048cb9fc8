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
        "u=0,0,0,0,0,0,1,2,3,4,5,6;",
        "dimensions: a=3; b=2; n=2; variables: double u(n,b,a), a(a), b(b), n(n); a:axis=\"Y\"; "
        "b:axis=\"X\"; "
        "n:units=\"days since 2000-1-1\"; data: u=0,0,0,0,0,0,5,3,1,6,4,2; a=2.5,1.5,.5; "
        "b=.25,.75; n=0,1;",
        "dimensions: i=2; j=3; variables: double u(j,i), xc(i), y_pos(j); data: u=4,3,6,5,2,1; "
        "xc=.75,.25; y_pos=1.5,2.5,.5;",
        "dimensions: nx=2; ny=3; variables: double u(ny,nx), X(nx,ny); data: u=2,1,4,3,6,5; "
        "X=.75,.75,.75,.25,.25,.25;",
        "dimensions: x=2; y=3; variables: short u(y,x); u:_Unsigned=\"true\"; "
        "u:valid_range=0s,-6s; "
        "u:add_offset=\"-35535\"; data: u=-30000,-29999,-29998,-29997,-29996,-29995;",
        "dimensions: x=2; y=3; variables: short u(y,x); u:scale_factor=.01; u:valid_range=0.,7.; "
        "data: u=100,200,300,400,500,600;"};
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
        {"dimensions: x=4; variables: ushort u(x); data: u=1,2,_,4;", "missing value at index 2"},
        {"dimensions: x=4; variables: uint u(x); data: u=1,2,_,4;", "missing value at index 2"},
        {"dimensions: x=4; variables: int64 u(x); data: u=1,2,_,4;", "missing value at index 2"},
        {"dimensions: x=4; variables: uint64 u(x); data: u=1,2,_,4;", "missing value at index 2"},
        {"dimensions: x=4; variables: float u(x); u:missing_value=-99.9; data: u=1,-99.9,3,4;",
         "missing value at index 1"},
        {"dimensions: x=4; variables: short u(x); string u:_Unsigned=\"true\"; "
         "u:missing_value=65535; data: u=-2,-1,3,4;",
         "missing value at index 1"},
        {"dimensions: x=4; variables: short u(x); u:scale_factor=1.,2.;",
         "scale_factor of u must be one number"},
        {"dimensions: c=4; variables: double u(c), x(c); data: x=.125,.25,.5,.875;",
         "x = 0.25 does not fit"},
        {"dimensions: c=4; variables: double u(c), s(c); data: s=.875,.625,.375,.125;",
         "'s' holds the grid's cell centres"},
        {"dimensions: c=4; variables: double u(c), xc(c), xt(c);", "either xc or xt"},
        {"dimensions: x=4; variables: double u(x), x(x); x:axis=\"Y\";",
         "attributes of the axis Y"},
        {"group: start { dimensions: x=4; variables: double u(x); }", "groups such as 'start'"},
        {"dimensions: x=4; variables: double q(x);", "no variable u"}};
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_contains(refusal("jin-xin-smooth",
                                str("%s|%s|initial.v=0", line, netcdf("nc4", mistakes[n][0]))),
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

Test(data_files, what_may_be_misread_is_named_in_a_warning)
{
    const char *const doubts[][2] = {
        {"dimensions: x=4; variables: ubyte u(x); data: u=1,2,_,4;", "u stores 255"},
        {"dimensions: c=4; variables: int u(c), mm(c); data: u=1,2,3,4; mm=875,625,375,125;",
         "'mm' is not used"},
        {"dimensions: c=4; e=5; variables: int u(c), x(e); data: u=1,2,3,4;",
         "x does not have one value for each cell"},
        {"mm,u\n875,1\n625,2\n375,3\n125,4\n", "'mm' is not used"},
        {"# initial u\n5 1\n5 2\n5 3\n5 4\n", "taken to name the 2 columns"},
        {",s,u\n0,.125,1\n1,.375,2\n2,.625,3\n3,.875,4\n", NULL}};
    for (int n = 0; n < COUNT(doubts); n++) {
        const char *file =
            strchr(doubts[n][0], '\n') ? csv(doubts[n][0]) : netcdf("nc4", doubts[n][0]);
        rfv_solver *solver = make_solver("jin-xin-smooth", str("%s|initial.v=0|%s", line, file));
        const char *warning = rfv_solver_warning(solver, 0);
        cr_assert(doubts[n][1] ? warning && strstr(warning, doubts[n][1]) : !warning, "%s: %s",
                  doubts[n][0], warning);
        rfv_solver_destroy(solver);
    }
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
        ",u,v\n0,1,0\n1,\"2,5\",0\n2,-3,0\n3,1e-3,7\n",
        "# x [m] u v\n.875 1e-3 7\n.625 -3 0\n.375 2.5 0\n.125 1 0\n",
        "# Columns: u v\n1 0\n2.5 0\n-3 0\n1e-3 7\n",
        "# u v at t = 0\n1 0\n2.5 0\n-3 0\n1e-3 7\n",
        "# initial u\n# p u v\n5 1 0\n5 2.5 0\n5 -3 0\n5 1e-3 7\n",
        "u,v,mean of x and u and v\n1,0,5\n2.5,0,5\n-3,0,5\n1e-3,7,5\n",
        "# u, v\n1 0\n2.5 0\n-3 0\n1e-3 7\n",
        "# u v\n1,0\n2.5,0\n-3,0\n1e-3,7\n",
        "#\tu\tv\n1\t0\n2.5\t0\n-3\t0\n1e-3\t7\n",
        "% u v\n1 0\n%more\n2.5 0\n-3 0\n1e-3 7\n",
        " u v\n 1.0E+00 1.5-120\n 2.5+000 0\n -3.0D0 0\n 1.0-003 7\n",
        " u v\n0 1 0\n1 2.5 0\n2 -3 0\n3 1e-3 7\n",
        "u (exact),u,v (m/s)\n9,1,0\n9,2.5,0\n9,-3,0\n9,1e-3,7\n",
        "# Created by Octave\n# name: x\n# type: matrix\n# rows: 1\n# columns: 4\n 0.875 0.625 "
        "0.375 0.125\n\n\n"
        "# name: dt\n# type: scalar\n0.1\n\n\n# name: v\n# type: matrix\n# rows: 4\n# columns: 1\n "
        "7\n 0\n 0\n 0\n\n\n"
        "# name: u\n# type: matrix\n# rows: 1\n# columns: 4\n 0.001 -3 2.5 1\n"};
    for (int n = 0; n < COUNT(files); n++)
        assert_state("jin-xin-smooth", str("%s|%s", line, csv(files[n])), expected, files[n]);
    const double by_coordinates[18] = {1, 2, 3, 4, 5, 6};
    const char *const planes[] = {
        "y,x,u\n.5,.25,1\n1.5,.25,3\n2.5,.25,5\n.5,.75,2\n1.5,.75,4\n2.5,.75,6\n",
        "x [m],y [m],u\n.25,.5,1\n.25,1.5,3\n.25,2.5,5\n.75,.5,2\n.75,1.5,4\n.75,2.5,6\n",
        "1 2\n3 4\n5 6\n",
        "# u\n1,2\n3,4\n5,6\n",
        "# u(x,y)\n1 3 5\n2 4 6\n",
        NULL};
    EACH (content, planes)
        assert_state("jin-xin-2d-smooth",
                     str("%s|initial.v=0|initial.w=0|%s", plane, csv(*content)), by_coordinates,
                     *content);
}

Test(csv_data, is_refused_where_it_has_two_readings)
{
    const char *const files[][3] = {
        {"ny=1", "# u at the start\n.25 1\n.75 2\n", "2 values under 4 headings"},
        {"ny=1", "# u profile\n.25 1\n.75 2\n", "holds the cell centres"},
        {"ny=1", "# p and u\n5 1 2\n6 3 4\n", "reads as a title"},
        {"ny=1", "# u p\n# p u\n5 1\n6 3\n", "either this line or line 2"},
        {"ny=1", "u [m] v\n5 1 2\n6 3 4\n", "3 values under 2 headings"},
        {"ny=1", "v u\n0 1 2\n1 3 4\n", "3 values under 2 headings"},
        {"ny=1", "p u q\n5 1 2\n3 4\n", "data.csv:3: a row has 2 values"},
        {"ny=1", "title,u,v\n1,2\n3,4\n", "2 values under 3 headings"},
        {"ny=1", "u,p\n1,5 a\n2,5 b\n", "may part columns or be decimal marks"},
        {"ny=1", "# v\n1 2\n", "no column is headed u"},
        {"ny=1", "# name: u\n# type: double_range\n1 2\n", "another type"},
        {"ny=2", "1 2\n3 4\n", "the matrix is square"},
        {"ny=2", "i,j,u\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n", "'i' counts the cells in another order"},
        {"ny=2", "a,b,u\n.25,.25,1\n.25,.75,2\n.75,.25,3\n.75,.75,4\n",
         "'a' holds the grid's cell centres"},
        {"ny=3", "1 3 5\n2 4 6\n", "grid.ny = 3 rows of grid.nx = 2"},
        {"ny=3", "1 2\n3\n5 6\n", "data.csv:2: this row of u has 1 values"}};
    for (int n = 0; n < COUNT(files); n++)
        assert_contains(refusal("jin-xin-2d-smooth",
                                str("grid.nx=2|grid.ymax=1|grid.%s|initial.v=0|initial.w=0|%s",
                                    files[n][0], csv(files[n][1]))),
                        files[n][2]);
}

Test(csv_data, mistakes_are_named)
{
    const char *const mistakes[][2] = {
        {"u,w\n1,2\n", "no column is headed v"},
        {"1,2\n3,4\n", "needs a header line such as '# x u v'"},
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
    assert_contains(refusal("shallow-water-pulse", "boundary.left.h=1"),
                    "only an imposed or a fixed side");
    assert_contains(refusal("shallow-water-pulse", "boundary.all=fixed|boundary.left.hh=1"),
                    "did you mean 'left.h'");
    assert_contains(refusal("shallow-water-pulse", "boundary.all=fixed|boundary.left.h=t-1"),
                    "boundary.left.h=t-1: on the left side at t = 0, depth h is -1");
    const outcome later =
        shell("$R run shallow-water-pulse boundary.all=fixed 'boundary.left.h=t<0.1?1:-1'");
    cr_assert_eq(later.status, 3);
    assert_contains(later.err, "on the left side at t = 0.1");
}
