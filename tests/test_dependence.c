/* Residuals are merged only where they do depend on each other, and check passes right models. */
#include "equations/polynomial.h"
#include "formula/parser.h"
#include "support.h"

static rfv_status letter_as_symbol(void *t, const char **name, node *meaning, rfv_error *error)
{
    *meaning = make_symbol(t, **name - 'a');
    return RFV_OK;
}

static bool is_proved_zero(const char *text)
{
    tree t;
    node formula = ZERO;
    const char *mistake = NULL;
    cr_assert_eq(open_tree(&t, NULL), RFV_OK);
    const formula_syntax syntax = {.tree = &t, .look_up = letter_as_symbol, .context = &t};
    cr_assert_eq(parse_formula(&syntax, text, &formula, &mistake, NULL), RFV_OK, "%s", text);
    const bool is_zero = is_identically_zero(&t, formula);
    close_tree(&t);
    return is_zero;
}

Test(dependence, algebra_proves_identities_and_nothing_else)
{
    EACH (identity,
          ((const char *[]){
              "a/(a + b) + b/(b + a) - 1", "4/9*a + 4*(a/9) + 4*(a*(1/36)) - a",
              "abs(a - b)*(a - b) + abs(b - a)*(b - a)", "max(a - b, 0) + min(b - a, 0)",
              "max(a, b) + min(b, a) - a - b", "(c < 1 ? a - b : 0) + (c < 1 ? b - a : 0)",
              "(c ? a : b) - (c ? 0 : b) - (c ? a : 0)", "tanh(a - b) + tanh(b - a)",
              "hypot(a - b, c) - hypot(b - a, -c)",
              "exp(-(a/b - c)^2) - exp(2*a*c/b - c^2 - a^2/b^2)",
              "(1e9*a + 1e-9*a) - 1e9*a - 1e-9*a", "(a + b)^3/(a + b)^2 - a - b", NULL}))
        cr_expect(is_proved_zero(*identity), "%s", *identity);
    EACH (other, ((const char *[]){"1e9*(a - b) - 1e-20*b^2 + 1e9*(b - a)",
                                   "(1e9*a + 1e-9*a) - 1e9*a", "(1e20*a + 1e-20*a) - 1e20*a",
                                   "(c > 70 && c < 72)*a", "max(a - 1e7, 0)", "abs(a) - a",
                                   "cos(a - b) + cos(b - a)", "sin(a - b) - sin(b - a)",
                                   "exp(a - b) - exp(b - a)", "(a < b) - (b < a)", "sqrt(a^2) - a",
                                   "a^1.5 - a^1.25", "exp(-1e9*a)", "a - 0.999999999999*a", NULL}))
        cr_expect(!is_proved_zero(*other), "%s", *other);
}

static const char *pair(const char *first, const char *second, const char *rest)
{
    return write_scratch(
        "case.ini", str("[model]\ntau=1\n[equations]\ndt(a) + dx(a) = %s\ndt(b) + dx(b) = %s\n%s",
                        first, second, rest));
}

#define BRIEF_SINK "[grid]\nnx=200\nxmax=100\n[initial]\na=1\nb=1\n[time]\nend=100\n"

Test(dependence, a_brief_sink_is_kept)
{
    const char *path = pair("(b - a - (t > 70 && t < 72)*a)/tau", "(a - b)/tau", BRIEF_SINK);
    const struct {
        const char *settings;
        double left; /* by the matrix exponential */
    } runs[] = {{"", 0.4415}, {"initial.b=equilibrium", 0.4415}, {"model.tau=0", 0}};
    for (int n = 0; n < COUNT(runs); n++) {
        rfv_solver *solver = solve(path, runs[n].settings);
        assert_near(field(solver, 1)[0], runs[n].left, 1e-3);
        cr_assert_eq(rfv_solver_describe(solver)->invariants, 0);
        cr_assert_str_empty(warnings_of(solver));
        rfv_solver_destroy(solver);
    }
}

Test(slow_dependence, a_sink_at_large_densities_is_kept)
{
    const char *path =
        pair("k*(b - a)/tau", "(k*(a - b) - b^2/1e20)/tau",
             "[parameters]\nk=1\n[grid]\nnx=20\n[initial]\na=1e20\nb=1e20\n[time]\nend=1\n");
    EACH (rate, ((const char *[]){"1e6", "1e9", "1e25", NULL})) {
        rfv_solver *solver = solve(path, str("parameters.k=%s", *rate));
        assert_near(field(solver, 1)[0] / 1e20, 2. / 3, 1e-3);
        cr_assert_str_empty(warnings_of(solver));
        rfv_solver_destroy(solver);
    }
    rfv_solver *capped = solve(pair("(b - a - max(a - 1e7, 0))/tau", "(a - b)/tau",
                                    "[grid]\nnx=20\n[initial]\na=2e7\nb=2e7\n[time]\nend=0.3\n"),
                               "model.tau=1e-3");
    assert_near(field(capped, 0)[0] / 1e7, 1, 1e-6);
    rfv_solver_destroy(capped);
}

