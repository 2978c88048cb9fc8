/* The face sweep of the unstaggered schemes. */
#include "run/run.h"
#include "support.h"

/* No law has two different fluxes at a face yet, so both rows must hold the same one. The gas runs
 * into walls and leaves a near vacuum, which brings in the guard and the ledger's inflow. */
Test(slow_faces, left_and_right_fluxes_give_the_result_of_one)
{
    EACH (scheme, ((const char *[]){"imex-rk2", "hancock", "imex-weno5", NULL})) {
        rfv_solver *runs[2];
        for (int sided = 0; sided < 2; sided++) {
            runs[sided] = make_solver(
                "data/verify/gas-2d-wave.ini",
                str("data/verify/"
                    "gas-2d.c|scheme.name=%s|model.wy=0.5|model.k=0|model.tau=9|boundary.all=wall|"
                    "boundary.left=transmissive|boundary.bottom=transmissive|initial.sampling="
                    "point|"
                    "initial.rho=1 + x/3|initial.mx=8*sign(x)|initial.my=9*sign(y - "
                    "0.1)|time.end=0.1",
                    *scheme));
            runs[sided]->settings.problem.law.properties.has_sided_fluxes = sided;
            cr_assert_eq(fit_kernels(&runs[sided]->settings, NULL), RFV_OK);
            cr_assert_eq(stepper_retile(&runs[sided]->stepper, NULL), RFV_OK);
            cr_assert_eq(rfv_solver_run(runs[sided], NULL, NULL), RFV_OK);
        }
        cr_assert_neq(runs[0]->settings.problem.kernels, runs[1]->settings.problem.kernels);
        cr_assert_gt(rfv_solver_describe(runs[1])->guarded_steps, 0, "%s", *scheme);
        cr_assert_lt(max_difference(field(runs[0], 0), field(runs[1], 0), state_size(runs[0])),
                     1e-9, "%s", *scheme);
        cr_assert_lt(largest_relative_drift(runs[1]), 1e-13);
        rfv_solver_destroy(runs[0]);
        rfv_solver_destroy(runs[1]);
    }
}
