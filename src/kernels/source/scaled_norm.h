/* What counts as small, for steps and tolerances, in any units. Each variable is first divided by
 * its size in the case. One that is near 0 is then measured by the whole state of its cell. */
#ifndef KERNELS_SOURCE_SCALED_NORM_H
#define KERNELS_SOURCE_SCALED_NORM_H

#include "kernels/cell.h"

/* A variable may grow far beyond its size, as a seed does, without the others growing too. */
static const double largest_state_size = 100;
/* Keeps a size positive. */
static const double least_size = 1e-200;

/* About 1 for the case's largest states. */
INLINE double state_size(const physics *law, const double *u)
{
    double size = 0;
    FOR_VARIABLES (k)
        size += fabs(u[k]) * law->inverse_sizes[k];
    return lesser(size, largest_state_size);
}

/* The amount of a term that is as large as what it moves. */
INLINE double own_size(const physics *law, int term, const double *u)
{
    double sum = 0;
    FOR_VARIABLES (j) {
        const double share = is_among(SHAPE.unit_terms, term) || law->amount_sizes[term] == 0
                                 ? 1
                                 : law->amount_sizes[term] * law->inverse_sizes[j];
        if (is_among(SHAPE.moved[term], j))
            sum += fabs(law->directions[term][j] * share * share * u[j]);
    }
    return sum;
}

/* And the amount that is as large as a state of this size. */
INLINE double felt_size(const physics *law, int term, double size)
{
    return size * law->amount_sizes[term] + least_size;
}

/* What a term's equation tau s = dt r is divided by. It then has no unit, as pivoting needs. */
INLINE double equation_unit(const physics *law, int term, double dt)
{
    if (UNKNOWNS == 1)
        return law->times[term] + dt;
    const double amount = size_or_one(law->amount_sizes[term]),
                 residual = law->residual_sizes[term];
    return law->times[term] * amount + dt * (residual > 0 ? residual : amount);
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
