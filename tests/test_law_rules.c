/* What a model file may say of its law, and what is found in it. */
#include "support.h"

static const char *small_model(const char *functions, const char *members)
{
    return write_scratch(
        "m.c",
        str("#include <relaxfv/model.h>\n"
            "static void flux(const double *p, int axis, const double *u, double *f) { f[0] = "
            "u[0]; f[1] = -u[1]; }\n"
            "static double speed(const double *p, int axis, const double *u) { return 1; }\n%s\n"
            "RFV_MODEL = {.name = \"m\", .dimensions = 1, .flux = flux, .speed = speed, %s};\n",
            functions, members));
}

#define RESIDUAL(body)                                                                             \
    "static void residual(const double *p, const double *u, double *r) {" body "}"
#define PLAIN ".variables = {{\"a\"}, {\"b\"}}, "
#define RELAXED                                                                                    \
    ".variables = {{\"a\", 0, RFV_RELAXED}, {\"b\", 0, RFV_RELAXED}}, .residual = residual, "
#define WAVES "grid.nx=128|initial.a=1+sin(2*pi*x)/2|initial.b=1|time.end=0.3"

Test(law_rules, mistakes_are_named)
{
    const char *const mistakes[][2] = {
        {PLAIN ".residual = residual", ".residual needs a variable"},
        {PLAIN ".relaxations = {{\"r\", 0, {1}}}", ".residual is missing"},
        {RELAXED ".relaxations = {{\"r\", 0, {1}}}", "not by both"},
        {PLAIN ".residual = residual, .relaxations = {{\"r\"}}", "'r': it has no direction"},
        {PLAIN ".residual = residual, .relaxations = {{.direction = {1}}}", "but no name"},
        {PLAIN ".residual = residual, .relaxations = {{\"r\", \"slow\", {1}}}",
         "none of the parameters"},
        {PLAIN ".residual = residual, .relaxations = {{\"r\", 0, {1, 0, 1}}}", "is no variable's"},
        {PLAIN ".residual = residual, .relaxations = {{\"r\", 0, {1}}, {\"s\", 0, {0, 1}}}",
         "does not set r[1]"},
        {PLAIN ".fields = {{\"x\"}, {\"k\"}}", "must come last"},
        {PLAIN ".fields = {{\"y\"}}", "has no field y"},
        {PLAIN ".fields = {{\"A\"}}", "used twice"},
        {PLAIN ".fields = {{\"k\"}}, .linear = true", "takes no fields"}};
    for (int n = 0; n < COUNT(mistakes); n++) {
        rfv_case *c = make_case(NULL, "");
        rfv_error error;
        cr_assert_eq(rfv_case_use_model_file(c,
                                             small_model(RESIDUAL("r[0] = -u[0];"), mistakes[n][0]),
                                             NULL, NULL, &error),
                     RFV_BAD_INPUT, "%s", mistakes[n][0]);
        assert_contains(error.message, mistakes[n][1]);
        rfv_case_destroy(c);
    }
}

/* With a leak there is no invariant, so the kernels are compiled again, and the file has no ledger.
 */
