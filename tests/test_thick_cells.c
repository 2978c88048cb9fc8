/* The diffusive scaling: what a run chooses and warns of, and how thick cells go with the other
 * features. The harness has the errors on standard problems. */
#include "support.h"

#define GT "data/verify/goldstein-taylor.ini"
#define HEAT "scheme.name=hancock|parameters.a=0|"

/* The amplitude of sin(x) in the first variable, on [0, 2 pi]. */
static double amplitude_of(const rfv_solver *solver)
{
    const int count = (int)cell_count(solver);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += field(solver, 0)[i] * sin(2 * M_PI * (i + 0.5) / count);
    return 2 * sum / count / (sin(M_PI / count) / (M_PI / count));
}

Test(thick_cells, a_case_typed_as_in_a_paper_gets_the_scheme_that_it_needs)
{
    for (int is_thick = 0; is_thick < 2; is_thick++) {
        rfv_solver *solver = solve(
            GT, str("equations.stiff=|parameters.a=0|parameters.eps=%g", is_thick ? 1e-6 : 1e-2));
        const rfv_solver_info *info = rfv_solver_describe(solver);
        cr_assert_str_eq(info->scheme, is_thick ? "hancock" : "cs-ebt2");
        assert_contains(info->case_text, "stiff = eps");
        assert_near(amplitude_of(solver), exp(-0.5), is_thick ? 2e-4 : 2e-3);
        cr_assert(!is_thick || info->steps < 20);
        cr_assert_str_empty(warnings_of(solver));
        rfv_solver_destroy(solver);
    }
}

Test(thick_cells, what_is_not_uniform_is_warned_of_before_the_first_step)
{
    const char *const kdv =
        "model.tau=1e-4|equations.dt(u) + dx(u^2/2 + w) = 0|equations.tau*dt(v) - dx(v) = -w|"
        "equations.tau*dt(w) + dx(u) = v|equations.speed=1/tau|grid.nx=400|grid.xmin=-20|"
        "grid.xmax=20|initial.u=3/cosh(x/2)^2|initial.v=-u*tanh(x/2)|initial.w=u - "
        "u^2/2|time.end=2";
    const char *const cases[][3] = {
        {GT, "scheme.name=ucs2", "Take scheme.name = hancock"},
        {"jin-xin-smooth", "scheme.name=imex-rk2|model.a=0|model.tau=1e-6|time.end=1e4",
         "Take scheme.name = hancock"},
        {GT, "scheme.name=hancock|equations.reconstruct=u, v - u", "accurate with `reconstruct`"},
        {GT, "equations.stiff=|parameters.eps=1e-3|time.dt=2e-7",
         "The friction is taken explicitly"},
        {NULL, kdv, "slow dispersive waves"}};
    for (int n = 0; n < COUNT(cases); n++) {
        rfv_solver *solver = make_solver(cases[n][0], cases[n][1]);
        assert_contains(warnings_of(solver), cases[n][2]);
        rfv_solver_destroy(solver);
    }
}

/* In Murthy's form the mode also drifts, at the speed tau. */
Test(thick_cells, built_in_and_c_models_diffuse_over_a_long_time)
{
    const char *const start = "scheme.name=hancock|grid.nx=64|grid.xmin=0|grid.xmax=2*pi|"
                              "boundary.all=periodic|model.tau=1e-6|time.end=5e5|initial.v=0|";
    const char *const cases[][2] = {
        {"jin-xin-smooth", "model.a=0|initial.u=1e-12*sin(x)|model.form=murthy"},
        {"jin-xin-smooth", "model.a=0|initial.u=1e-12*sin(x)|model.form=classical"},
        {"examples/burgers.ini",
         PROJECT_ROOT "/examples/burgers.c|model.c=1|initial.u=1e-12*sin(x)"}};
    for (int n = 0; n < COUNT(cases); n++) {
        rfv_solver *solver = solve(cases[n][0], str("%s%s", start, cases[n][1]));
        const bool is_murthy = strcmp(rfv_solver_describe(solver)->form, "murthy") == 0;
        assert_near(1e12 * amplitude_of(solver), exp(-0.5) * cos(0.5 * is_murthy), 3e-4);
        cr_assert_lt(rfv_solver_describe(solver)->steps, 40); /* explicit ones number 115 */
        cr_assert_lt(largest_relative_drift(solver), 1e-14);
        rfv_solver_destroy(solver);
    }
}

Test(thick_cells, a_fixed_step_may_be_far_longer_than_the_explicit_one)
{
    rfv_solver *solver = solve(GT, HEAT "grid.nx=1024|time.dt=0.0125");
    cr_assert_eq(rfv_solver_describe(solver)->steps, 40);
    assert_near(amplitude_of(solver), exp(-0.5), 1e-5);
    cr_assert_str_empty(warnings_of(solver));
    rfv_solver_destroy(solver);
    solver = make_solver(GT, HEAT "time.dt=0.0125|boundary.all=fixed");
    assert_contains(warnings_of(solver), "the stability limit of hancock");
    rfv_solver_destroy(solver);
}

