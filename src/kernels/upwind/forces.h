/* Stiff friction against a force. The friction follows the depth of its own stage, so the force has
 * to as well, or their balance is of first order. This applies to a law with paths, in the *braked*
 * variables: those that a stiff term moves alone, and that so belong to no invariant. */
#ifndef KERNELS_UPWIND_FORCES_H
#define KERNELS_UPWIND_FORCES_H

#include "kernels/paths.h"

INLINE bool is_braked(int variable)
{
    bool found = false;
    FOR_UNKNOWNS (k)
        found |= SHAPE.moved[k] == 1U << variable;
    return found && has_paths() && SHAPE.coupled < 0;
}

/* Adds `factor` times the force at u: Q, less the products on the slopes of the fields. `ratio` is
 * from time_ratios. */
INLINE void add_force(const physics *law, const double *ratio, const double *const slopes[2],
                      ptrdiff_t i, const double *u, double factor, double *sum)
{
    cell_vector force;
    explicit_source(law->parameters, u, force);
    FOR_VARIABLES (k)
        force[k] *= ratio[TIME_AXIS];
    FOR_AXES (axis) {
        cell_vector ends[2], product = {0};
        FOR_UNROLLED (side, 2) {
            copy_point(u, ends[side]);
            FOR_RANGE (k, VARIABLES, STORED)
                ends[side][k] += (side - 0.5) * slopes[axis][line_offset(k) + i];
            shift_coordinate(axis, (side - 0.5) * law->spacing[axis], ends[side]);
        }
        add_product(law->parameters, axis, u, ends[0], ends[1], product);
        FOR_VARIABLES (k)
            force[k] -= ratio[axis] * product[k];
    }
    FOR_VARIABLES (k)
        sum[k] += factor * force[k];
}

/* Adds to the braked variables of `base` how much the force grows if the others move from `from`
 * to `to`, times `factor`. */
INLINE void update_force(const physics *law, const double *ratio, const double *const slopes[2],
                         ptrdiff_t i, const double *from, const double *to, double factor,
                         double *base)
{
    cell_vector moved, growth = {0};
    if (!has_paths())
        return;
    FOR_UNROLLED (k, COLUMNS)
        moved[k] = k < VARIABLES && is_braked(k) ? from[k] : to[k];
    add_force(law, ratio, slopes, i, moved, factor, growth);
    add_force(law, ratio, slopes, i, from, -factor, growth);
    FOR_VARIABLES (k)
        if (is_braked(k))
            base[k] += growth[k];
}

#endif
