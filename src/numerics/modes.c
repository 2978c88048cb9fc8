#include "numerics/modes.h"

#include <lapacke.h>
#include <math.h>

enum { N = MAX_ORDER, WORK_SIZE = 8 * MAX_ORDER };

/* Copies the matrix in LAPACK's order, with each component in its own unit. Where a unit is
 * unknown, LAPACK's balancing stands in for it. */
static bool scale_matrix(int size, real_matrix matrix, const double *given, real_matrix scaled,
                         double *units)
{
    bool lacks_unit = false, is_finite = true;
    for (int k = 0; k < size; k++) {
        lacks_unit |= !(given[k] > 0);
        units[k] = given[k] > 0 ? given[k] : 1;
    }
    for (int j = 0; j < size; j++)
        for (int k = 0; k < size; k++) {
            scaled[j][k] = matrix[k][j] * (units[j] / units[k]);
            is_finite &= isfinite(scaled[j][k]);
        }
    if (!is_finite || !lacks_unit)
        return is_finite;
    double factors[N];
    lapack_int first = 0, last = 0;
    LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', size, scaled[0], N, &first, &last, factors);
    for (int k = 0; k < size; k++)
        units[k] *= factors[k];
    return true;
}

static void sort_falling(const double *values, int count, double *sorted)
{
    for (int n = 0; n < count; n++) {
        int place = n;
        for (; place > 0 && sorted[place - 1] < values[n]; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = values[n];
    }
}

/* Moves the eigenvalue nearest to `wanted` up to row `place` of a Schur form. LAPACK declines only
 * to swap eigenvalues that are equal to rounding, whose order does not matter. */
static void move_up(int size, real_matrix form, real_matrix vectors, int place, double wanted)
{
    int nearest = place;
    for (int k = place + 1; k < size; k++)
        nearest = fabs(form[k][k] - wanted) < fabs(form[nearest][nearest] - wanted) ? k : nearest;
    lapack_int from = nearest + 1, to = place + 1;
    double work[N];
    if (nearest != place)
        LAPACKE_dtrexc_work(LAPACK_COL_MAJOR, 'V', size, form[0], N, vectors[0], N, &from, &to,
                            work);
}

bool find_modes(int size, real_matrix matrix, const double *units, int first, int count,
                mode_set *found)
{
    real_matrix form;
    double real[N], imaginary[N], work[WORK_SIZE];
    lapack_int selected = 0;
    if (!scale_matrix(size, matrix, units, form, found->units) ||
        LAPACKE_dgees_work(LAPACK_COL_MAJOR, count > 0 ? 'V' : 'N', 'N', NULL, size, form[0], N,
                           &selected, real, imaginary, found->vectors[0], N, work, WORK_SIZE,
                           NULL) != 0)
        return false;
    sort_falling(real, size, found->values);
    for (int n = 0; n < count; n++)
        move_up(size, form, found->vectors, n, found->values[first + n]);
    for (int n = 0; n < count; n++)
        for (int k = 0; k < size; k++)
            found->vectors[n][k] *= found->units[k];
    return true;
}
