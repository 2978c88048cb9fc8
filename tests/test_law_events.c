/* Steps must follow what the equations do in t, and speeds that a source raises. */
#include "support.h"

#define TIDE                                                                                       \
    "definitions.a=sin(2*pi*t)|equations.dt(c) + dx(a*c) = 0|equations.waves=a|grid.nx=200|"       \
    "exact.c=exp(-100*(mod(x - (1 - cos(2*pi*t))/(2*pi), 1) - 0.5)^2)|"                            \
    "initial.c=exp(-100*(x - 0.5)^2)|time.end=0.5|"
/* A shower from t0 to t1, a storm of width w around t0, and a cycle, each with its own rate. */
#define RAIN                                                                                       \
    "parameters.t0=600|parameters.t1=1200|parameters.w=60|parameters.shower=0|"                    \
    "parameters.storm=0|parameters.cycle=0|definitions.u=q/h|definitions.c=sqrt(9.81*h)|"          \
    "equations.dt(h) + dx(q) = shower*(t > t0 && t < t1) + storm*exp(-((t - t0)/w)^2) + "          \
    "cycle*sin(pi*t/w)^2|equations.dt(q) + dx(q*u + c^2*h/2) = 0|equations.waves=u - c, u + c|"    \
    "equations.positive=h|grid.nx=100|grid.xmax=1000|initial.h=1e-6|initial.q=0|time.end=3600|"

static void assert_tide_is_right(const char *scheme, const char *end)
{
    double exact[200];
    rfv_solver *solver = solve(NULL, str(TIDE "scheme.name=%s|time.end=%s", scheme, end));
    cr_assert_eq(rfv_solver_exact(solver, rfv_solver_describe(solver)->time, exact, NULL), RFV_OK);
    cr_assert_lt(max_difference(field(solver, 0), exact, 200), 0.015, "%s, %s", scheme, end);
    cr_assert_lt(rfv_solver_describe(solver)->steps, 200 / 0.45 * strtod(end, NULL),
                 "more steps than the tide's top speed needs");
    cr_assert_str_empty(warnings_of(solver));
    rfv_solver_destroy(solver);
}

static void assert_rain_falls(const char *scheme)
{
    const struct {
        const char *settings;
        double depth, tolerance;
    } rains[] = {
        {"parameters.shower=1e-5", 6e-3, 1e-9},
        {"parameters.shower=1e-5|output.every=600", 6e-3, 1e-9},
        {"parameters.shower=1e-5|initial.h=1", 6e-3, 1e-9},
        {"parameters.shower=1|parameters.t1=600.001", 1e-3, 1e-6},
        {"parameters.storm=1e-5", 6e-4 * sqrt(M_PI), 1e-2},
        {"parameters.storm=1e-3|parameters.w=1|parameters.t0=1234.5", 1e-3 * sqrt(M_PI), 1e-2},
        {"parameters.cycle=1e-8|parameters.w=1200", 1.8e-5, 1e-2}};
    for (int n = 0; n < COUNT(rains); n++) {
        rfv_solver *solver = solve(NULL, str(RAIN "scheme.name=%s|%s", scheme, rains[n].settings));
        const double depth = rfv_solver_invariant(solver, 0)->source / 1000;
        cr_assert_lt(fabs(depth / rains[n].depth - 1), rains[n].tolerance, "%s, %s: %.10g", scheme,
                     rains[n].settings, depth);
        cr_assert_leq(largest_relative_drift(solver), 1e-13);
        cr_assert_str_empty(warnings_of(solver), "%s: %s", rains[n].settings, warnings_of(solver));
        rfv_solver_destroy(solver);
    }
}

Test(law_events, a_tide_and_rain_are_followed)
{
    assert_tide_is_right("cs-ebt2", "0.5");
    assert_tide_is_right("cs-ebt2", "2.5");
    assert_rain_falls("cs-ebt2");
}

/* imex-rk2 has a stage past the end of its step, and imex-weno5 one at the end. */
Test(slow_law_events, with_the_other_schemes)
{
    EACH (scheme, costly_schemes("hancock"))
        assert_tide_is_right(*scheme, "1");
    EACH (scheme, costly_schemes("imex-rk2 imex-weno5"))
        assert_rain_falls(*scheme);
}

