/* The limited slopes, as their definitions read. */
#ifndef VERIFY_PLAIN_LIMITERS_H
#define VERIFY_PLAIN_LIMITERS_H

#include <math.h>

typedef enum {
    PLAIN_MINMOD,
    PLAIN_MC,
    PLAIN_MC_SMOOTH,
    PLAIN_UNO,
    PLAIN_UNLIMITED,
    PLAIN_SUPERBEE,
    PLAIN_SHARP,
    PLAIN_LIMITERS
} plain_limiter;

static const char *const plain_limiter_names[PLAIN_LIMITERS] = {
    "minmod", "mc", "mc-smooth", "uno", "none", "superbee", "sharp"};

static inline double plain_minmod(double a, double b)
{
    return a * b <= 0 ? 0 : fabs(a) < fabs(b) ? a : b;
}

/* The larger third difference at the faces of q[2]. */
static inline double plain_third_difference(const double q[5])
{
    return fmax(fabs(q[4] - 3 * q[3] + 3 * q[2] - q[1]), fabs(q[3] - 3 * q[2] + 3 * q[1] - q[0]));
}

/* From mc-smooth at the weight 0 to sharp at 1. */
static inline double plain_steepened_slope(const double q[5], double weight)
{
    const double f = q[3] - q[2], b = q[2] - q[1], c = (f + b) / 2, t = plain_third_difference(q);
    const double k = fmax(0, fabs(f - b) - 2 * t);
    const double extra =
        fmax(0, 3 * t - (fabs(q[1] - q[0]) + fabs(b) + fabs(f) + fabs(q[4] - q[3])));
    return (c < 0 ? -1 : 1) * fmin(fabs(c) + weight * extra, 2 * fmax(fabs(plain_minmod(f, b)), k));
}

/* The slope at q[2], per cell. */
static inline double plain_slope(plain_limiter limiter, const double q[5])
{
    const double f = q[3] - q[2], b = q[2] - q[1], c = (f + b) / 2;
    const double before = q[2] - 2 * q[1] + q[0], here = f - b, after = q[4] - 2 * q[3] + q[2];
    switch (limiter) {
    case PLAIN_MINMOD:
        return plain_minmod(f, b);
    case PLAIN_MC:
        return plain_minmod(2 * plain_minmod(f, b), c);
    case PLAIN_MC_SMOOTH:
        return plain_steepened_slope(q, 0);
    case PLAIN_SHARP:
        return plain_steepened_slope(q, 1);
    case PLAIN_UNO:
        return plain_minmod(f - plain_minmod(here, after) / 2, b + plain_minmod(here, before) / 2);
    case PLAIN_SUPERBEE: {
        const double one = plain_minmod(2 * f, b), other = plain_minmod(f, 2 * b);
        return fabs(one) > fabs(other) ? one : other;
    }
    default:
        return c;
    }
}

#endif
