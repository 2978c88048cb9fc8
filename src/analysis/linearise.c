#include "analysis/linearise.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

linearisation linearise(const problem *p, const double *u)
{
    linearisation l = {.size = p->variables};
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        differentiate(&p->law, (law_part)axis, u, l.flux[axis]);
    differentiate(&p->law, RESIDUALS, u, l.residual);
    return l;
}

void slopes_by_amounts(const problem *p, const law_constants *law, const real_matrix residual,
                       real_matrix slopes)
{
    memset(slopes, 0, sizeof(real_matrix));
    for (int k = 0; k < p->law.shape.unknowns; k++)
        for (int l = 0; l < p->law.shape.unknowns; l++)
            for (int j = 0; j < p->variables; j++)
                slopes[k][l] +=
                    law->directions[l][j] == 0 ? 0 : residual[k][j] * law->directions[l][j];
}

bool residual_basis(const problem *p, const linearisation *l, real_matrix forward, real_matrix back)
{
    const invariant_list *slow = &p->invariants;
    for (int k = 0; k < l->size; k++)
        for (int j = 0; j < l->size; j++)
            forward[k][j] = k >= slow->count ? l->residual[k - slow->count][j]
                            : slow->owners[k] == p->law.shape.coupled ? j == slow->owners[k]
                                                                      : slow->weights[k][j];
    return invert(l->size, forward, back);
}

/* Scales each line, a row or a column, to a largest entry of 1. Fails if one is all zeros. */
static bool level_lines(double *entries, int lines, int length, ptrdiff_t across, ptrdiff_t along)
{
    bool has_none_empty = true;
    for (double *line = entries; line < entries + lines * across; line += across) {
        double largest = 0;
        for (int n = 0; n < length; n++)
            largest = fmax(largest, fabs(line[n * along]));
        for (int n = 0; n < length && largest > 0; n++)
            line[n * along] /= largest;
        has_none_empty = has_none_empty && largest > 0;
    }
    return has_none_empty;
}

bool has_parallel_residuals(const problem *p, const linearisation *l)
{
    enum { N = MAX_VARIABLES };
    const int count = p->law.shape.unknowns;
    real_matrix rows, products = {{0}};
    memcpy(rows, l->residual, sizeof rows);
    if (count < 2 || !level_lines(rows[0], count, l->size, N, 1))
        return false;
    for (int k = 0; k < count; k++)
        for (int j = 0; j < l->size; j++)
            rows[k][j] = fabs(rows[k][j]) > 1e-9 ? rows[k][j] : 0;
    level_lines(rows[0], l->size, count, 1, N);
    for (int k = 0; k < count; k++)
        for (int m = 0; m < count; m++)
            for (int j = 0; j < l->size; j++)
                products[k][m] += rows[k][j] * rows[m][j];
    return bound_spectrum(count, products).least_size < 1e-13;
}

void multiply(int size, real_matrix a, real_matrix b, real_matrix product)
{
    real_matrix result = {{0}};
    for (int i = 0; i < size; i++)
        for (int k = 0; k < size; k++)
            for (int j = 0; j < size; j++)
                result[i][j] += a[i][k] * b[k][j];
    memcpy(product, result, sizeof result);
}

bool invert(int size, real_matrix matrix, real_matrix inverse)
{
    for (int k = 0; k < size; k++)
        for (int j = 0; j < size; j++) {
            inverse[k][j] = matrix[k][j];
            if (!isfinite(matrix[k][j]))
                return false;
        }
    /* LAPACK sees the transpose, whose inverse is the transpose of the inverse. OpenBLAS's dgesv
     * would wake its threads at any size, and leave them spinning on every core. */
    enum { N = MAX_VARIABLES };
    lapack_int pivots[N];
    double work[N];
    return LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, size, size, inverse[0], N, pivots) == 0 &&
           LAPACKE_dgetri_work(LAPACK_COL_MAJOR, size, inverse[0], N, pivots, work, N) == 0;
}

