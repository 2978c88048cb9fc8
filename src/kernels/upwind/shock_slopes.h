/* Turns superbee into mc, and sharp into mc-smooth, for a wave that is in a shock. A shock keeps
 * itself sharp, and steepening would triple the ripples that it sheds, which no grid reduces. */
#ifndef KERNELS_UPWIND_SHOCK_SLOPES_H
#define KERNELS_UPWIND_SHOCK_SLOPES_H

#include "kernels/source/small_matrix.h"
#include "kernels/upwind/waves.h"

/* A wave counts as a shock once its speed drops across a cell by this share of the fastest speed.
 * The slope is wholly mc's from twice that. */
static const double shock_compression = 0.005;

INLINE double speed_drop(int axis, const wave_stencil *stencil, int p, ptrdiff_t i)
{
    const ptrdiff_t at = speed_offset(axis, p) + i;
    return stencil->faces[1][at] - stencil->faces[2][at];
}

INLINE double least_shock_drop(int axis, const wave_stencil *stencil, ptrdiff_t i)
{
    double fastest = 0;
    FOR_WAVES (p, axis) {
        const ptrdiff_t at = speed_offset(axis, p) + i;
        const double size = fabs(stencil->faces[1][at] + stencil->faces[2][at]);
        fastest = p == 0 ? size : greater(fastest, size);
    }
    return shock_compression / 2 * fastest;
}

/* For sharp: 1 less how far wave p is in a shock, its own or another's. The mean drop of all waves
 * is 0 at a contact. */
INLINE double freedom_to_steepen(int axis, const wave_stencil *stencil, int p, ptrdiff_t i)
{
    double sum = 0;
    FOR_WAVES (q, axis)
        sum += speed_drop(axis, stencil, q, i);
    const double drop = greater(speed_drop(axis, stencil, p, i), sum * (1. / wave_count(axis)));
    const double scale = 1 / (least_shock_drop(axis, stencil, i) + tiny_pivot);
    return lesser(greater(2 - scale * drop, 0), 1);
}

static void calm_cell(int axis, const wave_stencil *stencil, ptrdiff_t i, double *slopes)
{
    const double least = least_shock_drop(axis, stencil, i);
    for (int p = 0; p < wave_count(axis); p++) {
        const double drop = speed_drop(axis, stencil, p, i);
        if (!(drop > least))
            continue;
        const double share = drop < 2 * least ? drop / least - 1 : 1;
        FOR_VARIABLES (k) {
            double q[STENCIL_FACES + 1];
            load_wave_profile(stencil, p * row_size() + line_offset(k) + i, 1, q);
            slopes[line_offset(k) + i] += share * (limited_slope(LIMITER_MC, q + 2, 1) -
                                                   limited_slope(LIMITER_SUPERBEE, q + 2, 1));
        }
    }
}

/* Few cells are in shocks, so a vector loop only looks for them. */
INLINE void calm_shocks(int axis, wave_stencil stencil, double *slopes, int count)
{
    _Alignas(64) double excess[PITCH];
    FOR_LANES (i, count) {
        double most = 0;
        FOR_WAVES (p, axis) {
            const double drop = speed_drop(axis, &stencil, p, i);
            most = p == 0 ? drop : greater(most, drop);
        }
        excess[i] = most - least_shock_drop(axis, &stencil, i);
    }
    for (int first = 0; first < count; first += LANES) {
        if (!is_any_positive(excess + first, LANES))
            continue;
        for (int i = first; i < first + LANES && i < count; i++)
            if (excess[i] > 0)
                calm_cell(axis, &stencil, i, slopes);
    }
}

#endif
