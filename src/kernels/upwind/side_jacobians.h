/* The linear maps at one point from which the solver finds the waves at a side. */
#ifndef KERNELS_UPWIND_SIDE_JACOBIANS_H
#define KERNELS_UPWIND_SIDE_JACOBIANS_H

#include "kernels/upwind/thick_maps.h"

/* At a side, no term relaxes in less than this share of k. A boundary layer's mode has an
 * eigenvalue of that order, which has to stay above the rounding error of the others. In a thick
 * cell those are slower than the fastest wave, and the share is smaller by the square of that. */
static const double least_time_at_side = 1e-8;

/* The flux Jacobian A times `factor`, and (I - k J)^-1 times that unless `relaxed` is NULL. Here k
 * is the plan's dt, and J is the Jacobian of the stiff source. */
static void linearise_at_side(const step_plan *plan, int axis, double factor, const double *u,
                              double flux[][MAX_VARIABLES], double relaxed[][MAX_VARIABLES])
{
    physics law;
    source_slopes at = {0};
    const bool is_thick = is_thick_step(plan);
    amounts spans;
    FOR_UNKNOWNS (k)
        spans[k] = plan->dt;
    take_physics(plan, &law);
    if (!is_thick)
        uncouple(&law);
    if (UNKNOWNS > 0 && relaxed) {
        aim_source(&law, u);
        find_source_slopes(&law, u, &at);
        const double slowness =
            is_thick ? plan->spacing[axis] / (2 * plan->dt * LAW.speed(law.parameters, axis, u))
                     : 1;
        const double least = least_time_at_side * lesser(slowness * slowness, 1);
        FOR_UNKNOWNS (k)
            law.times[k] = greater(law.times[k], least * plan->dt * fabs(at.g[k][k]));
    }
    for (int j = 0; j < VARIABLES; j++) {
        const double length = probe_length(&law, u, j);
        cell_vector v = {0}, column, response = {0};
        v[j] = length;
        apply_jacobian(&law, axis, u, 1, v, column);
        if (is_thick && relaxed)
            respond_to_change(&law, &at, plan->dt, spans, column, response);
        else if (UNKNOWNS > 0 && relaxed)
            relax_by_jacobian(&law, plan->dt, at.dr, column, response);
        for (int k = 0; k < VARIABLES; k++) {
            flux[k][j] = column[k] * (factor / length);
            if (relaxed)
                relaxed[k][j] = ((is_thick ? 0 : column[k]) + response[k]) * (factor / length);
        }
    }
}

#endif
