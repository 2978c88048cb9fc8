/* Rusanov's fluxes on limited linear reconstructions of the variables and the fields. */
#ifndef KERNELS_UPWIND_MUSCL_H
#define KERNELS_UPWIND_MUSCL_H

#include "kernels/upwind/faces.h"
#include "kernels/upwind/side_layers.h"

INLINE void store_slopes(limiter_kind limiter, const double *cells, double *slopes, int count)
{
    FOR_LANES (i, count)
        FOR_UNROLLED (k, STORED)
            slopes[line_offset(k) + i] = limited_slope(limiter, cells + line_offset(k) + i, 1);
}

/* The fluxes through the lower faces of a row, with `slopes` from the cell before it on, or without
 * them by the limiter. */
INLINE void fluxes_between_slopes(limiter_kind limiter, bool stored, const step_plan *plan,
                                  const double *cells, const double *slopes, double *out, int count)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        cell_vector below, above, f;
        FOR_UNROLLED (k, STORED) {
            const double *q = cells + line_offset(k) + i, *slope = slopes + line_offset(k) + i;
            below[k] = q[-1] + (stored ? slope[0] : limited_slope(limiter, q - 1, 1)) / 2;
            above[k] = q[0] - (stored ? slope[1] : limited_slope(limiter, q, 1)) / 2;
        }
        place_face(&law, 0, cells + i, below, above);
        rusanov_flux(law.parameters, 0, below, above, f);
        store_cell(out + i, f);
    }
}

/* A three-point slope is worked out twice, for the faces on both its sides, which costs less than
 * storing it and loading it back unaligned. */
INLINE void muscl_fluxes_in_x(limiter_kind limiter, const step_plan *plan, const double *cells,
                              int first, double *slopes, double *out, int count)
{
    const bool has_layers = steepens_at_side(plan, 0, 0) || steepens_at_side(plan, 0, 1);
    if (limiter_reach(limiter) == 1 &&
        !((limiter == LIMITER_MC || limiter == LIMITER_SUPERBEE) && has_layers)) {
        fluxes_between_slopes(limiter, false, plan, cells, slopes, out, count);
        return;
    }
    store_slopes(limiter, cells - 1, slopes, count + 1);
    if (has_layers)
        soften_layers(plan, cells - 1, first - 1, slopes, count + 1);
    fluxes_between_slopes(limiter, true, plan, cells, slopes, out, count);
}

/* `edges` holds the states below the faces, and gets those below the next row's. */
INLINE void muscl_fluxes_in_y(limiter_kind limiter, const step_plan *plan, const double *cells,
                              double *edges, double *out, int count)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        cell_vector below, above, f;
        FOR_UNROLLED (k, STORED) {
            const double *q = cells + line_offset(k) + i;
            const double rise = limited_slope(limiter, q, row_size()) / 2;
            below[k] = edges[line_offset(k) + i];
            above[k] = q[0] - rise;
            edges[line_offset(k) + i] = q[0] + rise;
        }
        place_face(&law, 1, cells + i, below, above);
        rusanov_flux(law.parameters, 1, below, above, f);
        store_cell(out + i, f);
    }
}

/* `index` is the column of `cells`, or in y their row. `work` is the edges in y, and scratch in x.
 */
KERNEL void muscl_fluxes(const step_plan *plan, int axis, const double *cells, int index,
                         double *work, double *out, int count)
{
    if (is_planar() && axis == 1) {
        WITH_LIMITER(is_in_layer(plan, 1, index) ? LIMITER_MINMOD : limiter_of(plan),
                     muscl_fluxes_in_y, plan, cells, work, out, count)
    } else {
        WITH_LIMITER(limiter_of(plan), muscl_fluxes_in_x, plan, cells, index, work, out, count)
    }
}

#endif
