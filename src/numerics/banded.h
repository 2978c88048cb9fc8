/* A banded system of linear equations, through LAPACK. */
#ifndef NUMERICS_BANDED_H
#define NUMERICS_BANDED_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int size, reach; /* entries lie at most `reach` from the diagonal */
    double *entries;
    int *pivots;
} banded_matrix;

/* Returns false without memory. Call free_banded either way. */
bool allocate_banded(banded_matrix *m, size_t size, int reach);
void free_banded(banded_matrix *m);
void set_to_identity(banded_matrix *m);

/* LAPACK stores columns, with room above each for what pivoting fills in. */
static inline double *banded_entry(const banded_matrix *m, ptrdiff_t row, ptrdiff_t column)
{
    return m->entries + column * (3 * m->reach + 1) + (2 * m->reach + row - column);
}

/* Factors in place. Returns false if the matrix is singular. */
bool factor_banded(banded_matrix *m);
/* Solves in place, with the factors. */
void solve_banded(const banded_matrix *m, double *x);

#endif
