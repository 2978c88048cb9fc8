/* The stiff source must end where its ODE does. */
#include "support.h"

#define RELEASED(name) "tests/data/released/" name
#define SCALAR "tests/data/laws/scalar.c|grid.nx=4|time.end=0"

enum { LOGISTIC, BISTABLE, WELLS, SWITCH, QUENCH, SQUARE, DRY_FRICTION, GROWTH };

/* Takes uniform data through 60 relaxation times or more, with steps of `ratio` of them. */
static rfv_solver *relax(rfv_case *c, const char *settings, double ratio)
{
    rfv_solver *solver = NULL;
    rfv_error error;
    for (char *rest = str("%s|time.dt=0.01|model.tau=%.17g", settings, 0.01 / ratio); rest;)
        cr_assert_eq(rfv_case_set(c, strsep(&rest, "|"), NULL), RFV_OK);
    cr_assert_eq(rfv_solver_create(c, &solver, &error), RFV_OK, "%s", error.message);
    cr_assert_eq(rfv_solver_step(solver, 100 + (long long)(60 / ratio), &error), RFV_OK,
                 "%s, dt/tau = %g: %s", settings, ratio, error.message);
    return solver;
}

static const double ratios[] = {0.01, 0.3, 1,   2,   3.5, 6,    10,
                                30,   100, 1e3, 1e4, 1e8, 1e12, INFINITY};

Test(basins, uniform_data_end_in_their_own)
{
    const struct {
        int kind;
        double start, end;
    } paths[] = {
        {LOGISTIC, 0.1, 1},   {LOGISTIC, 1e-12, 1}, {LOGISTIC, 3, 1},    {LOGISTIC, 600, 1},
        {LOGISTIC, 0, 0},     {BISTABLE, 0.3, 0},   {BISTABLE, 0.45, 0}, {BISTABLE, 0.4999, 0},
        {BISTABLE, 0.5, 0.5}, {BISTABLE, 0.55, 1},  {BISTABLE, -4, 0},   {BISTABLE, 10, 1},
        {WELLS, 1.35, 0},     {WELLS, 1.43, 0},     {WELLS, 3.1, 0},     {WELLS, 3.2, 2 * M_PI},
        {SWITCH, 2, 1},       {SWITCH, -3, 0},      {SWITCH, 0.49, 0},   {SWITCH, 0.51, 1},
        {SQUARE, 0, 1},       {SQUARE, -20, 1}};
    rfv_case *c = make_case(NULL, SCALAR);
    EACH (scheme, all_schemes)
        for (int n = 0; n < COUNT(paths); n++)
            for (int r = 0; r < COUNT(ratios); r++) {
                const char *settings = str("scheme.name=%s|model.kind=%d|initial.u=%.17g", *scheme,
                                           paths[n].kind, paths[n].start);
                rfv_solver *solver = relax(c, settings, ratios[r]);
                cr_assert(fabs(field(solver, 0)[0] - paths[n].end) < 1e-6, "%s, dt/tau = %g: %g",
                          settings, ratios[r], field(solver, 0)[0]);
                rfv_solver_destroy(solver);
            }
    rfv_case_destroy(c);
}

Test(basins, random_uniform_data_end_in_their_own)
{
    const int kinds[] = {LOGISTIC, BISTABLE, WELLS, SWITCH};
    uint64_t seed = 3;
    rfv_case *c = make_case(NULL, SCALAR "|initial.sampling=point");
    for (int trial = 0; trial < 2000; trial++) {
        const int kind = kinds[trial % 4];
        const double ratio = pow(10, (trial % 3 ? 3 : 13) * random_unit(&seed) - 1),
                     size = pow(10, 3 * random_unit(&seed) - 1),
                     start = kind == LOGISTIC || random_unit(&seed) < 0.5 ? size : -size;
        const double end =
            kind == WELLS ? 2 * M_PI * round(start / (2 * M_PI)) : kind == LOGISTIC || start > 0.5;
        const char *settings =
            str("scheme.name=%s|scheme.tableau=%s|model.kind=%d|initial.u=%.17g",
                all_schemes[trial / 4 % 5], rfv_tableau_at(trial / 20 % 5)->name, kind, start);
        rfv_solver *solver = relax(c, settings, ratio);
        cr_assert(fabs(field(solver, 0)[0] - end) < 1e-4, "%s, dt/tau = %.17g", settings, ratio);
        rfv_solver_destroy(solver);
    }
    rfv_case_destroy(c);
}