Test(slow_law_rules, a_slow_leak_is_not_taken_for_rounding)
{
    const char *model =
        small_model(RESIDUAL("r[0] = u[1] - u[0]; r[1] = u[0] - u[1] - p[0] * u[1];"),
                    RELAXED ".parameters = {{\"leak\"}}, .linear = true");
    EACH (scheme, costly_schemes("cs-ebt2")) {
        const char *settings = str("%s|" WAVES "|scheme.name=%s|initial.b=a", model, *scheme);
        rfv_solver *tight = solve(NULL, str("%s|model.tau=0", settings)),
                   *leaky = solve(NULL,
                                  str("%s|model.tau=1e-11|model.leak=2e-11|initial.a=1", settings));
        cr_assert_str_eq(rfv_solver_invariant(tight, 0)->name, "a+b");
        cr_assert_eq(rfv_solver_describe(leaky)->invariants, 0);
        assert_near(field(leaky, 0)[0], exp(-0.3), 1e-3);
        cr_assert_gt(measure_accuracy(NULL, str("%s|model.tau=0.5", settings)).order, 1.9);
        rfv_solver_destroy(tight);
        rfv_solver_destroy(leaky);
    }
    write_scratch("m.ini", "[model]\ntau=1\nleak=1\n[grid]\nnx=8\n[initial]\na=1\nb=x\n[time]\nend="
                           "2\n[output]\nevery=1\n");
    const outcome result = shell("r() { $R run m.ini --model-file m.c \"$@\"; }; r -o whole.nc && "
                                 "r time.end=1 -o parts.nc && ncks parts.nc sorted.nc && "
                                 "r -o parts.nc --resume && cmp whole.nc parts.nc && r -o "
                                 "sorted.nc --resume && $R plot sorted.nc");
    cr_assert_eq(result.status, 0, "%s", result.err);
}

Test(slow_law_rules, a_dependence_that_ends_stops_the_run)
{
    const char *model =
        small_model(RESIDUAL("r[0] = u[1] - u[0]; r[1] = -r[0] - (u[0] > 3e9) * u[1];"), RELAXED);
    rfv_solver *solver = make_solver(NULL, str("%s|" WAVES "|model.tau=1", model));
    double unforeseen[2 * 128];
    for (int at = 0; at < COUNT(unforeseen); at++)
        unforeseen[at] = 4e9;
    cr_assert_eq(rfv_solver_set_state(solver, unforeseen, NULL), RFV_OK);
    rfv_error error;
    cr_assert_eq(rfv_solver_run(solver, NULL, &error), RFV_RUN_FAILED);
    assert_contains(error.message, "the residual of b follows from the others");
    rfv_solver_destroy(solver);
}

Test(slow_law_rules, a_linear_source_that_grows_is_resolved)
{
    const char *model =
        small_model(RESIDUAL("r[0] = u[0]; r[1] = -u[1];"),
                    PLAIN ".residual = residual, .linear = true, .parameters = {{\"fast\"}}, "
                          ".relaxations = {{\"up\", 0, {1}}, {\"down\", \"fast\", {0, 1}}}");
    EACH (scheme, costly_schemes("ucs2 hancock")) {
        rfv_solver *solver =
            solve(NULL, str("%s|" WAVES "|scheme.name=%s|grid.nx=2|initial.a=1|model.tau=0.05",
                            model, *scheme));
        double exact[4];
        cr_assert_eq(rfv_solver_exact(solver, 0.3, exact, NULL), RFV_OK);
        assert_near(exact[0] / exp(6), 1, 1e-12);
        assert_near(field(solver, 0)[0] / exp(6), 1, 0.1);
        cr_assert(fabs(exact[2]) < 1e-14 && fabs(field(solver, 1)[0]) < 1e-14);
        rfv_solver_destroy(solver);
    }
    assert_contains(refusal(NULL, str("%s|" WAVES "|model.tau=0", model)), "repels");
    assert_contains(refusal(NULL, str("%s|" WAVES "|model.tau=1|model.fast=-1", model)),
                    "must not be negative");
}

Test(slow_law_rules, a_stiff_term_in_the_explicit_source_gets_a_warning)
{
    const char *model = small_model(
        "static void source(const double *p, const double *u, double *q) { q[0] = -p[0] * u[0]; }",
        PLAIN ".source = source, .parameters = {{\"k\"}}");
    rfv_solver *mild = solve(NULL, str("%s|" WAVES "|model.k=2", model)),
               *stiff = solve(NULL, str("%s|" WAVES "|model.k=500", model));
    cr_assert_null(rfv_solver_warning(mild, 0));
    assert_near(rfv_solver_invariant(mild, 0)->source, exp(-0.6) - 1, 1e-5);
    assert_contains(rfv_solver_warning(stiff, 0), "make it a relaxation");
    rfv_solver_destroy(mild);
    rfv_solver_destroy(stiff);
}
