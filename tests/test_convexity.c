/* Scalar fluxes that bend both ways, against the solutions that Oleinik's condition picks. */
#include "support.h"

#define BUCKLEY_LEVERETT                                                                           \
    "definitions.d=u^2 + (1 - u)^2/2|equations.dt(u) + dx(u^2/d) = 0|"                             \
    "equations.waves=u*(1 - u)/d^2|boundary.all=transmissive|grid.nx=800|time.end=0.4|"

static double fractional_flow(double u)
{
    return u * u / (u * u + (1 - u) * (1 - u) / 2);
}

/* Osher's formula, for a jump from 1 down to 0 that has spread from `origin` for a time `age`. */
static double error_of_flood(const rfv_solver *solver, double origin, double age)
{
    const int cells = (int)cell_count(solver);
    double sum = 0;
    for (int i = 0; i < cells; i++) {
        const double speed = ((i + 0.5) / cells - origin) / age;
        double best = 0;
        for (int n = 1; n <= 1000; n++)
            if (fractional_flow(n / 1e3) - speed * n / 1e3 > fractional_flow(best) - speed * best)
                best = n / 1e3;
        sum += fabs(field(solver, 0)[i] - best) / cells;
    }
    return sum;
}

/* Both sides have the speed 0. */
Test(slow_convexity, steps_follow_the_states_inside_a_jump)
{
    EACH (scheme, second_order_schemes) {
        rfv_solver *solver = solve(
            NULL, str(BUCKLEY_LEVERETT "initial.u=x < 0.2|scheme.name=%s|scheme.limiter=minmod",
                      *scheme));
        cr_expect_lt(error_of_flood(solver, 0.2, 0.4), 1.5e-3, "%s", *scheme);
        cr_expect_null(rfv_solver_warning(solver, 0), "%s", rfv_solver_warning(solver, 0));
        for (size_t i = 0; strcmp(*scheme, "hancock") == 0 && i < cell_count(solver); i++)
            cr_assert_lt(field(solver, 0)[i], 1 + 1e-6);
        rfv_solver_destroy(solver);
    }
}

Test(slow_convexity, a_side_that_opens_later_counts)
{
    rfv_solver *solver =
        solve(NULL, BUCKLEY_LEVERETT "initial.u=0|boundary.left=fixed|boundary.left.u=t > "
                                     "0.1|scheme.name=hancock|scheme.limiter=minmod");
    cr_assert_lt(error_of_flood(solver, 0, 0.3), 1.5e-3);
    rfv_solver_destroy(solver);
}

Test(slow_convexity, other_limiters_are_warned_of_where_the_flux_bends_both_ways)
{
    const char *relaxed = "equations.dt(u) + dx(v) = 0|equations.dt(v) + dx(16*u) = (u^3 - v)/tau|"
                          "grid.nx=100|time.end=0.1|initial.v=equilibrium|model.tau=";
    const char *const cases[][2] = {
        {BUCKLEY_LEVERETT "initial.u=x < 0.2", "not convex for u from 0 to 1, so mc-smooth can"},
        {BUCKLEY_LEVERETT "initial.u=x < 0.2 ? 0.3 : 0", NULL},
        {str("%s1e-6|initial.u=sign(x - 0.5)", relaxed), "equilibrium's flux is not convex"},
        {str("%s1e-6|initial.u=x < 0.5", relaxed), NULL},
        {str("%s1|initial.u=sign(x - 0.5)", relaxed), NULL},
        {"equations.dt(u) + dx(u^3) = 0|equations.waves=3*u^2|grid.nx=9|time.end=1|initial.u=x < "
         "0.5",
         NULL}};
    for (int n = 0; n < COUNT(cases); n++) {
        rfv_solver *solver = make_solver(NULL, cases[n][0]);
        const char *warning = rfv_solver_warning(solver, 0);
        if (cases[n][1])
            assert_contains(warning, cases[n][1]);
        else
            cr_expect_null(warning, "%d: %s", n, warning);
        rfv_solver_destroy(solver);
    }
}
