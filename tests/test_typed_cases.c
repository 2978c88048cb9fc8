/* Case files with [equations]: their mistakes, limits, names, states and results. */
#include "support.h"

#define HEAD "[model]\ntau = 0.01\n[equations]\ndt(u) + dx(v) = 0\n"
#define TAIL "\n[grid]\nnx = 8\n[initial]\nu = 1\nv = 0\n[time]\nend = 0.1\n"

static void assert_refused(const char *text, const char *expected)
{
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_error error;
    rfv_status status = rfv_case_read(write_scratch("my.ini", text), &c, &error);
    status = status ? status : rfv_solver_create(c, &solver, &error);
    cr_assert_eq(status, RFV_BAD_INPUT, "%s", expected);
    assert_contains(error.message, expected);
    rfv_case_destroy(c);
}

/* With no compiler, so none of these can have come from one. */
Test(typed, mistakes_have_their_place_and_cause)
{
    const char *const mistakes[][2] = {
        {"dt(v) + dx(u) = (u - w)/tau", "my.ini:5:22: equations.dt(v): unknown name 'w'"},
        {"  dt(v) + dx(\u03C0*u) = (u - v/tau",
         "my.ini:5:21: equations.dt(v): a '(' is never closed"},
        {"dt(v) + u*dx(floor(u)) = 0", "equations.speed: is missing, and cannot be derived"},
        {"dt(v) = dx(dx(u))", "my.ini:5:9: equations.dt(v): a derivative of a derivative"},
        {"dt(v) + sin(dx(u)) = 0", "my.ini:5:9: equations.dt(v): dt, dx and dy can only be added"},
        {"dt(v) + 1/dx(u) = 0", "my.ini:5:10: equations.dt(v): dt, dx and dy can only be added"},
        {"dt(v) + dx(2u) = 0", "my.ini:5:13: equations.dt(v): an operator or a value is missing"},
        {"dt(v) = system(\"id\")", "my.ini:5:9: equations.dt(v): unknown function 'system'"},
        {"dt(v) = 1 /* */", "my.ini:5:12: equations.dt(v): an operator or a value"},
        {"dt(v) = 0 = 1", "my.ini:5:11: equations.dt(v): a single '='"},
        {"dt(v) =", "my.ini:5:8: equations.dt(v): the formula ends too soon"},
        {"dt(v) = T", "my.ini:5:9: equations.dt(v): unknown name 'T'"},
        {"dt(v) = y", "my.ini:5:9: equations.dt(v): unknown name 'y'"},
        {"dt(v) = -v/tau_v", "my.ini:5:12: equations.dt(v): unknown name 'tau_v'"},
        {"dt(u*v) = 0", "my.ini:5:4: dt takes the name of one variable"},
        {"dt(v) + dt(u) = 0", "my.ini:5:12: an equation has one dt"},
        {"v_t + u_x = 0", "my.ini:5:1: an equation reads dt(variable)"},
        {"[equations.dt(v)]\nw = 0", "my.ini:5: unknown section"},
        {"dt(v) + dx(u)", "has no '='"},
        {"dt(u) = 1", "my.ini:5: equations.dt(u) is set twice; it is already set on line 4"},
        {"0*dt(v) = 1", "my.ini:5: equations.dt(v): the factor of its dt is 0"},
        {"dt(v) + dx(u/0) = 0", "my.ini:5: equations.dt(v): its flux is not finite"},
        {"dt(v) = 0\ndt(x) = 0", "my.ini:6: equations.dt(x): the name 'x' has a meaning"},
        {"dt(v) = 0\ndt(time) = 0", "the name 'time' is taken"},
        {"dt(v) + dx(sign(u)) = 0", "equations.speed: is missing"},
        {"dt(v) + dy(sign(u)) = 0", "equations.speed.y: is missing"},
        {"dt(v) = 0\nsped = 1",
         "my.ini:6: equations.sped: unknown key 'sped'; did you mean 'speed'"},
        {"dt(v) = 0\nspeed.y = 1", "my.ini:6: equations.speed.y: no equation has a dy"},
        {"dt(v) + dy(u) = 0\nodd = v", "my.ini:6: equations.odd: in 2D, write odd.x and odd.y"},
        {"dt(v) = 0\nwaves = 1, c", "my.ini:6:12: equations.waves: unknown name 'c'"},
        {"dt(v) = 0\nwaves = 0,5", "decimals with a point"},
        {"dt(v) = 0\nodd = u, 2*v", "my.ini:6:10: equations.odd: takes names of variables"},
        {"dt(v) = 0\npositive = u > 0", "not conditions"},
        {"dt(v) = -v/tau\ncoupled = v",
         "my.ini:6: equations.coupled: this variable has a stiff term"},
        {"dt(v) = 0\ncoupled = u", "Murthy's form needs a stiff term"},
        {"dt(v) = -v/tau\n[model]\nform = murthy",
         "my.ini:7: model.form: Murthy's form needs a variable"},
        {"dt(v) = -v/tau\n[model]\nc = 1", "a parameter is parameters.NAME"},
        {"dt(v) = -v/tau\n[parameters]\ntau = 1", "my.ini:7: model.tau: tau is set twice"},
        {"dt(v) = -v/tau2\n[parameters]\ntau2 = -1",
         "my.ini:7: parameters.tau2: is a relaxation time"},
        {"dt(v) = c\n[parameters]\nc = x", "my.ini:7:5: parameters.c: unknown name 'x'"},
        {"dt(v) = 0\n[parameters]\nv = 1",
         "my.ini:7: parameters.v: the name 'v' is declared twice"},
        {"dt(v) = 0\n[definitions]\nw = dx(u)",
         "my.ini:7:5: definitions.w: dx(...) can only stand"},
        {"dt(v) = a\n[definitions]\na = b\nb = 1 + c\nc = 2*a",
         "my.ini:9:7: definitions.c: the formulas go in a circle: a -> b -> c -> a"}};
    setenv("CC", "/nonexistent", 1);
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_refused(str(HEAD "%s" TAIL, mistakes[n][0]), mistakes[n][1]);
    assert_refused("[equations]\ndt(u) = -u/tau\n",
                   "my.ini:2:12: equations.dt(u): tau has no value");
    assert_refused("[model]\nname = jin-xin\n[parameters]\na = 1\n",
                   "[parameters] goes with [equations]");
}

