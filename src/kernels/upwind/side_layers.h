/* The cells beside a fixed side. */
#ifndef KERNELS_UPWIND_SIDE_LAYERS_H
#define KERNELS_UPWIND_SIDE_LAYERS_H

#include "kernels/limiter.h"

/* If the flow does not match a fixed side's state, mc can hold the jump still in the cells beside
 * it. Nothing then ties the inflow to that state, and the error stays on every grid. So this many
 * cells use minmod, which spreads the jump into a layer that decays within them. */
enum { LAYER_CELLS = 6 };

INLINE bool steepens_at_side(const step_plan *plan, int axis, int side)
{
    return plan->sides[axis][side] == BOUNDARY_FIXED &&
           (limiter_of(plan) == LIMITER_MC || limiter_of(plan) == LIMITER_MC_SMOOTH ||
            limiter_of(plan) == LIMITER_SUPERBEE || limiter_of(plan) == LIMITER_SHARP);
}

INLINE bool is_in_layer(const step_plan *plan, int axis, int index)
{
    return (index < LAYER_CELLS && steepens_at_side(plan, axis, 0)) ||
           (index >= plan->cells[axis] - LAYER_CELLS && steepens_at_side(plan, axis, 1));
}

/* Gives minmod's slopes to the cells of a row that lie in a layer. The row starts at column
 * `first`. */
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