Test(basins, a_source_stops_where_it_switches_off_or_turns_round)
{
    rfv_case *c = make_case(NULL, SCALAR);
    EACH (scheme, all_schemes)
        for (const double *ratio = ratios + 6; ratio < ratios + COUNT(ratios); ratio++)
            for (int kind = QUENCH; kind <= DRY_FRICTION; kind += DRY_FRICTION - QUENCH) {
                rfv_solver *solver = relax(
                    c, str("scheme.name=%s|model.kind=%d|initial.u=40", *scheme, kind), *ratio);
                /* One step of a resolved rule may pass the switch. */
                const double passed = *ratio > 1e3 ? 1e-9 : 0.1;
                cr_assert(fabs(field(solver, 0)[0] - (kind == QUENCH ? 0.25 : 1)) < passed,
                          "%s, kind %d, dt/tau = %g: %g", *scheme, kind, *ratio,
                          field(solver, 0)[0]);
                rfv_solver_destroy(solver);
            }
    rfv_case_destroy(c);
}

Test(basins, fallbacks_are_counted_and_resolved_growth_needs_none)
{
    EACH (scheme, all_schemes) {
        const char *growth =
            str(SCALAR "|scheme.name=%s|grid.nx=300|initial.u=0.1|time.end=0.01", *scheme);
        rfv_solver *resolved = solve(NULL, str("%s|model.tau=0.02", growth)),
                   *stiff = solve(NULL, str("%s|model.tau=1e-12", growth));
        assert_near(field(resolved, 0)[7], 1 / (1 + 9 * exp(-0.5)), 1e-4);
        cr_assert_eq(rfv_solver_describe(resolved)->fallbacks, 0, "%s", *scheme);
        cr_assert_eq(rfv_solver_describe(stiff)->fallbacks, 300, "%s", *scheme);
        cr_assert_str_empty(warnings_of(stiff));
        rfv_solver_destroy(resolved);
        rfv_solver_destroy(stiff);
    }
}

/* The model picks its residual from a local array, which lanes must not share. */
Test(basins, a_growing_wave_keeps_the_order)
{
    const char *wave = SCALAR "|grid.nx=100|model.tau=0.2|time.end=0.3|initial.u=1/"
                              "(3+sin(2*pi*x))|exact.u=1/(1+(2+sin(2*pi*(x-t)))*exp(-t/tau))";
    EACH (scheme, all_schemes) {
        const accuracy found = measure_accuracy(NULL, str("%s|scheme.name=%s", wave, *scheme));
        cr_assert(found.order > 1.9 && found.error < 1e-4, "%s: %g", *scheme, found.order);
    }
}

Test(basins, the_equilibrium_of_a_case_attracts)
{
    const double equilibria[] = {
        [LOGISTIC] = 1, [BISTABLE] = 0, [WELLS] = 0, [SWITCH] = 0, [QUENCH] = 0, [SQUARE] = 1};
    for (int kind = 0; kind < COUNT(equilibria); kind++) {
        rfv_solver *solver = make_solver(
            NULL,
            str(SCALAR "|model.tau=1|model.kind=%d|initial.u=equilibrium|initial.sampling=point",
                kind));
        assert_near(field(solver, 0)[1], equilibria[kind], 1e-14);
        rfv_solver_destroy(solver);
    }
}

Test(basins, a_source_that_runs_away_stops_the_run)
{
    EACH (scheme, all_schemes) {
        rfv_solver *solver =
            make_solver(NULL, str(SCALAR "|scheme.name=%s|model.tau=0|model.kind=%d|initial.u=1",
                                  *scheme, GROWTH));
        rfv_error error;
        cr_assert_eq(rfv_solver_advance(solver, 1, &error), RFV_RUN_FAILED);
        assert_contains(error.message, "runs away");
        rfv_solver_destroy(solver);
    }
}