static const char *repeated(const char *format, int count)
{
    const char *lines = "";
    for (int n = 1; n <= count; n++)
        lines = str("%s%s", lines, str(format, n, n - 1, n - 1));
    return lines;
}

Test(typed, limits_refuse_huge_systems)
{
    setenv("CC", "/nonexistent", 1);
    const char *const huge[][2] = {
        {str("dt(v) = a60\n[definitions]\na0 = u\n%s", repeated("a%d = a%d*a%d + 1\n", 60)),
         "limit of 1000000 operations"},
        {str("dt(v) = a300\n[definitions]\na0 = u\n%s", repeated("a%d = a%d + %d\n", 300)),
         "limit is 256 definitions"},
        {str("dt(v) = %su%s", repeated("(", 201), repeated(")", 201)), "nested more than 200 deep"},
        {str("dt(v) = u%s", repeated("+sin(u+%d)", 700)), "distinct operations; the limit is 2000"},
        {str("dt(v) = u%s", repeated("+u", 8001)), "limit of 16000 characters"},
        {str("dt(v) = 0\n%s", repeated("dt(w%d) = 0\n", 15)), "limit is 16 variables and fields"},
        {str("dt(v) = x\n%s", repeated("dt(w%d) = 0\n", 14)), "x, y and t count as fields"},
        {str("dt(v) = 0\n[parameters]\n%s", repeated("p%d = 1\n", 17)), "limit is 16 parameters"}};
    for (int n = 0; n < COUNT(huge); n++)
        assert_refused(str(HEAD "%s" TAIL, huge[n][0]), huge[n][1]);
}

Test(formulas, may_be_long_chains)
{
    rfv_solver *solver = make_solver(
        "jin-xin-smooth", str("grid.nx=1|initial.sampling=point|initial.u=%s7|initial.v=%sx",
                              repeated("x>%d?0:", 1500), repeated("1^", 7000)));
    cr_assert(field(solver, 0)[0] == 7 && field(solver, 1)[0] == 1);
    rfv_solver_destroy(solver);
}

