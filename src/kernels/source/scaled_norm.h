/* The sizes against which Newton's steps and tolerances are measured, so that units do not matter.
 * Each variable is divided by its typical size in the case. A variable that is near 0 in a cell is
 * measured against the whole state of that cell. */
#ifndef KERNELS_SOURCE_SCALED_NORM_H
#define KERNELS_SOURCE_SCALED_NORM_H

#include "kernels/cell.h"

/* A cap on state_size. One variable may grow far beyond its typical size, as an instability's seed
 * does, and that must not loosen the tolerances of the others. */
static const double largest_state_size = 100;
/* Keeps a size positive. */
static const double least_size = 1e-200;

/* The size of a state, without units: about 1 for the case's largest states. */
INLINE double state_size(const physics *law, const double *u)
{
    double size = 0;
    FOR_VARIABLES (k)
        size += fabs(u[k]) * law->inverse_sizes[k];
    return lesser(size, largest_state_size);
}

/* The size of the variables that a term moves, expressed as an amount of that term. */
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

/* The amount of a term that corresponds to a state_size of `size`. */
INLINE double felt_size(const physics *law, int term, double size)
{
    return size * law->amount_sizes[term] + least_size;
}

/* The divisor that makes a term's equation, tau s = dt r, free of units. Pivoting compares rows,
 * and so needs that. */
INLINE double equation_unit(const physics *law, int term, double dt)
{
    if (UNKNOWNS == 1)
        return law->times[term] + dt;
    return law->times[term] * law->amount_units[term] + dt * law->residual_units[term];
}

/* A weighted 1-norm of amounts, in the units of the first amount. `size` is that amount's scale. */
typedef struct {
    double size;
    amounts weights;
} scaled_norm;

INLINE void make_norm(const double *sizes, scaled_norm *norm)
{
    norm->size = sizes[0];
    FOR_UNKNOWNS (k)
        norm->weights[k] = k == 0 ? 1 : sizes[0] / sizes[k];
}

INLINE double measure(const scaled_norm *norm, const double *s)
{
    double sum = 0;
    FOR_UNKNOWNS (k)
        sum += norm->weights[k] * fabs(s[k]);
    return sum;
}

#endif