Test(basins, only_unresolved_fronts_get_a_warning)
{
    EACH (scheme, all_schemes)
        for (int resolved = 0; resolved < 2; resolved++) {
            rfv_solver *solver = solve(
                NULL,
                str(SCALAR "|scheme.name=%s|model.kind=%d|model.tau=%g|grid.nx=200|boundary.all="
                           "transmissive|initial.u=x<0.3|time.end=0.3",
                    *scheme, BISTABLE, resolved ? 0.02 : 1e-5));
            double front = 0;
            for (int i = 0; i < 200; i++)
                front += field(solver, 0)[i] / 200;
            cr_assert_eq(strstr(warnings_of(solver), "front's speed") == NULL, resolved, "%s",
                         *scheme);
            cr_assert(!resolved || fabs(front - 0.6) < 0.005, "%s: %g", *scheme, front);
            rfv_solver_destroy(solver);
        }
}

Test(slow_basins, the_species_that_starts_ahead_wins)
{
    const double starts[][2] = {{0.3, 0.29}, {0.01, 0.02}, {5, 4}, {1e-9, 0}, {0.2, 3}};
    rfv_case *c = make_case(NULL, "tests/data/laws/rivals.c|grid.nx=2|time.end=0");
    EACH (scheme, costly_schemes("cs-ebt2 hancock"))
        for (int n = 0; n < COUNT(starts); n++)
            for (int r = 0; r < COUNT(ratios); r++) {
                const char *settings = str("scheme.name=%s|initial.a=%g|initial.b=%g", *scheme,
                                           starts[n][0], starts[n][1]);
                rfv_solver *solver = relax(c, settings, ratios[r]);
                for (int k = 0; k < 2; k++)
                    cr_assert(fabs(field(solver, k)[0] - (starts[n][k] > starts[n][1 - k])) < 1e-6,
                              "%s, dt/tau = %g: %g", settings, ratios[r], field(solver, k)[0]);
                rfv_solver_destroy(solver);
            }
    rfv_case_destroy(c);
}

/* A closed form would take the repelling root. */
Test(slow_basins, a_quadratic_source_with_two_equilibria_takes_the_right_one)
{
    shell(
        "sed 's/^RFV_MODEL = {/static void jacobian(const double *p, const double *u, double "
        "dr[][16]) { dr[0][0] = 1 - 2 * u[0]; }\\nstatic double curvature(const double *p, const "
        "double *u, const double *d) { return -d[0] * d[0]; }\\n&.jacobian = jacobian, .curvature "
        "= curvature,/' $ROOT/" RELEASED("logistic.c") " > m.c");
    rfv_case *c = make_case(RELEASED("logistic.ini"), scratch("m.c"));
    EACH (scheme, all_schemes)
        for (int r = 0; r < COUNT(ratios); r++) {
            rfv_solver *solver = relax(c, str("scheme.name=%s|grid.nx=4", *scheme), ratios[r]);
            assert_near(field(solver, 0)[0], 1, 1e-9);
            rfv_solver_destroy(solver);
        }
    rfv_case_destroy(c);
}

Test(slow_basins, every_tableau_stays_in_the_basin)
{
    rfv_case *c = make_case(NULL, SCALAR "|scheme.name=imex-weno5");
    for (int t = 0; rfv_tableau_at(t); t++)
        for (int r = 0; r < COUNT(ratios); r++) {
            const char *const starts[] = {"kind=0|initial.u=600", "kind=0|initial.u=0.01",
                                          "kind=1|initial.u=0.55", "kind=3|initial.u=4", NULL};
            EACH (start, starts) {
                const char *settings =
                    str("scheme.tableau=%s|model.%s", rfv_tableau_at(t)->name, *start);
                rfv_solver *solver = relax(c, settings, ratios[r]);
                cr_assert(fabs(field(solver, 0)[0] - 1) < 1e-6, "%s, dt/tau = %g", settings,
                          ratios[r]);
                rfv_solver_destroy(solver);
            }
        }
    rfv_case_destroy(c);
}