Test(slow_dependence, what_algebra_cannot_see_gets_a_warning_once_it_matters)
{
    const char *path = pair("(exp(b - a) - 1)/tau", "(1 - exp(b)/exp(a))/tau",
                            "[grid]\nnx=20\n[initial]\na=1\nb=2\n[time]\nend=1\n");
    rfv_solver *mild = solve(path, "model.tau=1e-6"), *instant = make_solver(path, "model.tau=0");
    assert_near(field(mild, 0)[0], 1.5, 1e-9);
    cr_assert_str_empty(warnings_of(mild));
    assert_contains(warnings_of(instant), "some stiff terms nearly cancel each other");
    rfv_solver_destroy(mild);
    rfv_solver_destroy(instant);
}

/* The parameters switch on one sink or another, none of which acts at states near 1. */
Test(slow_dependence, a_model_in_c_is_probed_where_its_case_goes)
{
    const char *model = write_scratch(
        "sinks.c", "#include <relaxfv/model.h>\n"
                   "static void flux(const double *p, int axis, const double *u, double *f) { f[0] "
                   "= f[1] = 0; }\n"
                   "static double speed(const double *p, int axis, const double *u) { return 1; }\n"
                   "static void residual(const double *p, const double *u, double *r) {\n"
                   "  const double sink = p[0]*(u[3] > 7e7 && u[3] < 7.2e7) + p[1]*(u[2] > 9.9e7) "
                   "+ p[2]*(u[0] > 1e19);\n"
                   "  r[0] = u[1] - u[0] - sink*u[0]; r[1] = u[0] - u[1]; }\n"
                   "RFV_MODEL = {.name = \"sinks\", .dimensions = 1, .flux = flux, .speed = speed, "
                   ".residual = residual,\n"
                   "  .variables = {{\"a\", 0, RFV_RELAXED}, {\"b\", 0, RFV_RELAXED}}, .fields = "
                   "{{\"x\"}, {\"t\"}},\n"
                   "  .parameters = {{\"brief\"}, {\"local\"}, {\"dense\"}}};\n");
    const char *settings = str("%s|model.tau=1e6|grid.nx=400|grid.xmax=1e8|time.end=1e8|initial.a="
                               "1e20|initial.b=1e20|scheme.name=hancock",
                               model);
    const struct {
        const char *sink;
        double least, most;
    } runs[] = {
        {"brief=0", 1, 1}, {"brief=1", 0.43, 0.45}, {"local=1", 0, 0.1}, {"dense=1", 0.05, 0.12}};
    for (int n = 0; n < COUNT(runs); n++) {
        rfv_solver *solver = solve(NULL, str("%s|model.%s", settings, runs[n].sink));
        const double left = field(solver, 1)[399] / 1e20;
        cr_assert(left >= runs[n].least && left <= runs[n].most, "%s: %g", runs[n].sink, left);
        cr_assert_eq(rfv_solver_describe(solver)->invariants, n == 0);
        rfv_solver_destroy(solver);
    }
}

Test(slow_dependence, a_root_at_zero_gets_advice)
{
    const outcome result =
        shell("$R run %s",
              write_scratch(
                  "root.ini",
                  "[model]\ntau=1\n[equations]\ndt(u) + dx(u) = "
                  "-sqrt(u)/tau\n[grid]\nnx=200\n[initial]\nu=1 + sin(2*pi*x)\n[time]\nend=1\n"));
    cr_assert_eq(result.status, 3);
    assert_contains(result.err, "write sqrt(max(u, 0))");
}

Test(slow_check, passes_right_models)
{
    EACH (arguments, ((const char *[]){
                         "sonic-traffic.ini", "two-times.ini model.tau=1e-9 parameters.tau2=0.1",
                         "two-times.ini model.tau=0 parameters.tau2=0",
                         "two-times.ini model.tau=0 parameters.tau2=0.1",
                         "two-times.ini model.tau=0.1 parameters.tau2=0", "fast-gas.ini", NULL})) {
        const outcome result = shell("$R check $ROOT/tests/data/laws/%s", *arguments);
        cr_expect_eq(result.status, 0, "%s: %s%s", *arguments, result.out, result.err);
        cr_expect(strstr(result.out, "Stable"), "%s", *arguments);
    }
}
