/* Families of variables, against answers that the harness does not check. */
#include "support.h"

#include <omp.h>

#define LAWS "tests/data/laws/"
#define SMOOTH_GAS                                                                                 \
    "parameters.N=16|boundary.all=periodic|initial.rho=1 + 0.2*sin(2*pi*x)|initial.T=1|"

/* The sum of some planes in a cell, with the weights of Gauss's rule of 8 points. */
static double gauss_sum(const rfv_solver *solver, size_t cell, int first, int stride)
{
    static const double weights[] = {0.1012285362903763, 0.2223810344533745, 0.3137066458778873,
                                     0.3626837833783620};
    double sum = 0;
    for (int k = 0; k < 8; k++)
        sum += weights[k < 4 ? k : 7 - k] * field(solver, first + k * stride)[cell];
    return sum;
}

Test(families, members_fly_at_their_own_speeds)
{
    const accuracy found = measure_accuracy(
        "bgk-sod", SMOOTH_GAS "model.tau=inf|grid.nx=64|initial.rho=|initial.u=|initial.T=|"
                              "initial.f[k]=2 + sin(2*pi*x)|exact.f[k]=2 + sin(2*pi*(x - v[k]*t))");
    cr_assert_lt(found.error, 1e-4);
    assert_near(found.order, 2, 0.1);
}

Test(families, entering_values_may_change_in_time)
{
    const accuracy found = measure_accuracy(
        LAWS "reed.ini",
        "fields.st=1|fields.ss=0|fields.Q=0|grid.xmax=1|grid.nx=64|time.end=1|boundary.left="
        "imposed|"
        "definitions.F[k]=exp(-t)*sin(3*(x - mu[k]*t))|initial.f[k]=F[k]|exact.f[k]=F[k]|"
        "boundary.left.f[k]=F[k]|boundary.right.f[k]=F[k]");
    cr_assert_lt(found.error, 2e-5);
    assert_near(found.order, 2, 0.15);
}

/* With a uniform state, the groups' densities obey phi' = (next - phi)/(2 tau). Eight groups have
 * the range of the other index, which a sum must not mistake for theirs. */
Test(families, a_sum_may_leave_the_group_free)
{
    rfv_solver *solver = solve(LAWS "groups.ini", "parameters.G=8|initial.f[k,g]=g == 1");
    double expected = 0;
    for (int hops = 2; hops < 30; hops += 8)
        expected += exp(-1.5) * pow(1.5, hops) / tgamma(hops + 1);
    assert_near(gauss_sum(solver, 5, 2, 8) / 2, expected, 1e-5);
    cr_assert_str_empty(warnings_of(solver));
    cr_assert_lt(largest_relative_drift(solver), 1e-14);
    rfv_solver_destroy(solver);
    assert_contains(refusal(LAWS "groups.ini", "parameters.G=9"), "at most 8 values");
}

/* The flux in the void is 1.1051 by Warsa's (2002) exact solution for S_8. */
Test(families, cross_sections_may_jump_and_vanish)
{
    rfv_solver *solver = solve(LAWS "reed.ini", "time.end=120");
    assert_near(gauss_sum(solver, 50, 0, 1), 1, 1e-10);
    assert_near(gauss_sum(solver, 200, 0, 1), 1.1051, 3e-4);
    rfv_solver_destroy(solver);
}

Test(families, a_gas_and_its_radiation_exchange_at_second_order)
{
    cr_assert_gt(measure_accuracy(LAWS "radiating-gas.ini", "grid.nx=128").order, 1.8);
    rfv_solver *solver = solve(LAWS "radiating-gas.ini", "parameters.sigma=1e4");
    cr_assert_eq(rfv_solver_describe(solver)->invariants, 3);
    cr_assert_lt(largest_relative_drift(solver), 1e-13);
    rfv_solver_destroy(solver);
}

Test(families, heat_enters_cold_opaque_matter_within_bounds)
{
    rfv_solver *solver = solve(LAWS "marshak-transport.ini", "grid.nx=50|time.end=0.2");
    const double *temperatures = field(solver, 8);
    cr_assert_gt(temperatures[0], 0.9);
    for (size_t i = 0; i < cell_count(solver); i++) /* finer grids have the front in cell 9 */
        cr_assert(temperatures[i] > (i < 9 ? 0.4 : 0) && temperatures[i] < (i > 10 ? 0.011 : 1));
    cr_assert_lt(largest_relative_drift(solver), 1e-12);
    assert_contains(warnings_of(solver), "mean free paths wide");
    rfv_solver_destroy(solver);
}

Test(families, walls_are_mirrors_along_both_axes)
{
    rfv_solver *whole = solve("d2q9-family", "grid.nx=16|time.end=2"),
               *quarter = solve("d2q9-family", "grid.nx=8|time.end=2|grid.xmax=pi|grid.ymax=pi|"
                                               "boundary.all=wall");
    for (int k = 0; k < 9; k++)
        for (ptrdiff_t j = 0; j < 8; j++)
            cr_assert_lt(max_difference(field(whole, k) + 16 * j, field(quarter, k) + 8 * j, 8),
                         1e-14);
    rfv_solver_destroy(whole);
    rfv_solver_destroy(quarter);
}

