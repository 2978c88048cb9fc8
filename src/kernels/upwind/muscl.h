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

/* Along x, a three-point slope is worked out twice, for the faces on both its sides. That costs
 * less than storing it and loading it back unaligned. */
INLINE void limit_in_x(limiter_kind limiter, const double *cell, double *below, double *above)
{
    FOR_UNROLLED (k, STORED) {
        const double *q = cell + line_offset(k);
        below[k] = q[-1] + limited_slope(limiter, q - 1, 1) / 2;
        above[k] = q[0] - limited_slope(limiter, q, 1) / 2;
    }
}

/* On entry `edge` holds the state below the face; on return, that below the next row's face. */
INLINE void limit_in_y(limiter_kind limiter, const double *cell, double *edge, double *below,
                       double *above)
{
    FOR_UNROLLED (k, STORED) {
        const double *q = cell + line_offset(k), rise = limited_slope(limiter, q, row_size()) / 2;
        below[k] = edge[line_offset(k)];
        above[k] = q[0] - rise;
        edge[line_offset(k)] = q[0] + rise;
    }
}

INLINE void sweep_muscl(limiter_kind limiter, int axis, const step_plan *plan, face_row row,
                        int first, double *work)
{
    const bool has_layers = steepens_at_side(plan, 0, 0) || steepens_at_side(plan, 0, 1);
    physics law;
    take_physics(plan, &law);
    if (axis == 1) {
        SWEEP_FACES(&law, 1, row, 1, false,
                    limit_in_y(limiter, row.cells + i, work + i, below, above),
                    rusanov_flux(law.parameters, 1, below, above, f))
    } else if (limiter_reach(limiter) == 1 &&
               !((limiter == LIMITER_MC || limiter == LIMITER_SUPERBEE) && has_layers)) {
        SWEEP_FACES(&law, 0, row, 1, false, limit_in_x(limiter, row.cells + i, below, above),
                    rusanov_flux(law.parameters, 0, below, above, f))
    } else {
        store_slopes(limiter, row.cells - 1, work, row.count + 1);
        if (has_layers)
            soften_layers(plan, row.cells - 1, first - 1, work, row.count + 1);
        row.rise = work;
        row.fall = work + 1;
        SWEEP_FACES(&law, 0, row, 1, false, load_edges(&row, 0, 0.5, i, below, above),
                    rusanov_flux(law.parameters, 0, below, above, f))
    }
}

/* `index` is the row's first column along x, and its row number along y. `work` is a row of
 * scratch; along y, it carries the edge states from the call for the row below. */
KERNEL void muscl_fluxes(const step_plan *plan, int axis, const face_row *row, int index,
                         double *work)
{
    if (is_planar() && axis == 1) {
        WITH_LIMITER(is_in_layer(plan, 1, index) ? LIMITER_MINMOD : limiter_of(plan), sweep_muscl,
                     1, plan, *row, index, work)
    } else {
        WITH_LIMITER(limiter_of(plan), sweep_muscl, 0, plan, *row, index, work)
    }
}

#endif
