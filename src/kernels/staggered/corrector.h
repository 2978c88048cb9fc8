/* The half of a staggered step that belongs to the new cells, less the source rule. */
#ifndef KERNELS_STAGGERED_CORRECTOR_H
#define KERNELS_STAGGERED_CORRECTOR_H

#include "kernels/staggered/predictor.h"

/* New cell i lies between old cells i and i + 1 of the lower and (in 2D) the upper row. */
typedef struct {
    physics law;
    double dt, ratio[2];
    old_row lower, upper;
    double *out;
} corrector_row;

INLINE corrector_row corrector_between(const step_plan *plan, const old_row *lower,
                                       const old_row *upper, double *out)
{
    corrector_row row = {
        .law = plan->physics,
        .dt = plan->dt,
        .ratio = {plan->dt * plan->inverse_spacing[0], plan->dt * plan->inverse_spacing[1]},
        .lower = *lower,
        .upper = *upper,
        .out = out};
    row.upper.u = lower->u + row_size(); /* as it is anyway, but this saves a register */
    return row;
}

/* The mean over the old cells around a new one, given those at its lower x. */
INLINE double mean_of_corners(const double *lower, const double *upper)
{
    if (is_planar())
        return ((lower[0] + upper[1]) + (upper[0] + lower[1])) / 4;
    return (lower[0] + lower[1]) / 2;
}

/* B, the new cell before any source acts. */
INLINE void transported_average(const corrector_row *row, ptrdiff_t i, double *base)
{
    FOR_VARIABLES (k) {
        const ptrdiff_t at = line_offset(k) + i;
        const double *lower = row->lower.shares + at, *upper = row->upper.shares + at;
        const double net = is_planar()
                               ? (lower[0] - upper[1]) + (upper[row_size()] - lower[row_size() + 1])
                               : lower[0] - lower[1];
        const double *below = row->lower.u + at, *above = row->upper.u + at;
        /* Rounding the mean first can sustain ramps of a few ulps per cell. Over the many steps of
         * a 1D run they grow into a drift, so there the state is rounded once. */
        base[k] = is_planar() ? mean_of_corners(below, above) + net
                              : below[0] + ((below[1] - below[0]) / 2 + net);
    }
}

INLINE void use_corrector(const corrector_row *row, ptrdiff_t i, const double *u, const double *s)
{
    store_cell(row->out + i, u);
}

#endif