Test(law_events, what_the_steps_cannot_follow_gets_a_warning_or_a_failure)
{
    rfv_solver *fixed = solve(NULL, RAIN "parameters.shower=1e-9|parameters.t0=610|"
                                         "parameters.t1=620|time.dt=50");
    assert_contains(warnings_of(fixed), "jumped over something that the equations do in t");
    rfv_solver *smeared = solve(NULL, RAIN "parameters.cycle=1e-12|parameters.w=100");
    assert_contains(warnings_of(smeared), "each short step of cs-ebt2 smears");
    rfv_solver *long_step = solve(NULL, TIDE "time.dt=0.5/150");
    assert_contains(warnings_of(long_step), "the stability limit of cs-ebt2");
    rfv_solver_destroy(fixed);
    rfv_solver_destroy(smeared);
    rfv_solver_destroy(long_step);
}

static bool stop_after_some(void *passes_left, double fraction)
{
    return --*(int *)passes_left > 0;
}

Test(law_events, a_resumed_run_takes_the_same_steps)
{
    const char *const cases[] = {TIDE "output.every=0.2",
                                 RAIN "parameters.shower=1e-5|output.every=600", NULL};
    EACH (settings, cases) {
        rfv_solver *whole = solve(NULL, *settings), *part = NULL;
        remove(scratch("out.nc"));
        for (rfv_status status = RFV_CANCELLED; status == RFV_CANCELLED;) {
            rfv_output *output = NULL;
            int passes = 7;
            rfv_solver_destroy(part);
            part = make_solver(NULL, *settings);
            cr_assert_eq(rfv_output_resume(scratch("out.nc"), part, &output, NULL), RFV_OK);
            rfv_solver_watch(part, stop_after_some, &passes);
            status = rfv_solver_run(part, output, NULL);
            rfv_output_close(output, NULL);
        }
        assert_same_bits(whole, part, *settings);
        rfv_solver_destroy(whole);
        rfv_solver_destroy(part);
    }
}

/* With steps from the CFL number alone, the order would tend to 1.5. */
Test(slow_law_events, a_start_from_rest_keeps_the_order)
{
    const char *const starts[] = {
        "equations.dt(u) + dx(u^2/2) = 0|exact.u=sin(2*pi*x)*sin(t)|model.manufactured=yes",
        "equations.dt(u) + dx(u^2/2) = sin(2*pi*x)|initial.u=0", NULL};
    const char *const runs[] = {"grid.nx=40", "grid.nx=640", "grid.nx=40|scheme.name=hancock"};
    EACH (start, starts)
        for (int n = 0; n < COUNT(runs); n++) {
            const double order = measure_accuracy(NULL, str("%s|equations.waves=u|time.end=0.37|%s",
                                                            *start, runs[n]))
                                     .order;
            cr_assert(order > 1.85 && order < 2.3, "%s, %s: %g", *start, runs[n], order);
        }
}

/* A kinematic wave on a dry plane, whose depth tends to (rain x/5)^0.6. */
Test(slow_law_events, rain_starts_a_flow_where_the_speed_is_zero)
{
    rfv_solver *solver = solve(
        NULL, "equations.dt(h) + dx(5*abs(h)^(5/3)) = t > 100 ? 1e-5 : 0|"
              "equations.speed=25/3*abs(h)^(2/3)|grid.nx=100|grid.xmax=100|boundary.left=fixed|"
              "boundary.right=outflow|initial.h=0|time.end=900");
    assert_near(rfv_solver_invariant(solver, 0)->total / (pow(2e-6, 0.6) * pow(100, 1.6) / 1.6), 1,
                5e-3);
    cr_assert_str_empty(warnings_of(solver), "%s", warnings_of(solver));
    rfv_solver_destroy(solver);
}

/* The switch acts in one cell, on a variable that is 0 there, and through a stiff term. */
Test(slow_law_events, a_brief_local_event_is_found_in_the_plane)
{
    rfv_solver *solver = solve(
        NULL, "model.tau=0.01|equations.dt(u) + dx(u)/1000 + dy(u)/1000 = (t > 0.3 && x < 0.05 && "
              "t < 0.31 && abs(y - 0.525) < 0.025)/tau|grid.nx=20|initial.u=0|time.end=1|"
              "scheme.name=ucs2");
    double total = 0;
    for (size_t cell = 0; cell < cell_count(solver); cell++)
        total += field(solver, 0)[cell];
    assert_near(total, 1, 1e-6);
    rfv_solver_destroy(solver);
}

Test(slow_law_events, a_forcing_that_is_pure_round_off_is_no_event)
{
    rfv_solver *solver =
        solve(NULL, "equations.dt(u) + dx(u) = (sin(t)^2 + cos(t)^2 - 1)*u|grid.nx=90|"
                    "initial.u=2 + sin(2*pi*x)|time.end=1");
    cr_assert_eq(rfv_solver_describe(solver)->steps, 200);
    rfv_solver_destroy(solver);
}
