/* Limited slopes, per cell width, from f = q[i+1] - q[i], b = q[i] - q[i-1], c = (f + b)/2 and
 * D[i] = f - b:
 *
 *     minmod      mm(f, b)
 *     mc          mm(2 mm(f, b), c)
 *     mc-smooth   sign(c) min(|c|, 2 max(|mm(f, b)|, K)),
 *                 K = max(0, |D[i]| - 2 max(|D[i+1] - D[i]|, |D[i] - D[i-1]|))
 *     uno         mm(f - mm(D[i], D[i+1])/2, b + mm(D[i], D[i-1])/2)
 *     superbee    the larger of mm(2 f, b) and mm(f, 2 b)
 *     sharp       mc-smooth, with |c| + B in place of |c|,
 *                 B = max(0, 3 T - the sum of the four nearest |jumps|),
 *                 T = max(|D[i+1] - D[i]|, |D[i] - D[i-1]|)
 *     none        c
 *
 * K is positive only where the curvature varies slowly, so mc-smooth is mc at a jump and keeps the
 * central slope at a smooth extremum. B is 0 on resolved data. At a jump it lets the slope rise to
 * 2 mm(f, b), the bound of Chiapolino, Saurel and Nkonga (2017). */
#ifndef KERNELS_LIMITER_H
#define KERNELS_LIMITER_H

#include "kernels/cell.h"

enum { MAX_REACH = 2 };

/* This is a compile-time constant in kernels that are compiled for one limiter. */
INLINE limiter_kind limiter_of(const step_plan *plan)
{
    return RFV_SHAPE_LIMITER == EVERY_KIND ? plan->limiter : (limiter_kind)RFV_SHAPE_LIMITER;
}

/* How many neighbours a slope reads on each side. */
INLINE int limiter_reach(limiter_kind limiter)
{
    return limiter == LIMITER_UNO || limiter == LIMITER_MC_SMOOTH || limiter == LIMITER_SHARP ? 2
                                                                                              : 1;
}

/* The jumps at the four faces around a cell. */
typedef struct {
    double far_behind, behind, ahead, far_ahead;
} cell_jumps;

/* Those of q[0], whose neighbours are `stride` apart. */
INLINE cell_jumps jumps_around(const double *q, ptrdiff_t stride)
{
    return (cell_jumps){q[-stride] - q[-2 * stride], q[0] - q[-stride], q[stride] - q[0],
                        q[2 * stride] - q[stride]};
}

/* T */
INLINE double third_difference(cell_jumps d)
{
    return greater(fabs((d.far_ahead + d.behind) - 2 * d.ahead),
                   fabs((d.far_behind + d.ahead) - 2 * d.behind));
}

/* The slope of mc-smooth, with |c| + `extra` in place of |c|. */
INLINE double smooth_slope(cell_jumps d, double extra)
{
    /* 2 |mm(f, b)| is max(|f + b|, |f - b|) - |f - b|. That needs no comparison with 0, which GCC
     * would turn into slow mask logic. */
    const double rise = d.ahead + d.behind, bend = fabs(d.ahead - d.behind);
    const double bound =
        greater(greater(fabs(rise), bend) - bend, 2 * bend - 4 * third_difference(d));
    return copysign(lesser(fabs(rise) / 2 + extra, bound), rise);
}

/* B. The factor has a narrow window: at 2.5 jumps are hardly sharper than with mc, and at 4 the
 * ripples behind Shu and Osher's shock grow. */
INLINE double steepening(cell_jumps d)
{
    const double sum = (fabs(d.far_behind) + fabs(d.far_ahead)) + (fabs(d.behind) + fabs(d.ahead));
    return greater(3 * third_difference(d), sum) - sum;
}

/* The slope at q[0], whose neighbours are `stride` apart. */
INLINE double limited_slope(limiter_kind limiter, const double *q, ptrdiff_t stride)
{
    const double f = q[stride] - q[0], b = q[0] - q[-stride];
    switch (limiter) {
    case LIMITER_MINMOD:
        return minmod(f, b);
    case LIMITER_MC: {
        /* The central slope, clamped to the interval between 0 and 2 mm(f, b). */
        const double lowest = lesser(2 * greater(f, b), 0), highest = greater(2 * lesser(f, b), 0);
        return greater(lesser((f + b) / 2, highest), lowest);
    }
    case LIMITER_MC_SMOOTH:
        return smooth_slope(jumps_around(q, stride), 0);
    case LIMITER_SHARP:
        return smooth_slope(jumps_around(q, stride), steepening(jumps_around(q, stride)));
    case LIMITER_UNO: {
        const double ahead = (q[2 * stride] - q[stride]) - f;
        const double behind = b - (q[-stride] - q[-2 * stride]);
        return minmod(f - minmod(f - b, ahead) / 2, b + minmod(f - b, behind) / 2);
    }
    case LIMITER_SUPERBEE: {
        const double low = lesser(f, b), high = greater(f, b);
        return greater(lesser(high, 2 * low), lesser(greater(low, 2 * high), 0));
    }
    default:
        return (f + b) / 2;
    }
}

/* Calls an inline function with the limiter as a constant first argument. */
#define WITH_LIMITER(limiter, function, ...)                                                       \
    switch (limiter) {                                                                             \
    case LIMITER_MINMOD:                                                                           \
        function(LIMITER_MINMOD, __VA_ARGS__);                                                     \
        break;                                                                                     \
    case LIMITER_MC:                                                                               \
        function(LIMITER_MC, __VA_ARGS__);                                                         \
        break;                                                                                     \
    case LIMITER_MC_SMOOTH:                                                                        \
        function(LIMITER_MC_SMOOTH, __VA_ARGS__);                                                  \
        break;                                                                                     \
    case LIMITER_UNO:                                                                              \
        function(LIMITER_UNO, __VA_ARGS__);                                                        \
        break;                                                                                     \
    case LIMITER_SUPERBEE:                                                                         \
        function(LIMITER_SUPERBEE, __VA_ARGS__);                                                   \
        break;                                                                                     \
    case LIMITER_SHARP:                                                                            \
        function(LIMITER_SHARP, __VA_ARGS__);                                                      \
        break;                                                                                     \
    default:                                                                                       \
        function(LIMITER_NONE, __VA_ARGS__);                                                       \
    }

#endif