/* After the first step the flux is still 0, and shows no need for short steps. */
Test(thick_cells, the_steps_follow_a_flow_that_a_source_builds)
{
    const char *const settings =
        HEAT "equations.dt(u) + dx(v) = (abs(x - pi) < pi/2)|equations.positive=u, u - eps*abs(v)|"
             "initial.u=1e-10|initial.v=0|time.end=0.2|grid.nx=";
    double centre = 0.1;
    for (int k = 1; k < 20000; k += 2)
        centre += 2 / M_PI * (k % 4 == 1 ? 1 : -1) * -expm1(-0.2 * k * k) / k / k / k;
    rfv_solver *solver = solve(GT, str("%s256", settings));
    assert_near(field(solver, 0)[128], centre, 2e-5);
    rfv_solver_destroy(solver);
}

/* Without the limiter's help, in a medium that changes by decades from cell to cell. */
Test(thick_cells, noise_loses_energy_in_any_medium)
{
    enum { CELLS = 200 };
    rfv_solver *solver =
        make_solver("data/verify/opacity.ini",
                    "scheme.name=hancock|scheme.limiter=none|scheme.cfl=1|grid.nx=200|"
                    "fields.sigma=10^(2 + 6*sin(1e5*floor(200*x)^2))");
    uint64_t seed = 5;
    double state[2 * CELLS], before = INFINITY;
    for (int n = 0; n < 2 * CELLS; n++)
        state[n] = random_unit(&seed) - 0.5;
    cr_assert_eq(rfv_solver_set_state(solver, state, NULL), RFV_OK);
    for (int step = 0; step < 300; step++) {
        double energy = 0;
        for (int n = 0; n < 2 * CELLS; n++)
            energy += pow(field(solver, 0)[n], 2);
        cr_assert_lt(energy, before, "step %d", step);
        before = energy;
        cr_assert_eq(rfv_solver_step(solver, 1, NULL), RFV_OK);
    }
    rfv_solver_destroy(solver);
}

/* The mode is left alone until the friction sets in, and then decays at the rate 1e-6. */
#define THICKENING                                                                                 \
    "scheme.name=hancock|parameters.eps=1|parameters.sigma=1e6|"                                   \
    "equations.eps^2*dt(v) + dx(u) = -sigma*(t > "                                                 \
    "2*pi)*v|equations.stiff=sigma|initial.v=0|time.end=5e5"

Test(thick_cells, may_arise_during_a_run)
{
    rfv_solver *solver = solve(GT, THICKENING);
    assert_near(amplitude_of(solver), exp(-0.5), 2e-3);
    cr_assert_lt(rfv_solver_describe(solver)->steps, 1000);
    rfv_solver_destroy(solver);
}

static const char *arguments(const char *settings)
{
    char *quoted = str("%s/%s", PROJECT_ROOT, GT);
    for (char *rest = str("%s", settings); rest;)
        quoted = str("%s '%s'", quoted, strsep(&rest, "|"));
    return quoted;
}

Test(thick_cells, threads_and_resuming_change_no_bit)
{
    const char *const runs[][3] = {
        {"equations.stiff=|parameters.eps=1e-5|grid.nx=40|output.every=0.25", "0.25", "0.5"},
        {HEAT
         "grid.nx=3000|boundary.all=imposed|boundary.left.u=t|boundary.right.v=0|output.every=0.1",
         "0.1", "0.2"},
        {THICKENING "|output.every=1e5", "2e5", "4e5"}};
    for (int n = 0; n < COUNT(runs); n++) {
        const char *run = arguments(runs[n][0]);
        const outcome result =
            shell("rm -f *.nc; OMP_NUM_THREADS=1 $R run %s time.end=%s -o whole.nc && "
                  "OMP_NUM_THREADS=3 $R run %s time.end=%s -o parts.nc && "
                  "OMP_NUM_THREADS=2 $R run %s time.end=%s -o parts.nc --resume",
                  run, runs[n][2], run, runs[n][1], run, runs[n][2]);
        cr_assert_eq(result.status, 0, "%s", result.err);
        size_t counts[2];
        const double *whole = read_variable(scratch("whole.nc"), "u", &counts[0]),
                     *parts = read_variable(scratch("parts.nc"), "u", &counts[1]);
        cr_assert_eq(counts[0], counts[1]);
        cr_assert_eq(max_difference(whole, parts, counts[0]), 0, "%s", runs[n][0]);
    }
}

Test(thick_cells, a_resumed_run_keeps_the_scheme_that_was_chosen_for_it)
{
    const char *run = arguments("parameters.eps=1e-3|output.every=0.01");
    assert_contains(shell("$R run %s time.end=0.01 -o out.nc", run).out, "cs-ebt2");
    assert_contains(shell("$R run %s", run).out, "hancock");
    const outcome resumed = shell("$R run %s -o out.nc --resume", run);
    assert_contains(resumed.out, "cs-ebt2");
    assert_contains(resumed.err, "Take scheme.name = hancock");
}
