/* Keeps a staggered step physical. B is the mean of the corner states U + Z +- 2X +- 2Y of the old
 * cells, so it is physical if they are. A cell whose corners may be unphysical takes the shares of
 * the Lax-Friedrichs scheme instead. Any shares are conservative. */
#ifndef KERNELS_STAGGERED_GUARD_H
#define KERNELS_STAGGERED_GUARD_H

#include "kernels/staggered/corrector.h"
#include "kernels/store_row.h"

/* What an old cell gives to the new cells that overlap it. */
typedef struct {
    cell_vector shares[2], gain;
} cell_shares;

static bool has_safe_corners(const step_plan *plan, const double *u, const cell_shares *own,
                             const cell_shares *plain)
{
    for (int corner = 0; corner < 2 * AXES; corner++) {
        cell_vector plain_corner, change;
        copy_point(u, plain_corner);
        FOR_VARIABLES (k) {
            plain_corner[k] += plain->gain[k];
            change[k] = own->gain[k] - plain->gain[k];
            FOR_AXES (axis) {
                const double sign = corner >> axis & 1 ? 2 : -2;
                plain_corner[k] += sign * plain->shares[axis][k];
                change[k] += sign * (own->shares[axis][k] - plain->shares[axis][k]);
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
        cell_vector u;
        cell_shares own = {0}, plain;
        double *gain = cells->shares + gain_offset() + i;
        load_point(cells->u + i, u);
        load_shares(cells->shares + i, own.shares);
        if (has_source())
            load_cell(gain, own.gain);
        explicit_source(plan->law->parameters, u, plain.gain);
        FOR_AXES (axis)
            LAW.flux(plan->law->parameters, axis, u, plain.shares[axis]);
        FOR_VARIABLES (k) {
            plain.gain[k] *= plan->dt;
            FOR_AXES (axis)
                plain.shares[axis][k] *= plan->dt * plan->inverse_spacing[axis];
        }
        if (has_safe_corners(plan, u, &own, &plain))
            continue;
        store_shares(cells->shares + i, plain.shares);
        if (keeps_predicted())
            store_cell(cells->predicted + i, u);
        if (has_source())
            store_cell(gain, plain.gain);
    }
}

/* Second-order source rules overshoot equilibrium when dt is a few tau. Where that makes a new cell
 * unphysical, this takes backward Euler's result instead. `spare` is a row of scratch. */
static void guard_sources(const step_plan *plan, const new_row *cells, double *spare)
{
    corrector_row row;
    start_corrector(plan, cells, &row);
    cell_vector u;
    for (int i = 0; i < cells->count; i++) {
        transported_average(&row, i, u);
        store_cell(spare + i, u);
    }
    relax_row(plan, spare, cells->places, cells->delay, cells->count);
    mend_row(plan, cells->out, spare, cells->places, cells->delay, cells->count);
}

#endif
