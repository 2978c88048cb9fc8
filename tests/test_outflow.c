/* The side that lets waves leave. The harness has its order on the built-in models. */
#include "support.h"

#define LINE "model.name=jin-xin|model.form=classical|model.a=0.6|boundary.all=outflow|"
#define GAS "model.name=euler-heat|model.form=classical|model.tau=1e30|boundary.all=outflow|"

/* Half of it is through the side at the end. */
Test(outflow, a_pulse_leaves_at_second_order)
{
    const char *pulse = LINE "model.tau=1e30|grid.nx=200|time.end=0.5|"
                             "initial.u=exp(-100*(x-0.5)^2)|initial.v=0.5*u|"
                             "exact.u=0.75*exp(-100*(x-t-0.5)^2) + 0.25*exp(-100*(x+t-0.5)^2)|"
                             "exact.v=0.75*exp(-100*(x-t-0.5)^2) - 0.25*exp(-100*(x+t-0.5)^2)";
    EACH (scheme, all_schemes) {
        const accuracy found = measure_accuracy(NULL, str("%s|scheme.name=%s", pulse, *scheme));
        cr_expect(found.order > 1.85 && found.error < 5e-4, "%s: %g, %g", *scheme, found.error,
                  found.order);
    }
}

/* Extrapolating the waves that enter would tilt the state further for ever. */
Test(outflow, sloping_data_come_to_rest_within_their_range)
{
    const char *const taus[] = {"0", "0.01", "1e30", NULL};
    EACH (scheme, all_schemes)
        EACH (tau, taus) {
            rfv_solver *solver =
                solve(NULL, str(LINE "scheme.name=%s|model.tau=%s|grid.nx=40|time.end=12|"
                                     "initial.u=1 + x|initial.v=equilibrium",
                                *scheme, *tau));
            const double *u = field(solver, 0);
            cr_expect(u[0] > 0.9 && u[0] < 2 && fabs(u[39] - u[0]) < 1e-3, "%s, %s: %g to %g",
                      *scheme, *tau, u[0], u[39]);
            cr_expect_lt(largest_relative_drift(solver), 1e-13);
            rfv_solver_destroy(solver);
        }
}

Test(outflow, a_strong_shock_and_a_near_vacuum_pass)
{
    const char *const flows[] = {"initial.m=0|initial.w=x<0.5?250:0.025|time.end=0.1",
                                 "initial.m=x<0.5?-8:8|initial.w=33|time.end=0.1", NULL};
    EACH (scheme, all_schemes)
        EACH (flow, flows) {
            rfv_solver *solver =
                solve(NULL, str(GAS "scheme.name=%s|grid.nx=60|initial.rho=1|%s", *scheme, *flow));
            cr_expect_lt(rfv_solver_invariant(solver, 0)->total, 0.7, "%s: %s", *scheme, *flow);
            cr_expect_lt(largest_relative_drift(solver), 1e-13, "%s: %s", *scheme, *flow);
            rfv_solver_destroy(solver);
        }
}

Test(outflow, a_uniform_state_stays_on_any_grid)
{
    EACH (scheme, all_schemes)
        for (int cells = 1; cells <= 4; cells++) {
            rfv_solver *solver =
                solve(NULL, str("model.name=jin-xin-2d|model.tau=0.1|boundary.all=outflow|"
                                "scheme.name=%s|grid.nx=%d|grid.ny=3|time.end=1|initial.u=2|"
                                "initial.v=equilibrium|initial.w=equilibrium",
                                *scheme, cells));
            for (int n = 0; n < 3 * cells; n++)
                assert_near(field(solver, 0)[n], 2, 1e-13);
            rfv_solver_destroy(solver);
        }
}
