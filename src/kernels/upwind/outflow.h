/* Finds the part of a change of state that leaves the grid through a side.
 *
 * Let A be the flux Jacobian along the outward normal, and let E map a small change to what is left
 * of it after the source has acted for one step. E A E has the model's waves where the source is
 * resolved, and the equilibrium system's where it is stiff. (I + sign(E A E))/2 projects on those
 * that leave, and needs no eigenvalues. */
#ifndef KERNELS_UPWIND_OUTFLOW_H
#define KERNELS_UPWIND_OUTFLOW_H

#include "kernels/upwind/projectors.h"

/* A wave that hardly moves counts as entering, which is the safe choice. Returns false where the
 * waves are not real, or the source amplifies. */
static bool find_leaving_part(const step_plan *plan, int axis, int side, const double *u,
                              double part[][MAX_VARIABLES])
{
    physics law;
    state_matrix relaxing;
    take_physics(plan, &law);
    uncouple(&law);
    state_matrix flux = scaled_jacobian(&law, axis, u, projector_scale(&law, axis, u, side));
    for (int j = 0; UNKNOWNS > 0 && j < VARIABLES; j++) {
        cell_vector v = {0};
        v[j] = probe_length(&law, u, j);
        relax_change(&law, plan->dt, u, v, relaxing.columns[j]);
        for (int k = 0; k < VARIABLES; k++)
            relaxing.columns[j][k] = relaxing.columns[j][k] / v[j] + (k == j);
    }
    if (UNKNOWNS > 0) {
        const state_matrix inner = matrix_product(&flux, &relaxing);
        flux = matrix_product(&relaxing, &inner);
    }
    const bool is_found = project_on_positive(&flux);
    for (int k = 0; k < VARIABLES; k++)
        for (int j = 0; j < VARIABLES; j++)
            part[k][j] = flux.columns[j][k];
    return is_found;
}

#endif
