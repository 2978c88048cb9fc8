/* Numbers that remember the terms that they were summed from, to tell a sum that cancels from one
 * that is only small. The constants of formulas are rounded, so 4/9 + 4*(1/9) + 4*(1/36) - 1 has to
 * cancel. But 1e9 + 1e-20 - 1e9 must not: a whole term would be lost. */
#ifndef NUMERICS_TRACKED_H
#define NUMERICS_TRACKED_H

#include <math.h>

#ifdef __SIZEOF_FLOAT128__
typedef __float128 quadruple;
#else
typedef long double quadruple;
#endif

typedef struct {
    quadruple value;
    double size;  /* the sum of its terms' magnitudes */
    double least; /* and the least of them */
} tracked;

static inline tracked track(double value)
{
    return (tracked){value, fabs(value), fabs(value)};
}

static inline double magnitude_of(tracked a)
{
    return fabs((double)a.value);
}

/* 1e-13 allows for some hundred roundings of a double, and 1e-30 for those of a quadruple. */
static inline tracked tracked_sum(tracked a, tracked b)
{
    if (a.value == 0 || b.value == 0)
        return a.value == 0 ? b : a;
    const tracked sum = {a.value + b.value, a.size + b.size, fmin(a.least, b.least)};
    if (magnitude_of(sum) > fmin(1e-13 * sum.size, 1e-3 * sum.least))
        return sum;
    return sum.least > 1e-30 * sum.size ? track(0) : (tracked){sum.least, sum.size, sum.least};
}

static inline tracked tracked_product(tracked a, tracked b)
{
    return (tracked){a.value * b.value,
                     magnitude_of(a) * b.size + (a.size - magnitude_of(a)) * magnitude_of(b),
                     a.least * b.least};
}

static inline tracked tracked_quotient(tracked a, tracked b)
{
    const double inverse = 1 / magnitude_of(b);
    tracked quotient = tracked_product(a, (tracked){1 / b.value, b.size * inverse * inverse, 1});
    quotient.least = magnitude_of(quotient);
    return quotient;
}

#endif
