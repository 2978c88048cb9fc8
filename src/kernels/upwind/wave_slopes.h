/* Slopes that are limited wave by wave where the source is resolved, and variable by variable where
 * it is stiff or the model has no waves. */
#ifndef KERNELS_UPWIND_WAVE_SLOPES_H
#define KERNELS_UPWIND_WAVE_SLOPES_H

#include "kernels/limiter.h"
#include "kernels/upwind/stiffness.h"
#include "kernels/upwind/waves.h"

INLINE void store_wave_slopes(limiter_kind limiter, int axis, const step_plan *plan,
                              const double *cells, double *slopes, int count)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        wave_stencils stencils;
        split_stencil(&law, axis, cells + i, limiter_reach(limiter), stencils);
        FOR_VARIABLES (k) {
            double sum = 0;
            FOR_WAVES (p, axis)
                sum += limited_slope(limiter, &stencils[p][k][STENCIL_REACH], 1);
            slopes[line_offset(k) + i] = sum;
        }
        FOR_RANGE (k, VARIABLES, STORED)
            slopes[line_offset(k) + i] =
                limited_slope(limiter, cells + line_offset(k) + i, axis_stride(axis));
    }
}

KERNEL void wave_slopes(const step_plan *plan, int axis, const double *cells, double *slopes,
                        int count)
{
    FOR_AXES (known)
        if (axis == known && wave_count(known) > 0)
            WITH_LIMITER(limiter_of(plan), store_wave_slopes, known, plan, cells, slopes, count)
}

INLINE void store_plain_slopes(limiter_kind limiter, ptrdiff_t stride, const double *cells,
                               const double *resolution, double *slopes, int count)
{
    for (ptrdiff_t line = 0; line < line_offset(STORED); line += PITCH)
        FOR_LANES (i, count) {
            const double plain = limited_slope(limiter, cells + line + i, stride);
            slopes[line + i] = resolution ? blend(resolution[i], slopes[line + i], plain) : plain;
        }
}

/* With a line of `resolution`, blends them into the slopes that are there. */
KERNEL void plain_slopes(const step_plan *plan, int axis, const double *cells,
                         const double *resolution, double *slopes, int count)
{
    if (has_waves() && UNKNOWNS > 0 && resolution) {
        WITH_LIMITER(limiter_of(plan), store_plain_slopes, axis_stride(axis), cells, resolution,
                     slopes, count)
    } else {
        WITH_LIMITER(limiter_of(plan), store_plain_slopes, axis_stride(axis), cells, NULL, slopes,
                     count)
    }
}

#endif
