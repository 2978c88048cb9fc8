/* The implicit equation of every scheme, for the amounts s of one cell:
 *
 *     inertia s = gain r(base + D s) + push
 *
 * U = B + k S(U) is the case inertia : gain = tau : k with no push. Nothing divides by tau, so
 * tau = 0 gives the equilibrium system. */
#ifndef KERNELS_SOURCE_IMPLICIT_EQUATION_H
#define KERNELS_SOURCE_IMPLICIT_EQUATION_H

#include "kernels/source/source.h"

typedef struct {
    cell_vector base;
    double inertia;
    bool backward_euler; /* the gain is `weight` times the identity, and there is no push */
    double weight;
    cell_matrix gain;
    cell_vector push;
} implicit_equation;

/* Completes an equation whose base is set to U = base + k S(U). */
INLINE void pose_backward_euler(const physics *law, double k, implicit_equation *equation)
{
    equation->backward_euler = true;
    equation->inertia = law->tau / (law->tau + k);
    equation->weight = k / (law->tau + k);
}

/* Row k of the gain, times a vector. */
INLINE double apply_gain(const implicit_equation *equation, int k, const double *r)
{
    if (equation->backward_euler)
        return equation->weight * r[k];
    double sum = 0;
    bool started = false;
    FOR_RELAXED (l)
        accumulate(&sum, &started, equation->gain[k][l] * r[l]);
    return sum;
}

/* The right-hand side for residuals r. */
INLINE void implicit_forcing(const implicit_equation *equation, const double *r, double *forcing)
{
    FOR_RELAXED (k) {
        forcing[k] = apply_gain(equation, k, r);
        if (!equation->backward_euler)
            forcing[k] += equation->push[k];
    }
}

/* inertia I - gain g, the equation's derivative by s. */
INLINE void implicit_matrix(const implicit_equation *equation, cell_matrix g, cell_matrix matrix)
{
    FOR_RELAXED (l) {
        cell_vector column;
        FOR_RELAXED (k)
            column[k] = g[k][l];
        FOR_RELAXED (k)
            matrix[k][l] = (k == l ? equation->inertia : 0) - apply_gain(equation, k, column);
    }
}

/* LU factors of a matrix on the relaxed rows and columns. Pivoting swaps by selects, not branches,
 * so that it vectorises. */
typedef struct {
    cell_matrix lu; /* with the diagonal inverted */
    bool swapped[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES];
} relaxed_factors;

INLINE void swap_if(bool condition, double *a, double *b)
{
    const double first = *a, second = *b;
    *a = condition ? second : first;
    *b = condition ? first : second;
}

#define FOR_RELAXED_AFTER(k, pivot)                                                                \
    FOR_RELAXED (k)                                                                                \
        if ((k) > (pivot))

/* Factors f->lu in place. */
INLINE void factor_relaxed(relaxed_factors *f)
{
    FOR_RELAXED (pivot) {
        FOR_RELAXED_AFTER (k, pivot) {
            f->swapped[pivot][k] = fabs(f->lu[k][pivot]) > fabs(f->lu[pivot][pivot]);
            FOR_RELAXED_AFTER (l, pivot - 1)
                swap_if(f->swapped[pivot][k], &f->lu[pivot][l], &f->lu[k][l]);
        }
        f->lu[pivot][pivot] = 1 / f->lu[pivot][pivot];
        FOR_RELAXED_AFTER (k, pivot) {
            f->lu[k][pivot] *= f->lu[pivot][pivot];
            FOR_RELAXED_AFTER (l, pivot)
                f->lu[k][l] -= f->lu[k][pivot] * f->lu[pivot][l];
        }
    }
}

/* Solves in place. */
INLINE void solve_relaxed(const relaxed_factors *f, double *x)
{
    FOR_RELAXED (pivot) {
        FOR_RELAXED_AFTER (k, pivot)
            swap_if(f->swapped[pivot][k], &x[pivot], &x[k]);
        FOR_RELAXED_AFTER (k, pivot)
            x[k] -= f->lu[k][pivot] * x[pivot];
    }
    FOR_VARIABLES (from_end) {
        const int k = variable_count() - 1 - from_end;
        if (!is_relaxed(k))
            continue;
        FOR_RELAXED_AFTER (l, k)
            x[k] -= f->lu[k][l] * x[l];
        x[k] *= f->lu[k][k];
    }
}

#endif
