/* `reconstruct`, `dry`, dry friction and coefficients that jump: what is refused, what warns, and
 * how they combine with the rest. The harness has their errors on standard problems. */
#include "support.h"

#include <omp.h>

#define SHORE "data/verify/shore.ini"
#define FILM "data/verify/film.ini"
#define PILE "data/verify/pile.ini"
#define STENT "data/verify/stent.ini"
#define WET                                                                                        \
    "definitions.u=q/h|equations.dt(h) + dx(q) = 0|equations.speed=abs(u) + sqrt(h)|"              \
    "equations.positive=h|grid.nx=50|initial.q=0|time.end=0.1|"
#define OVER_BED "equations.dt(q) + dx(q*u + h^2/2) = -h*dx(b)|"

static const char *said_by(const char *shipped, const char *settings)
{
    rfv_solver *solver = make_solver(shipped, settings);
    const char *said = warnings_of(solver);
    rfv_solver_destroy(solver);
    return said;
}

static double largest_change(const char *shipped, const char *settings)
{
    rfv_solver *first = make_solver(shipped, settings), *last = solve(shipped, settings);
    const double change = max_difference(field(first, 0), field(last, 0), state_size(last));
    cr_assert_str_empty(warnings_of(last), "%s", warnings_of(last));
    cr_assert_lt(largest_relative_drift(last), 1e-13);
    rfv_solver_destroy(first);
    rfv_solver_destroy(last);
    return change;
}

Test(balance, mistakes_name_their_cause_and_cure)
{
    const char *const mistakes[][2] = {
        {"equations.reconstruct=h + b", "takes one formula for each variable: 2, not 1"},
        {"equations.reconstruct=h + b, h", "the variables cannot be found from these formulas"},
        {"equations.reconstruct=h + x, u", "with `dry`, it cannot use x or y"},
        {"equations.reconstruct=q, u^2/2 + g*(h + b)", "but h does not"},
        {"equations.reconstruct=h + b, q", "q has to vanish with h"},
        {"equations.dry=h, q", "takes one variable"},
        {"equations.dry=q", "the equation of q has a product"},
        {"equations.dry=u", "takes names of variables"},
        {"initial.h=x - 0.5", "but must be positive"},
        {"scheme.name=ucs2", "ucs2 cannot treat `dry`; take hancock or imex-rk2"}};
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_contains(refusal(SHORE, mistakes[n][0]), mistakes[n][1]);
    assert_contains(refusal("bump", "equations.reconstruct=level, q^2|initial.q=-0.1"),
                    "where q is -0.1, they give back 0.1");
    assert_contains(refusal("atmosphere", "scheme.name=imex-weno5"), "cannot treat `reconstruct`");
}

Test(balance, a_case_that_needs_it_gets_hancock_and_another_scheme_warns)
{
    const char *const cases[][2] = {{STENT, "beta jumps at cell 200"},
                                    {"atmosphere", "ucs2 does not keep a state with constant"}};
    for (int n = 0; n < COUNT(cases); n++) {
        rfv_solver *solver = make_solver(cases[n][0], "");
        cr_assert_str_eq(rfv_solver_describe(solver)->scheme, "hancock");
        assert_contains(rfv_solver_describe(solver)->case_text, "name = hancock");
        rfv_solver_destroy(solver);
        assert_contains(said_by(cases[n][0], "scheme.name=ucs2"), cases[n][1]);
    }
    const char *const smooth[] = {"b0*(2 + sin(x/8))", "b0*(1e-4 + (x/100 + 1)^2)",
                                  "b0*max(1, x/20)"};
    for (int n = 0; n < COUNT(smooth); n++) {
        rfv_solver *solver = make_solver(STENT, str("grid.nx=50|fields.beta=%s", smooth[n]));
        cr_assert_str_eq(rfv_solver_describe(solver)->scheme, "cs-ebt2", "%s", smooth[n]);
        rfv_solver_destroy(solver);
    }
}

