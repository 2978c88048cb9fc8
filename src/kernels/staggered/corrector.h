/* The corrector of a staggered step, which builds the new cells. Each scheme adds its source
 * rule. */
#ifndef KERNELS_STAGGERED_CORRECTOR_H
#define KERNELS_STAGGERED_CORRECTOR_H

#include "kernels/staggered/predictor.h"

/* A row of new cells. Cell i lies between old cells i and i + 1 of the lower and (in 2D) the upper
 * row. */
typedef struct {
    const old_row *lower, *upper;
    double *out;
    const double *places; /* a row with their fields and coordinates */
    double delay;         /* from the time of that row to theirs */
    int count;
    fallback_notes notes;
} new_row;

typedef struct {
    physics law;
    double dt, ratio[2], delay;
    old_row lower, upper;
    double *out;
    const double *places;
} corrector_row;

INLINE void start_corrector(const step_plan *plan, const new_row *cells, corrector_row *row)
{
    take_physics(plan, &row->law);
    row->dt = plan->dt;
    FOR_AXES (axis)
        row->ratio[axis] = plan->dt * plan->inverse_spacing[axis];
    row->delay = cells->delay;
    row->lower = *cells->lower;
    row->upper = *cells->upper;
    row->upper.u = row->lower.u + row_size(); /* it is there anyway; saying so saves a register */
    row->out = cells->out;
    row->places = cells->places;
}

/* The mean over the old cells that a new one overlaps. The pointers are to those on its left. */
INLINE double mean_of_corners(const double *lower, const double *upper)
{
    if (is_planar())
        return ((lower[0] + upper[1]) + (upper[0] + lower[1])) / 4;
    return (lower[0] + lower[1]) / 2;
}

INLINE double mean_gain(const corrector_row *row, ptrdiff_t i, int k)
{
    const ptrdiff_t at = gain_offset() + line_offset(k) + i;
    return has_source() ? mean_of_corners(row->lower.shares + at, row->upper.shares + at) : 0;
}

/* Adds `factor` times dt/dx J + dt/dy J, each a mean over the pairs of old cells around a new one.
 * The pointers are to the points on its left. */
INLINE void add_products(const corrector_row *row, const double *lower, const double *upper,
                         double factor, double *sum)
{
    FOR_UNROLLED (axis, LAW.product ? AXES : 0) {
        cell_vector products = {0};
        FOR_UNROLLED (pair, AXES) {
            cell_vector from, to;
            load_point(axis ? lower + pair : pair ? upper : lower, from);
            load_point(axis ? upper + pair : pair ? upper + 1 : lower + 1, to);
            FOR_RANGE (k, STORED, COLUMNS) /* these jump at the ends of a periodic axis */
                to[k] = from[k];
            shift_coordinate(axis, row->law.spacing[axis], to);
            add_straight_path(row->law.parameters, axis, from, to, products);
        }
        FOR_VARIABLES (k)
            sum[k] += factor * row->ratio[axis] / AXES * products[k];
    }
}

/* Takes the source's directions for new cell i, whose point B is `base`. */
INLINE void aim_corrector(corrector_row *row, ptrdiff_t i, const double *base)
{
    cell_vector middle;
    copy_point(base, middle);
    shift_coordinate(TIME_AXIS, -row->dt / 2, middle);
    FOR_UNROLLED (k, VARYING > 0 ? VARIABLES : 0)
        middle[k] = mean_of_corners(row->lower.predicted + line_offset(k) + i,
                                    row->upper.predicted + line_offset(k) + i);
    aim_source(&row->law, middle);
}

/* The point B, the new cell before the stiff source acts. */
INLINE void transported_average(const corrector_row *row, ptrdiff_t i, double *base)
{
    FOR_VARIABLES (k) {
        const ptrdiff_t at = line_offset(k) + i;
        const double *lower = row->lower.shares + at, *upper = row->upper.shares + at;
        const double net =
            mean_gain(row, i, k) +
            (is_planar() ? (lower[0] - upper[1]) + (upper[row_size()] - lower[row_size() + 1])
                         : lower[0] - lower[1]);
        const double *below = row->lower.u + at, *above = row->upper.u + at;
        /* Rounding the mean first can sustain ramps of a few ulps per cell. Over the many steps of
         * a 1D run they grow into a drift, so there the state is rounded once. */
        base[k] = is_planar() ? mean_of_corners(below, above) + net
                              : below[0] + ((below[1] - below[0]) / 2 + net);
    }
    add_products(row, row->lower.predicted + i, row->upper.predicted + i, -1, base);
    load_columns(row->places + i, VARIABLES, base);
    shift_coordinate(TIME_AXIS, row->delay, base);
}

INLINE void use_corrector(const corrector_row *row, ptrdiff_t i, const double *u, const double *s)
{
    store_cell(row->out + i, u);
}

#endif