static void assert_first_cell(const char *shipped, const char *settings, const double *expected)
{
    rfv_solver *solver = make_solver(shipped, str("grid.nx=1|initial.sampling=point|%s", settings));
    for (int k = 0; k < rfv_solver_describe(solver)->variables && k < 5; k++)
        assert_near(field(solver, k)[0], expected[k], 1e-12 * fabs(expected[k]) + 1e-15);
    rfv_solver_destroy(solver);
}

#define GAS "initial.rho=|initial.u=|initial.p=|"

Test(typed, definitions_determine_a_state)
{
    const double state[5] = {2, 6, 5 / 0.4 + 9};
    const char *const ways[] = {
        "initial.rho=2|initial.u=3|initial.p=5", "initial.m=6|initial.u=3|initial.p=rho + 3",
        "definitions.T=p/rho|initial.T=2.5|initial.U=3|initial.p=5",
        "initial.c=sqrt(3.5)|initial.rho=2|initial.m=rho*u|initial.u=3",
        /* These two need Newton's method. */
        "definitions.H=(E + p)/rho + 1e-3*E^3|initial.H=13.25 + 9.938375|initial.rho=2|initial.u=3",
        "definitions.a=rho + m|definitions.b=m - rho|initial.a=8|initial.b=4|initial.p=5", NULL};
    EACH (way, ways)
        assert_first_cell("sod", str(GAS "%s", *way), state);
    /* The pressure depends on the dust's momentum, which is at equilibrium. */
    assert_first_cell("dusty-shock", "initial.w=|initial.n=equilibrium|initial.u=3|initial.d=2",
                      (double[]){0.125, 0.375, 2, 6, 0.25 + 2.125 * 4.5});
    const char *const refusals[][2] = {
        {"initial.rho=2|initial.u=3", "initial.E: is missing"},
        {"initial.rho=2|initial.u=3|initial.m=6|initial.p=1", "initial.u=3: is one too many"},
        {"initial.rho=2|initial.u=3|initial.m=u|initial.p=1", "but the variables make it 1.5"},
        {"initial.rho=2|initial.m=rho*u|initial.p=1", "circle: m -> u -> m"},
        {"initial.rho=2|initial.u=3|initial.p=equilibrium", "only a variable"},
        {"definitions.k=E*E + 1|initial.rho=2|initial.u=3|initial.k=0", "determine no value of E"},
        {"initial.rho=2|initial.u=3|initial.p=-1", "p is -1"}};
    for (int n = 0; n < COUNT(refusals); n++)
        assert_contains(refusal("sod", str(GAS "%s", refusals[n][0])), refusals[n][1]);
}

Test(typed, a_side_takes_definitions_too)
{
    const char *inflow = "grid.nx=20|initial.rho=1|initial.p=1|boundary.left=fixed|boundary.left.";
    rfv_solver *by_velocity =
                   solve("sod", str("%srho=2|boundary.left.u=t|boundary.left.p=2", inflow)),
               *by_momentum =
                   solve("sod", str("%srho=2|boundary.left.m=2*t|boundary.left.E=5 + t^2", inflow));
    cr_assert_gt(field(by_velocity, 1)[0], 0.1);
    cr_assert_lt(max_difference(field(by_velocity, 0), field(by_momentum, 0), 60), 1e-13);
    rfv_solver_destroy(by_velocity);
    rfv_solver_destroy(by_momentum);
}

static const char *const twins =
    "[Parameters]\nTAU = 0.1\nR = 2*r\nr = 1/4\nL = 2\n[fields]\nX = 1 + x\n"
    "[definitions]\ne = T + 2*E\nq = Y*X + t\n"
    "[equations]\nDT(T) + dx(E) = 0\ndt(E) + dx(T) = -R*E/Tau\ndt(Y) + r*dx(Y) = -X*Y\n"
    "[grid]\nnx = 4\nxmax = L\n[initial]\nT = 1 + sin(pi*x)\nE = 0.3\nY = 2\n"
    "[time]\nend = 0.2\n[output]\nevery = 0.1\nalso = e, Q, E\n";

