/* The cells beside a fixed side. */
#ifndef KERNELS_UPWIND_SIDE_LAYERS_H
#define KERNELS_UPWIND_SIDE_LAYERS_H

#include "kernels/limiter.h"

/* mc can hold a jump still in the cells at a fixed side whose state the flow does not meet. Nothing
 * then ties the inflow to that state, and the error stays on every grid. Minmod spreads the jump
 * into a layer that decays within this many cells. */
enum { LAYER_CELLS = 6 };

INLINE bool steepens_at_side(const step_plan *plan, int axis, int side)
{
    return plan->sides[axis][side] == BOUNDARY_FIXED &&
           (limiter_of(plan) == LIMITER_MC || limiter_of(plan) == LIMITER_MC_SMOOTH ||
            limiter_of(plan) == LIMITER_SUPERBEE);
}

INLINE bool is_in_layer(const step_plan *plan, int axis, int index)
{
    return (index < LAYER_CELLS && steepens_at_side(plan, axis, 0)) ||
           (index >= plan->cells[axis] - LAYER_CELLS && steepens_at_side(plan, axis, 1));
}

/* `first` is the column of `cells`. */
static void soften_layers(const step_plan *plan, const double *cells, int first, double *slopes,
                          int count)
{
    const int last_inner = plan->cells[0] - LAYER_CELLS - 1 - first;
    for (int i = 0; i < count; i++) {
        if (first + i >= LAYER_CELLS && i < last_inner)
            i = last_inner;
        else if (is_in_layer(plan, 0, first + i))
            FOR_UNROLLED (k, STORED)
                slopes[line_offset(k) + i] =
                    limited_slope(LIMITER_MINMOD, cells + line_offset(k) + i, 1);
    }
}

#endif