Test(balance, check_suggests_a_line_that_works)
{
    const char *lake = "[fields]\nb = 0.3*sin(2*pi*x)\n[definitions]\nu = q/h\n[equations]\n"
                       "dt(h) + dx(q) = 0\ndt(q) + dx(q*u + h^2/2) = -h*dx(b)\n"
                       "speed = abs(u) + sqrt(h)\n[grid]\nnx = 50\n[initial]\nh = 1 - b\nq = 0\n"
                       "[time]\nend = 1\n";
    const char *path = write_scratch("lake.ini", lake);
    assert_contains(shell("$R check lake.ini").out, "reconstruct = h + b, u\n");
    cr_assert_gt(largest_change(path, ""), 1e-5);
    cr_assert_lt(largest_change(path, "equations.reconstruct=h + b, u"), 1e-14);
    assert_contains(shell("$R check roll-waves").out, "To keep a state at rest under this force");
    cr_assert_null(strstr(shell("$R check dusty-wave").out, "reconstruct"));
}

Test(balance, what_would_creep_gets_a_warning)
{
    assert_contains(said_by(NULL, WET "initial.h=1|equations.dt(q) + dx(q*u + h^2/2) = "
                                      "h*(0.1 - 0.3*sign(u))"),
                    "list the friction's coefficient in `stiff`");
    cr_assert_str_empty(said_by(NULL, WET "initial.h=1|equations.dt(q) + dx(q*u + h^2/2) = "
                                          "h*(0.1 - 0.3*sign(u)*u^2)"));
    assert_contains(said_by(NULL, WET "fields.b=sin(2*pi*x)/9|initial.h=1 - b|equations.dt(q) + "
                                      "dx(q*u + h^2/2) = -h*cos(2*pi*x)|equations.reconstruct=h + "
                                      "b, u"),
                    "uses the field b, but no flux or product does");
    assert_contains(said_by(SHORE, "scheme.cfl=1"), "ripples can grow at a CFL number above 0.9");
}

#define NO_DRY "equations.dry=|equations.positive=h|boundary.all=outflow|time.end=0.3|"

Test(balance, a_waterfall_without_its_lines_gets_a_warning)
{
    assert_contains(said_by(SHORE, NO_DRY "fields.b=x < 0.5|initial.h=0.2"),
                    "at t = 0 the level in cell 50 (x = 0.505) lies below the top of the step");
    assert_contains(said_by(SHORE, NO_DRY "fields.b=x > 0.5|initial.h=0.2"), "in cell 49 ");
    cr_assert_str_empty(said_by(SHORE, "fields.b=x < 0.5|initial.h=0.2"));
    cr_assert_str_empty(said_by(SHORE, NO_DRY "fields.b=x < 0.5|initial.h=1.01 - b"));
    cr_assert_str_empty(said_by(SHORE, NO_DRY "fields.b=exp(-x)|initial.h=1e-4"));
    assert_contains(said_by(SHORE, "equations.reconstruct=|fields.b=x < 0.5|initial.h=(x > 0.5)/2"),
                    "dry = h and the `reconstruct` line");
    cr_assert_str_empty(said_by(SHORE, "equations.reconstruct=|fields.b=x < 0.5|initial.h=2 - b"));
    const char *const drained = NO_DRY "fields.b=x < 0.5|initial.h=1.1 - b|initial.q=2*(x > 0.7)";
    cr_assert_str_empty(said_by(SHORE, drained));
    rfv_solver *solver = solve(SHORE, drained);
    assert_contains(warnings_of(solver), "write dry = h");
    rfv_solver_destroy(solver);
}

Test(balance, a_sink_takes_only_what_there_is)
{
    rfv_solver *solver = solve(FILM, "parameters.rain=-1e-5");
    for (size_t i = 0; i < state_size(solver); i++)
        cr_assert_eq(field(solver, 0)[i], 0);
    assert_near(rfv_solver_invariant(solver, 0)->source, -0.1, 1e-15);
    cr_assert_str_empty(warnings_of(solver));
    rfv_solver_destroy(solver);
}

Test(balance, a_velocity_in_a_dry_cell_is_written_as_0)
{
    const outcome result = shell("$R run $ROOT/" SHORE " 'initial.h=x < 0.2' initial.q=h/2 "
                                 "time.end=0.01 output.also=u -o out.nc");
    size_t count = 0;
    cr_assert_eq(result.status, 0, "%s", result.err);
    double *u = read_variable(scratch("out.nc"), "u", &count);
    cr_assert(u[0] == 0.5 && u[99] == 0 && u[count - 1] == 0);
    free(u);
}