bool eigenvalues(int size, complex_matrix matrix, double complex *values)
{
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            if (!isfinite(cabs(matrix[i][j])))
                return false; /* LAPACK would print and stop the program */
    enum { WORK_SIZE = 8 * MAX_VARIABLES };
    double complex work[WORK_SIZE];
    double real_work[WORK_SIZE];
    return LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', size, matrix[0], MAX_VARIABLES, values,
                              NULL, 1, NULL, 1, work, WORK_SIZE, real_work) == 0;
}

static bool real_eigenvalues(int size, real_matrix matrix, double complex *values)
{
    complex_matrix copy;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            copy[i][j] = matrix[i][j];
    return eigenvalues(size, copy, values);
}

spectrum_bounds bound_spectrum(int size, real_matrix matrix)
{
    double complex values[MAX_VARIABLES];
    if (size == 0)
        return (spectrum_bounds){0};
    if (!real_eigenvalues(size, matrix, values))
        return (spectrum_bounds){NAN, NAN, NAN, NAN};
    spectrum_bounds bounds = {.least_size = INFINITY, .rightmost = -INFINITY};
    for (int k = 0; k < size; k++) {
        bounds.radius = fmax(bounds.radius, cabs(values[k]));
        bounds.least_size = fmin(bounds.least_size, cabs(values[k]));
        bounds.rightmost = fmax(bounds.rightmost, creal(values[k]));
        bounds.imaginary = fmax(bounds.imaginary, fabs(cimag(values[k])));
    }
    return bounds;
}

void flux_along(const linearisation *l, double angle, real_matrix along)
{
    const double in_x = angle == M_PI / 2 ? 0 : cos(angle);
    for (int i = 0; i < l->size; i++)
        for (int j = 0; j < l->size; j++)
            along[i][j] = in_x * l->flux[0][i][j] + sin(angle) * l->flux[1][i][j];
}

spectrum_bounds frozen_speeds(const linearisation *l, double angle)
{
    real_matrix along;
    flux_along(l, angle, along);
    return bound_spectrum(l->size, along);
}

double relative_times(const problem *p, double least, double *times)
{
    double longest = 0;
    for (int k = 0; k < MAX_VARIABLES; k++)
        longest = fmax(longest, p->law.terms[k].name ? p->law.terms[k].time : 0);
    for (int k = 0; k < p->law.shape.unknowns; k++)
        times[k] = longest > 0 ? fmax(p->law.constants.times[k] / longest, least) : 1;
    return longest;
}

double complex_speed(const problem *p, const linearisation *l)
{
    const int directions = p->grid.dimensions == 2 ? 12 : 1;
    for (int n = 0; n < directions; n++) {
        const spectrum_bounds speeds = frozen_speeds(l, M_PI * n / directions);
        if (speeds.imaginary > DOUBLE_ROOT_TOLERANCE * speeds.radius)
            return speeds.imaginary;
    }
    return 0;
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sort_rising(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, compare_numbers);
}

void list_speeds(int size, real_matrix matrix, double scale, double *speeds)
{
    double complex values[MAX_VARIABLES];
    const bool is_found = real_eigenvalues(size, matrix, values);
    for (int k = 0; k < size; k++)
        speeds[k] = !is_found ? NAN : fabs(creal(values[k])) > 1e-9 * scale ? creal(values[k]) : 0;
    sort_rising(speeds, size);
}

void relax_point(const problem *p, const law_constants *law, double dt, double *u)
{
    double row[MAX_VARIABLES * PITCH];
    for (int lane = 0; lane < LANES; lane++)
        scatter_cell(row + lane, PITCH, p->law.shape.columns, u);
    p->kernels->relax(law, dt, row, 1);
    gather_cell(row, PITCH, p->variables, u);
}

void equilibrate_cell(const problem *p, double *u)
{
    const law_constants instant = instant_constants(&p->law);
    relax_point(p, &instant, 1, u);
}
