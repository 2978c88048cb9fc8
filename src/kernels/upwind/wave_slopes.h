/* Slopes that are limited wave by wave where the source is resolved, and variable by variable where
 * it is stiff or the model has no waves. */
#ifndef KERNELS_UPWIND_WAVE_SLOPES_H
#define KERNELS_UPWIND_WAVE_SLOPES_H

#include "kernels/limiter.h"
#include "kernels/upwind/stiffness.h"
#include "kernels/upwind/waves.h"

INLINE void store_wave_slopes(limiter_kind limiter, int axis, const double *cells,
                              wave_stencil stencil, double *slopes, int count)
{
    for (ptrdiff_t line = 0; line < line_offset(VARIABLES); line += PITCH)
        FOR_LANES (i, count) {
            double sum = 0, q[STENCIL_FACES + 1];
            FOR_WAVES (p, axis) {
                load_wave_profile(&stencil, p * row_size() + line + i, limiter_reach(limiter), q);
                sum += limited_slope(limiter, q + 2, 1);
            }
            slopes[line + i] = sum;
        }
    for (ptrdiff_t line = line_offset(VARIABLES); line < line_offset(STORED); line += PITCH)
        FOR_LANES (i, count)
            slopes[line + i] = limited_slope(limiter, cells + line + i, axis_stride(axis));
}

INLINE void limit_wave_slopes(int axis, const step_plan *plan, const double *cells,
                              const wave_stencil *stencil, double *slopes, int count)
{
    if (wave_count(axis) > 0)
        WITH_LIMITER(limiter_of(plan), store_wave_slopes, axis, cells, *stencil, slopes, count)
}

KERNEL void wave_slopes(const step_plan *plan, int axis, const double *cells,
                        const wave_stencil *stencil, double *slopes, int count)
{
    WITH_AXIS(axis, limit_wave_slopes, plan, cells, stencil, slopes, count);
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