Test(slow_balance, a_film_that_stands_for_a_dry_bed_is_told_of_dry)
{
    rfv_error error;
    rfv_solver *solver = make_solver(
        NULL, WET "equations.dt(q) + dx(q*u + h^2/2) = -h*x|equations.odd=q|grid.nx=200|"
                  "grid.xmin=-2|grid.xmax=2|boundary.all=wall|time.end=60|scheme.name=imex-rk2|"
                  "initial.h=max(1e-8, (1 - (x + 0.5)^2)/2)");
    cr_assert_eq(rfv_solver_run(solver, NULL, &error), RFV_RUN_FAILED);
    assert_contains(error.message, "write dry = h");
    rfv_solver_destroy(solver);
}

Test(slow_balance, states_at_rest_stay_so_with_every_side)
{
    const char *const sides[] = {"transmissive", "outflow", "fixed", "imposed|boundary.left.u=0|"};
    for (int n = 0; n < COUNT(sides); n++) {
        cr_assert_lt(largest_change(SHORE, str("fields.b=0.3*x + 0.2*sin(5*x)|boundary.all=%s%s",
                                               sides[n], n == 3 ? "boundary.right.h=1 - b" : "")),
                     1e-13, "%s", sides[n]);
        cr_assert_lt(
            largest_change("atmosphere", str("parameters.eta=0|boundary.all=%s%s", sides[n],
                                             n == 3 ? "boundary.right.p=exp(-x)" : "")),
            1e-13, "%s", sides[n]);
    }
}

Test(slow_balance, other_ways_to_type_a_state_at_rest_hold_too)
{
    const char *const cases[][2] = {
        {"atmosphere", "parameters.eta=0|equations.reconstruct=rho - exp(-x), u, excess"},
        {"atmosphere", "fields.phi=x + sin(5*x)/9|initial.rho=exp(-phi)|"
                       "initial.p=rho|equations.dt(m) + dx(m*u + p) = -rho*dx(phi)|"
                       "equations.dt(E) + dx(u*(E + p)) = -m*dx(phi)|"
                       "equations.reconstruct=rho*exp(phi), u, p*exp(phi)"},
        {NULL, WET OVER_BED "definitions.b=x < 0.503 ? sin(2*pi*x)/4 : 0.9|initial.h=1 - b|"
                            "equations.reconstruct=h + b, u"},
        /* With no such line, a step is a coefficient that jumps. */
        {NULL, WET OVER_BED "fields.b=0.5*(abs(x - 0.5) < 0.205)|initial.h=1 - b"},
        {NULL, "definitions.K=x < 0.503 ? 1 : 1000|definitions.p=K*s|equations.dt(s) + dx(m/K) = 0|"
               "equations.dt(m) + dx(p) = 0|equations.speed=1|grid.nx=50|initial.p=1|initial.m=0|"
               "time.end=1"}};
    for (int n = 0; n < COUNT(cases); n++)
        cr_assert_lt(largest_change(cases[n][0], cases[n][1]), 1e-13, "%s", cases[n][1]);
}

Test(slow_balance, bernoullis_formulas_hold_a_moving_river)
{
    rfv_solver *solver = solve("bump", "grid.nx=50|parameters.qin=4.42|parameters.hout=2|"
                                       "initial.q=qin|equations.reconstruct=q, u^2/2 + g*level");
    for (size_t i = 0; i < cell_count(solver); i++)
        assert_near(field(solver, 1)[i], 4.42, 1e-12);
    rfv_solver_destroy(solver);
}

/* Edges that meet at the mean bed blow up on the first, and the mean medium on the second. */
Test(slow_balance, steep_beds_and_media_are_stable)
{
    cr_assert_lt(largest_change(NULL, WET OVER_BED "fields.b=0.99*(abs(x - 0.5) > 0.1)|time.end=30|"
                                                   "initial.h=(1 - b)*(1 + 1e-10*sin(77*x))|"
                                                   "equations.reconstruct=h + b, u"),
                 2e-10);
    cr_assert_lt(largest_change(STENT, "fields.beta=b0*10^(2 + 2*tanh(x/10))|grid.nx=100|"
                                       "time.end=0.05"),
                 1);
}

