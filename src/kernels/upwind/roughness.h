/* Where the data are rough. Few cells are, so hancock does its costly work in those alone: the
 * shock sensor, and with the limiter `sharp` the splitting into waves.
 *
 * Vector loops take LANES cells at a time, and so also some that are not rough. Those must come out
 * as if they had been passed over, since another tile may group them otherwise. */
#ifndef KERNELS_UPWIND_ROUGHNESS_H
#define KERNELS_UPWIND_ROUGHNESS_H

#include "kernels/limiter.h"
#include "kernels/lines.h"

/* Bit n stands for LANES cells of a row, from cell n LANES on. */
typedef unsigned long long lane_groups;

typedef struct {
    int first, count;
} cell_run;

INLINE lane_groups all_groups(int count)
{
    return ((lane_groups)1 << (count + LANES - 1) / LANES) - 1;
}

/* Takes the first run of neighbouring groups out of a set that is not empty. */
INLINE cell_run take_run(lane_groups *groups)
{
    const int first = __builtin_ctzll(*groups), count = __builtin_ctzll(~(*groups >> first));
    *groups &= *groups + ((lane_groups)1 << first);
    return (cell_run){first * LANES, count * LANES};
}

#define ONE_GROUP(n)                                                                               \
    1LL << (n), 1LL << (n), 1LL << (n), 1LL << (n), 1LL << (n), 1LL << (n), 1LL << (n), 1LL << (n)
#define FOUR_GROUPS(n) ONE_GROUP(n), ONE_GROUP((n) + 1), ONE_GROUP((n) + 2), ONE_GROUP((n) + 3)
#define TWENTY_GROUPS(n)                                                                           \
    FOUR_GROUPS(n), FOUR_GROUPS((n) + 4), FOUR_GROUPS((n) + 8), FOUR_GROUPS((n) + 12),             \
        FOUR_GROUPS((n) + 16)
/* A table vectorises better than a shift. */
static _Alignas(64) const lane_groups group_of_cell[] = {TWENTY_GROUPS(0), TWENTY_GROUPS(20)};
_Static_assert(LANES == 8 && PITCH <= 40 * LANES, "group_of_cell has to cover a row");

/* The group of cell i if `excess` is positive, and none if it is 0 or less. It goes by bits, since
 * with SSE2 GCC does not vectorise a choice of integers by a comparison of doubles. */
INLINE lane_groups group_if(double excess, ptrdiff_t i)
{
    const double positive = excess + fabs(excess);
    return group_of_cell[i] & -(-bits_of(&positive) >> 63);
}

INLINE lane_groups groups_above(const double *values, double least, int count)
{
    lane_groups groups = 0;
    FOR_LANES (i, count)
        groups |= group_if(values[i] - least, i);
    return groups;
}

/* 0 up to `start` and for a NaN, and 1 from twice `start` on. */
INLINE double ramp_from(double start, double value)
{
    return lesser(greater((value - start) * (1 / start), 0), 1);
}

INLINE void store_roughness(int axis, const step_plan *plan, const double *cells, double *out,
                            double *slopes, int count)
{
    cell_vector weights;
    FOR_VARIABLES (k)
        weights[k] = plan->law->sizes.inverses[k] > 0 ? plan->law->sizes.inverses[k] : 1;
    FOR_LANES (i, count) {
        double most = 0;
        FOR_UNROLLED (k, STORED) {
            const cell_jumps jumps = jumps_around(cells + line_offset(k) + i, axis_stride(axis));
            if (slopes)
                slopes[line_offset(k) + i] = smooth_slope(jumps, 0);
            if (k < VARIABLES)
                most = k == 0 ? weights[k] * third_difference(jumps)
                              : greater(most, weights[k] * third_difference(jumps));
        }
        out[i] = most;
    }
}

/* A cell's *roughness* along an axis is the largest third difference of a variable at its two
 * faces, over that variable's size in the case. `slopes` gets those of mc-smooth, which share most
 * of the work, unless it is NULL. */
KERNEL void measure_roughness(const step_plan *plan, int axis, const double *cells, double *out,
                              double *slopes, int count)
{
    if (slopes)
        WITH_AXIS(axis, store_roughness, plan, cells, out, slopes, count);
    else
        WITH_AXIS(axis, store_roughness, plan, cells, out, NULL, count);
}

#endif
