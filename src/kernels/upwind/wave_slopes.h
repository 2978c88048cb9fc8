/* Slopes that are limited wave by wave where the source is resolved, and variable by variable where
 * it is stiff or the model has no waves. */
#ifndef KERNELS_UPWIND_WAVE_SLOPES_H
#define KERNELS_UPWIND_WAVE_SLOPES_H

#include "kernels/upwind/shock_slopes.h"
#include "kernels/upwind/side_layers.h"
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
    if (wave_count(axis) == 0)
        return;
    WITH_LIMITER(limiter_of(plan), store_wave_slopes, axis, cells, *stencil, slopes, count)
    if (limiter_of(plan) == LIMITER_SUPERBEE && !KNOWN.has_linear_flux)
        calm_shocks(axis, *stencil, slopes, count);
}

KERNEL void wave_slopes(const step_plan *plan, int axis, const double *cells,
                        const wave_stencil *stencil, double *slopes, int count)
{
    WITH_AXIS(axis, limit_wave_slopes, plan, cells, stencil, slopes, count);
}

/* With `sharp`, a cell takes mc-smooth variable by variable up to this roughness, and goes wave by
 * wave from twice that. */
static const double calm_roughness = 5e-5;

INLINE bool spares_calm_cells(const step_plan *plan, int axis)
{
    return limiter_of(plan) == LIMITER_SHARP && wave_count(axis) > 0 && !has_primitives();
}

INLINE void store_sharp_slopes(int axis, wave_stencil stencil, const double *roughness,
                               const double *resolution, double *slopes, int count)
{
    if (wave_count(axis) == 0)
        return;
    FOR_LANES (i, count) {
        const double rough = ramp_from(calm_roughness, roughness[i]);
        const double share = UNKNOWNS > 0 ? rough * resolution[i] : rough;
        cell_vector sum = {0};
        FOR_WAVES (p, axis) {
            const double weight =
                KNOWN.has_linear_flux ? 1 : freedom_to_steepen(axis, &stencil, p, i);
            FOR_VARIABLES (k) {
                const ptrdiff_t at = p * row_size() + line_offset(k) + i;
                const cell_jumps jumps = {stencil.faces[0][at], stencil.faces[1][at],
                                          stencil.faces[2][at], stencil.faces[3][at]};
                sum[k] += smooth_slope(jumps, weight * steepening(jumps));
            }
        }
        /* Adding 0 times the sum keeps GCC from moving its loads under blend's condition, where
         * they would need the masks that SSE2 lacks. */
        FOR_VARIABLES (k)
            slopes[line_offset(k) + i] =
                blend(share + 0 * sum[k], sum[k], slopes[line_offset(k) + i]);
    }
}

/* Blends the slopes of `sharp` into the plain ones of a run of cells. */
KERNEL void sharpen_slopes(int axis, const wave_stencil *stencil, const double *roughness,
                           const double *resolution, double *slopes, int count)
{
    WITH_AXIS(axis, store_sharp_slopes, *stencil, roughness, resolution, slopes, count);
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

/* Limits variable by variable. Given a line of `resolution`, blends the result into `slopes`. */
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

/* Puts minmod's slopes in the layers at fixed sides. `cells` starts in column `left` of row j. */
static void soften_slopes(const step_plan *plan, int axis, const double *cells, int left, int j,
                          double *slopes, int count)
{
    if (axis == 0 && (steepens_at_side(plan, 0, 0) || steepens_at_side(plan, 0, 1)))
        soften_layers(plan, cells, left, slopes, count);
    if (is_planar() && axis == 1 && is_in_layer(plan, 1, j))
        store_plain_slopes(LIMITER_MINMOD, row_size(), cells, NULL, slopes, count);
}

/* The points at a cell's lower and upper face. */
INLINE void find_edges(const physics *law, int axis, const double *u, const double *slope,
                       double *lower, double *upper)
{
    FOR_UNROLLED (k, COLUMNS) {
        lower[k] = k < STORED ? u[k] - slope[line_offset(k)] / 2 : u[k];
        upper[k] = k < STORED ? u[k] + slope[line_offset(k)] / 2 : u[k];
    }
    shift_coordinate(axis, -law->spacing[axis] / 2, lower);
    shift_coordinate(axis, law->spacing[axis] / 2, upper);
}

INLINE void shift_residuals(const physics *law, const double *from, const double *to, double *shift)
{
    amounts before;
    residuals_at(law, from, before);
    residuals_at(law, to, shift);
    FOR_UNKNOWNS (k)
        shift[k] -= before[k];
}

INLINE void store_relaxed_slopes(int axis, const step_plan *plan, const double *cells,
                                 const double *resolution, double *slopes, int count)
{
    const double dt = plan->dt;
    physics law;
    take_physics(plan, &law);
    uncouple(&law);
    FOR_LANES (i, count) {
        cell_vector u, lower, upper, added;
        amounts shift, in_data;
        term_rows dr;
        load_point(cells + i, u);
        find_edges(&law, axis, u, slopes + i, lower, upper);
        shift_residuals(&law, lower, upper, shift);
        load_point(cells + i - axis_stride(axis), lower);
        load_point(cells + i + axis_stride(axis), upper);
        shift_residuals(&law, lower, upper, in_data);
        FOR_UNKNOWNS (k)
            shift[k] -= minmod(shift[k], in_data[k] / 2);
        aim_source(&law, u);
        residual_jacobian(&law, u, dr);
        undo_shift(&law, dt, dr, shift, added);
        FOR_VARIABLES (k) {
            const double *q = cells + line_offset(k) + i, slope = slopes[line_offset(k) + i];
            const double most =
                fabs(q[axis_stride(axis)] - q[0]) + fabs(q[0] - q[-axis_stride(axis)]);
            const double relaxed = slope + clamp_size(added[k], most);
            slopes[line_offset(k) + i] =
                wave_count(axis) > 0 ? blend(resolution[i], slope, relaxed) : relaxed;
        }
    }
}

/* Where a variable and its flux are limited differently, the slope departs from equilibrium by more
 * than the data do, which amplifies short waves. This lets the source remove that excess. */
KERNEL void relax_slopes(const step_plan *plan, int axis, const double *cells,
                         const double *resolution, double *slopes, int count)
{
    WITH_AXIS(axis, store_relaxed_slopes, plan, cells, resolution, slopes, count);
}

#endif