Test(typed, names_keep_their_case_and_results_resume)
{
    write_scratch("my.ini", twins);
    outcome result =
        shell("$R run my.ini -o whole.nc && $R run my.ini time.end=0.1 -o half.nc && "
              "nccopy -k nc4 half.nc copy.nc && $R run my.ini -o half.nc --resume && "
              "$R run my.ini -o copy.nc --resume && cmp whole.nc half.nc && ncdump -h half.nc");
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_contains(result.out, "dt(E) + dx(T) = -R*E/Tau");
    assert_contains(result.out, "R = 0.5");
    const char *copy = scratch("copy.nc");
    for (int at = 0; at < 12; at++) {
        assert_near(read_variable(copy, "e", NULL)[at],
                    read_variable(copy, "T", NULL)[at] + 2 * read_variable(copy, "E", NULL)[at],
                    1e-15);
        assert_near(read_variable(copy, "q", NULL)[at],
                    read_variable(copy, "Y", NULL)[at] * (1.25 + at % 4 / 2.0) +
                        0.1 * floor(at / 4.0),
                    1e-14);
    }
    write_scratch("data.csv", "x,T,e,Y,X\n.25,1,2,3,4\n.75,1,2,3,4\n1.25,1,2,3,4\n1.75,1,2,3,5\n");
    const char *const refusals[][2] = {
        {"-o half.nc --resume 'definitions.e=T + 2*e'", "circle"},
        {"-o half.nc --resume 'equations.dt(E) + dx(T) = -r*E/Tau'",
         "cannot resume: equations.dt(E) is"},
        {"-o half.nc --resume parameters.r=1 parameters.R=0.5", "cannot resume: parameters.r is"},
        {"parameters.s=1", "no formula uses s"},
        {"initial.file=data.csv definitions.e=T", "no column is headed E"},
        {"initial.file=data.csv initial.E=0 definitions.q=Z", "unknown name 'Z'"},
        {"output.also=w", "unknown definition 'w'"},
        {"--model-file $ROOT/examples/burgers.c", "takes no model file"},
        {"boundary.all=wall", "write odd = NAME"}};
    for (int n = 0; n < COUNT(refusals); n++) {
        result = shell("$R run my.ini %s", refusals[n][0]);
        cr_assert_eq(result.status, 2, "%s", refusals[n][0]);
        assert_contains(result.err, refusals[n][1]);
    }
    const char *const stored[] = {"fields.X=", "fields.X=file", NULL};
    EACH (way, stored) {
        result = shell("$R run my.ini initial.file=data.csv initial.E=0 %s -o data.nc", *way);
        cr_assert_eq(result.status, 0, "%s", result.err);
        cr_assert_eq(read_variable(scratch("data.nc"), "X", NULL)[3], 5);
    }
}

Test(typed, a_run_warns_of_what_would_mislead)
{
    const char *const doubts[][2] = {
        {"dusty-wave model.tau=1e-6 'equations.dt(d) + dx(n) = (w - u)*w/tau' 'initial.u=1 + "
         "sin(2*pi*x)/9' time.end=0.1 scheme.name=imex-weno5",
         "one stiff term is another times"},
        {"sod model.tau=1", "no formula uses tau"},
        {"dusty-wave parameters.c=0 initial.u=0 initial.d=2", "the wave speed is 0 everywhere"},
        {"$ROOT/examples/burgers.ini --model-file slow.c",
         "below the flux Jacobian's spectral radius"}};
    cr_assert_eq(
        shell("sed '/double speed/,/^}/s/return /return 0.9 * /' $ROOT/examples/burgers.c > slow.c")
            .status,
        0);
    for (int n = 0; n < COUNT(doubts); n++) {
        const outcome result = shell("$R run %s grid.nx=20", doubts[n][0]);
        cr_assert_eq(result.status, 0, "%s", result.err);
        assert_contains(result.err, doubts[n][1]);
    }
    assert_contains(refusal(NULL, "equations.dt(u) = -u|initial.u=1|grid.nx=1|time.end=1"),
                    "time.dt: is missing");
}
