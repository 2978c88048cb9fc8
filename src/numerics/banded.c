#include "numerics/banded.h"

#include <lapacke.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static int column_length(const banded_matrix *m)
{
    return 3 * m->reach + 1;
}

bool allocate_banded(banded_matrix *m, size_t size, int reach)
{
    *m = (banded_matrix){.size = (int)size, .reach = reach};
    if (size * (size_t)column_length(m) > INT_MAX) /* LAPACK's indices would overflow */
        return false;
    m->entries = calloc(size * (size_t)column_length(m), sizeof *m->entries);
    m->pivots = calloc(size, sizeof *m->pivots);
    return m->entries && m->pivots;
}

void free_banded(banded_matrix *m)
{
    free(m->entries);
    free(m->pivots);
    *m = (banded_matrix){0};
}

void set_to_identity(banded_matrix *m)
{
    memset(m->entries, 0, (size_t)m->size * (size_t)column_length(m) * sizeof *m->entries);
    for (int n = 0; n < m->size; n++)
        *banded_entry(m, n, n) = 1;
}

bool factor_banded(banded_matrix *m)
{
    return LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, m->size, m->size, m->reach, m->reach, m->entries,
                               column_length(m), m->pivots) == 0;
}

void solve_banded(const banded_matrix *m, double *x)
{
    LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', m->size, m->reach, m->reach, 1, m->entries,
                        column_length(m), m->pivots, x, m->size);
}
