/* The linear maps at one point from which the solver finds the waves at a side. */
#ifndef KERNELS_UPWIND_SIDE_JACOBIANS_H
#define KERNELS_UPWIND_SIDE_JACOBIANS_H

#include "kernels/upwind/projectors.h"

/* At a side, no term relaxes in less than this share of k. A boundary layer's mode has an
 * eigenvalue of that order, which has to stay above the rounding error of the others. */
static const double least_time_at_side = 1e-8;

/* The flux Jacobian A times `factor`, and (I - k J)^-1 times that unless `relaxed` is NULL. Here k
 * is the plan's dt, and J is the Jacobian of the stiff source. */
static void linearise_at_side(const step_plan *plan, int axis, double factor, const double *u,
                              double flux[][MAX_VARIABLES], double relaxed[][MAX_VARIABLES])
{
    physics law;
    term_rows dr = {{0}};
    amounts_matrix g;
    take_physics(plan, &law);
    uncouple(&law);
    if (UNKNOWNS > 0 && relaxed) {
        aim_source(&law, u);
        residual_jacobian(&law, u, dr);
        project_on_source(&law, dr, g);
        FOR_UNKNOWNS (k)
            law.times[k] = greater(law.times[k], least_time_at_side * plan->dt * fabs(g[k][k]));
    }
    for (int j = 0; j < VARIABLES; j++) {
        const double length = probe_length(&law, u, j);
        cell_vector v = {0}, column, added = {0};
        v[j] = length;
        apply_jacobian(&law, axis, u, 1, v, column);
        if (UNKNOWNS > 0 && relaxed)
            relax_by_jacobian(&law, plan->dt, dr, column, added);
        for (int k = 0; k < VARIABLES; k++) {
            flux[k][j] = column[k] * (factor / length);
            if (relaxed)
                relaxed[k][j] = (column[k] + added[k]) * (factor / length);
        }
    }
}

#endif
