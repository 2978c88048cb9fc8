/* Matrices with a row and a column for each unknown. Nothing here branches, so it vectorises.
 * All are made from the source's Jacobian, and so are diagonal if that is. */
#ifndef KERNELS_SOURCE_SMALL_MATRIX_H
#define KERNELS_SOURCE_SMALL_MATRIX_H

#include "kernels/source/terms.h"

/* Added to a diagonal, so that a source that is switched off gives amounts of 0, not 0/0. */
static const double tiny_pivot = 1e-290;

/* The end of the rows and columns that may be coupled to an earlier one. */
INLINE int coupled_end(void)
{
    return KNOWN.is_diagonal ? 0 : UNKNOWNS;
}

typedef struct {
    amounts_matrix lu;      /* with the diagonal inverted */
    amounts_matrix swapped; /* positive where two rows changed places */
} matrix_factors;

INLINE void swap_if(double swapped, double *a, double *b)
{
    const double first = *a, second = *b;
    *a = swapped > 0 ? second : first;
    *b = swapped > 0 ? first : second;
}

/* Factors f->lu in place, with or without a choice of pivots. */
INLINE void factor_rows(matrix_factors *f, bool may_swap)
{
    FOR_UNKNOWNS (pivot) {
        FOR_SOME_UNKNOWNS (k, pivot + 1, coupled_end()) {
            f->swapped[pivot][k] = may_swap ? fabs(f->lu[k][pivot]) - fabs(f->lu[pivot][pivot]) : 0;
            const bool stays = IS_DENSE && !(f->swapped[pivot][k] > 0); /* a loop may branch */
            FOR_SOME_UNKNOWNS (l, pivot, stays ? 0 : UNKNOWNS)
                swap_if(f->swapped[pivot][k], &f->lu[pivot][l], &f->lu[k][l]);
        }
        f->lu[pivot][pivot] = 1 / f->lu[pivot][pivot];
        FOR_SOME_UNKNOWNS (k, pivot + 1, coupled_end()) {
            f->lu[k][pivot] *= f->lu[pivot][pivot];
            FOR_SOME_UNKNOWNS (l, pivot + 1, coupled_end())
                f->lu[k][l] -= f->lu[k][pivot] * f->lu[pivot][l];
        }
    }
}

INLINE void factor_matrix(matrix_factors *f)
{
    factor_rows(f, true);
}

/* Solves in place. */
INLINE void solve_factored(const matrix_factors *f, double *x)
{
    FOR_UNKNOWNS (pivot) {
        FOR_SOME_UNKNOWNS (k, pivot + 1, coupled_end())
            swap_if(f->swapped[pivot][k], &x[pivot], &x[k]);
        FOR_SOME_UNKNOWNS (k, pivot + 1, coupled_end())
            x[k] -= f->lu[k][pivot] * x[pivot];
    }
    FOR_UNKNOWNS (from_end) {
        const int k = UNKNOWNS - 1 - from_end;
        FOR_SOME_UNKNOWNS (l, k + 1, coupled_end())
            x[k] -= f->lu[k][l] * x[l];
        x[k] *= f->lu[k][k];
    }
}

/* Factors f->lu, and gives its inverse. */
INLINE void invert_matrix(matrix_factors *f, amounts_matrix inverse)
{
    factor_matrix(f);
    FOR_UNKNOWNS (l) {
        amounts column;
        FOR_UNKNOWNS (k)
            column[k] = k == l;
        solve_factored(f, column);
        FOR_UNKNOWNS (k)
            inverse[k][l] = couples(k, l) ? column[k] : 0;
    }
}

INLINE double dot_amounts(const double *a, const double *b)
{
    double sum = 0;
    FOR_UNKNOWNS (k)
        sum += a[k] * b[k];
    return sum;
}

/* Entry k of a matrix times x. */
INLINE double row_times(amounts_matrix matrix, int k, const double *x)
{
    return KNOWN.is_diagonal ? matrix[k][k] * x[k] : dot_amounts(matrix[k], x);
}

INLINE double length_of(const double *s)
{
    double sum = 0;
    FOR_UNKNOWNS (k)
        sum += fabs(s[k]);
    return sum;
}

/* Positive if mass s' = -matrix s decays; destroys the matrix. The test is exact for one or two
 * unknowns. For more it asks for positive leading minors, which collisions, drag and linear
 * reactions all have. */
INLINE double decay_margin(amounts_matrix matrix, const double *mass)
{
    if (UNKNOWNS == 2) {
        const int last = UNKNOWN_ROOM - 1;
        const double scale = 1 / (fabs(matrix[0][0]) + fabs(matrix[0][last]));
        return lesser(matrix[0][0] * mass[last] + matrix[last][last] * mass[0],
                      scale * matrix[0][0] * matrix[last][last] -
                          scale * matrix[0][last] * matrix[last][0]);
    }
    double least = matrix[0][0];
    FOR_UNKNOWNS (pivot) {
        least = lesser(least, matrix[pivot][pivot]);
        FOR_SOME_UNKNOWNS (k, pivot + 1, coupled_end()) {
            const double factor = matrix[k][pivot] * (1 / matrix[pivot][pivot]);
            FOR_SOME_UNKNOWNS (l, pivot + 1, coupled_end())
                matrix[k][l] -= factor * matrix[pivot][l];
        }
    }
    return least;
}

#endif
