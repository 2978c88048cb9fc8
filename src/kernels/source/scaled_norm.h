/* What counts as small, for steps and tolerances. A variable is measured by the whole state, as one
 * that is near 0 has no size of its own; but variables have units, so never by more than its cap.
 */
#ifndef KERNELS_SOURCE_SCALED_NORM_H
#define KERNELS_SOURCE_SCALED_NORM_H

#include "kernels/cell.h"

INLINE double state_size(const double *u)
{
    double size = 1e-200;
    FOR_VARIABLES (k)
        size += fabs(u[k]);
    return size;
}

/* Of what a term moves. */
INLINE double own_size(const physics *law, int term, const double *u)
{
    double sum = 0;
    FOR_VARIABLES (j)
        if (is_among(SHAPE.moved[term], j))
            sum += fabs(law->directions[term][j] * u[j]);
    return sum;
}

/* The state's size, as far as it bears on a term. */
INLINE double felt_size(const physics *law, int term, double size)
{
    double cap = 0;
    FOR_VARIABLES (j)
        if (is_among(SHAPE.moved[term], j))
            cap = greater(cap, law->size_caps[j]);
    return lesser(size, cap);
}

/* A norm for amounts, in the units of the first. */
typedef struct {
    double size;
    amounts weights;
} scaled_norm;

INLINE void make_norm(const double *sizes, scaled_norm *g)
{
    g->size = sizes[0];
    FOR_UNKNOWNS (k)
        g->weights[k] = k == 0 ? 1 : sizes[0] / sizes[k];
}

INLINE double measure(const scaled_norm *g, const double *s)
{
    double sum = 0;
    FOR_UNKNOWNS (k)
        sum += g->weights[k] * fabs(s[k]);
    return sum;
}

#endif