Test(slow_balance, grains_come_to_rest_below_their_angle_of_repose)
{
    rfv_solver *solver = solve(PILE, "parameters.th=0|initial.h=60*(abs(x) < 50)|time.end=100");
    double heap[400], steepest = 0;
    memcpy(heap, field(solver, 0), sizeof heap);
    cr_assert_eq(rfv_solver_advance(solver, 400, NULL), RFV_OK);
    cr_assert_eq(max_difference(heap, field(solver, 0), 400), 0);
    for (int i = 1; i < 400; i++)
        steepest = fmax(steepest, fabs(heap[i] - heap[i - 1]) / 3.75);
    cr_assert(steepest > 0.3 && steepest < 0.37, "%g", steepest);
    rfv_solver_destroy(solver);
}

/* Two fans leave a vacuum between them, and gas meets one at the start. */
Test(slow_balance, a_gas_may_have_a_vacuum)
{
    EACH (scheme, ((const char *[]){"hancock", "imex-rk2", NULL})) {
        rfv_solver *solver =
            solve("sod", str("scheme.name=%s|equations.dry=rho|equations.reconstruct=rho, u, p/rho|"
                             "initial.rho=x < 0.5|initial.p=rho|time.end=0.07",
                             *scheme));
        double error = 0;
        for (size_t i = 0; i < cell_count(solver); i++) {
            const double speed = (((double)i + 0.5) / (double)cell_count(solver) - 0.5) / 0.07;
            error +=
                fabs(field(solver, 0)[i] - pow(fmin(fmax((5 - speed / sqrt(1.4)) / 6, 0), 1), 5));
        }
        cr_assert_lt(error / (double)cell_count(solver), 3e-3, "%s", *scheme);
        cr_assert_eq(rfv_solver_describe(solver)->retries, 0);
        cr_assert_lt(rfv_solver_invariant(solver, 0)->relative_drift, 1e-14);
        rfv_solver_destroy(solver);
    }
}

Test(slow_balance, depths_may_be_in_any_unit)
{
    const char *const bowl = "grid.xmin=-2|grid.xmax=2|time.end=1|parameters.g=9.81/%.17g|"
                             "fields.b=%.17g*(x^2 - 1)/2|initial.h=%.17g*max(0, 1 - (x + 0.5)^2)/2";
    rfv_solver *metres = solve(SHORE, str(bowl, 1., 1., 1.));
    for (int exponent = -40; exponent <= 40; exponent += 80) {
        const double unit = ldexp(1, exponent);
        rfv_solver *other = solve(SHORE, str(bowl, unit, unit, unit));
        for (size_t i = 0; i < cell_count(other); i++)
            assert_near(field(other, 0)[i] / unit, field(metres, 0)[i], 1e-6);
        rfv_solver_destroy(other);
    }
    rfv_solver_destroy(metres);
}

/* The grids span several tiles, whose edges a shore and a jump both cross. */
Test(slow_balance, threads_and_resuming_change_no_bit)
{
    const char *const cases[][2] = {
        {"thacker-bowl", "initial.sampling=point|grid.nx=300|grid.ny=80|output.every=0.1"},
        {STENT, "grid.nx=2048|fields.beta=mod(x, 7) < 3 ? b0 : 9*b0|output.every=0.1"}};
    for (int n = 0; n < COUNT(cases); n++) {
        const char *path = scratch(str("%d.nc", n)), *whole = str("%s|time.end=0.2", cases[n][1]);
        omp_set_num_threads(1);
        rfv_solver *straight = solve(cases[n][0], whole);
        omp_set_num_threads(3);
        rfv_solver *first = make_solver(cases[n][0], str("%s|time.end=0.1", cases[n][1])),
                   *resumed = make_solver(cases[n][0], whole);
        rfv_output *output = NULL;
        cr_assert(!rfv_output_create(path, first, &output, NULL) &&
                  !rfv_solver_run(first, output, NULL) && !rfv_output_close(output, NULL));
        cr_assert(!rfv_output_resume(path, resumed, &output, NULL) &&
                  !rfv_solver_run(resumed, output, NULL) && !rfv_output_close(output, NULL));
        assert_same_bits(straight, resumed, cases[n][0]);
        cr_assert_lt(largest_relative_drift(resumed), 1e-13);
        rfv_solver_destroy(straight);
        rfv_solver_destroy(first);
        rfv_solver_destroy(resumed);
    }
}