Test(families, threads_do_not_change_a_bit)
{
    const char *const cases[][2] = {{"d2q9-family", "grid.nx=150|time.end=0.1"},
                                    {"bgk-couette", "grid.nx=500|parameters.dT=0.5|time.end=0.01"}};
    for (int n = 0; n < COUNT(cases); n++) {
        omp_set_num_threads(1);
        rfv_solver *alone = solve(cases[n][0], cases[n][1]);
        omp_set_num_threads(3);
        rfv_solver *shared = solve(cases[n][0], cases[n][1]);
        assert_same_bits(alone, shared, cases[n][0]);
        rfv_solver_destroy(alone);
        rfv_solver_destroy(shared);
    }
}

Test(families, keep_makes_the_moments_exact_on_few_velocities)
{
    const char *const coarse = SMOOTH_GAS "grid.nx=32|parameters.N=12|initial.u=0.4|model.tau=1e-4";
    rfv_solver *kept = solve("bgk-sod", coarse),
               *leaking = solve("bgk-sod", str("%s|equations.keep=", coarse));
    cr_assert_eq(rfv_solver_describe(kept)->invariants, 3);
    cr_assert_lt(largest_relative_drift(kept), 1e-14);
    cr_assert_str_empty(warnings_of(kept));
    cr_assert_eq(rfv_solver_describe(leaking)->invariants, 0);
    assert_contains(warnings_of(leaking), "write keep = rho, m, E under");
    assert_contains(refusal("bgk-sod", str("%s|equations.keep=|model.tau=0", coarse)),
                    "write keep = rho, m, E");
    rfv_solver_destroy(kept);
    rfv_solver_destroy(leaking);
}

Test(families, a_moment_that_relaxes_is_not_taken_for_a_leak)
{
    rfv_solver *solver = solve(
        "bgk-sod", "grid.nx=20|model.tau=0|initial.u=20|definitions.v[k]=20 + w*(k - (N + 1)/2)|"
                   "definitions.a=sum(k, v[k]^3*f[k])|definitions.b=sum(k, k > N/2 ? f[k] : 0)|"
                   "output.also=a, b|time.end=0.01");
    cr_assert_str_empty(warnings_of(solver));
    rfv_solver_destroy(solver);
}

Test(families, hermites_rule_integrates_a_maxwellian)
{
    rfv_solver *solver = make_solver(
        "bgk-sod",
        "grid.nx=1|parameters.N=20|parameters.w=|definitions.v[k]=hermite_node(k, N)|"
        "definitions.W[k]=hermite_weight(k, N)*exp(v[k]^2)|definitions.rho=sum(k, W[k]*f[k])|"
        "definitions.m=sum(k, W[k]*v[k]*f[k])|definitions.E=sum(k, W[k]*v[k]^2*f[k])/2|"
        "initial.rho=3|initial.T=0.5");
    assert_near(rfv_solver_invariant(solver, 0)->total, 3, 1e-13);
    assert_near(rfv_solver_invariant(solver, 2)->total, 0.75, 1e-13);
    rfv_solver_destroy(solver);
}

Test(families, what_may_be_wrong_gets_a_warning)
{
    const char *const rows[][3] = {
        {LAWS "thick-slab.ini", "parameters.eps=0.01", NULL},
        {LAWS "thick-slab.ini", "parameters.eps=1e-3|time.end=0.01", "32 mean free paths wide"},
        {LAWS "reed.ini", "equations.stiff=|fields.st=500|time.end=0.1", "Make it stiff"},
        {"bgk-sod", "grid.nx=20|initial.T=0.01|time.end=0", "do not resolve the equilibrium"},
        {LAWS "reed.ini", "fields.ss=90|time.end=0.1", "amplifies"},
    };
    for (int n = 0; n < COUNT(rows); n++) {
        rfv_solver *solver = solve(rows[n][0], rows[n][1]);
        if (rows[n][2])
            assert_contains(warnings_of(solver), rows[n][2]);
        else
            cr_assert_str_empty(warnings_of(solver));
        rfv_solver_destroy(solver);
    }
}

Test(slow_families, sixteen_coupled_variables_agree_with_their_family)
{
    char *moments[3] = {"0", "0", "0"}, *equations = "", *initial = "";
    for (int k = 0; k < 16; k++) {
        const char *v = str("(%g)", (k - 7.5) * 14 / 16);
        for (int power = 0; power < 3; power++)
            moments[power] = str("%s + 14/16*%s^%d*f%d", moments[power], v, power, k);
        equations =
            str("%sdt(f%d) + %s*dx(f%d) = (rho/sqrt(2*pi*T)*exp(-(%s - u)^2/(2*T)) - f%d)/tau\n",
                equations, k, v, k, v, k);
        initial = str("%sf%d = (1 + 0.2*sin(2*pi*x))*exp(-%s^2/2)/sqrt(2*pi)\n", initial, k, v);
    }
    const char *path = write_scratch(
        "plain.ini", str("[model]\ntau=0.01\n[definitions]\nrho=%s\nu=(%s)/rho\nT=(%s)/rho - u^2\n"
                         "[equations]\n%s[initial]\n%s[grid]\nnx=128\n[time]\nend=0.12\n",
                         moments[0], moments[1], moments[2], equations, initial));
    rfv_solver *plain = solve(path, "scheme.name=imex-rk2"),
               *family = solve("bgk-sod", SMOOTH_GAS "grid.nx=128");
    cr_assert_lt(max_difference(field(plain, 0), field(family, 0), state_size(plain)), 1e-4);
    rfv_solver_destroy(plain);
    rfv_solver_destroy(family);
}
