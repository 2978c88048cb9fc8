/* Keeps a staggered step physical. B is the mean of the corner states U +- 2X +- 2Y of the old
 * cells, so it is physical if they are. A cell whose corners are in doubt takes the shares of the
 * Lax-Friedrichs scheme instead. Any shares are conservative. */
#ifndef KERNELS_STAGGERED_GUARD_H
#define KERNELS_STAGGERED_GUARD_H

#include "kernels/staggered/corrector.h"

static bool has_safe_corners(const step_plan *plan, const double *u, cell_vector shares[2],
                             cell_vector plain[2])
{
    for (int corner = 0; corner < 2 * MODEL.dimensions; corner++) {
        cell_vector plain_corner, change;
        FOR_VARIABLES (k) {
            plain_corner[k] = u[k];
            change[k] = 0;
            FOR_AXES (axis) {
                const double sign = corner >> axis & 1 ? 2 : -2;
                plain_corner[k] += sign * plain[axis][k];
                change[k] += sign * (shares[axis][k] - plain[axis][k]);
            }
        }
        /* In 2D a fast flow can have unphysical corners even at first order. */
        const bool has_room = is_trusted(plan, plain_corner);
        if (!is_safe_change(plan, has_room ? plain_corner : u, change))
            return false;
    }
    return true;
}

static void guard_shares(const step_plan *plan, const old_row *cells, int count)
{
    for (int i = 0; i < count; i++) {
        cell_vector u, shares[2], plain[2];
        load_cell(cells->u + i, u);
        load_shares(cells->shares + i, shares);
        FOR_AXES (axis) {
            MODEL.flux(plan->physics.parameters, axis, u, plain[axis]);
            FOR_VARIABLES (k)
                plain[axis][k] *= plan->dt * plan->inverse_spacing[axis];
        }
        if (!has_safe_corners(plan, u, shares, plain))
            store_shares(cells->shares + i, plain);
    }
}

/* Second-order source rules overshoot equilibrium when dt is a few tau. Where that spoils a new
 * cell, backward Euler stands in. `spare` is a row of scratch. */
static void guard_sources(const step_plan *plan, const old_row *lower, const old_row *upper,
                          double *out, double *spare, int count)
{
    const corrector_row row = corrector_between(plan, lower, upper, out);
    cell_vector u;
    for (int i = 0; i < count; i++) {
        transported_average(&row, i, u);
        store_cell(spare + i, u);
    }
    relax_row(&plan->physics, plan->dt, spare, count);
    for (int i = 0; i < count; i++) {
        load_cell(out + i, u);
        if (is_trusted(plan, u))
            continue;
        load_cell(spare + i, u);
        store_cell(out + i, u);
    }
}

#endif
