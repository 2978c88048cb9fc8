#include "numerics/matrices.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void multiply(int size, real_matrix a, real_matrix b, real_matrix product)
{
    real_matrix result = {{0}};
    for (int i = 0; i < size; i++)
        for (int k = 0; k < size; k++)
            for (int j = 0; j < size; j++)
                result[i][j] += a[i][k] * b[k][j];
    memcpy(product, result, sizeof result);
}

bool invert(int size, real_matrix matrix, const double *units, real_matrix inverse)
{
    for (int k = 0; k < size; k++)
        for (int j = 0; j < size; j++) {
            inverse[k][j] = matrix[k][j] * (units[j] > 0 ? units[j] : 1);
            if (!isfinite(matrix[k][j]))
                return false;
        }
    /* LAPACK sees the transpose, whose inverse is the transpose of the inverse. OpenBLAS's dgesv
     * would wake its threads at any size, and leave them spinning on every core. */
    enum { N = MAX_ORDER };
    lapack_int pivots[N];
    double work[N];
    const bool is_regular =
        LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, size, size, inverse[0], N, pivots) == 0 &&
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, size, inverse[0], N, pivots, work, N) == 0;
    for (int k = 0; k < size; k++)
        for (int j = 0; j < size; j++)
            inverse[k][j] *= units[k] > 0 ? units[k] : 1;
    return is_regular;
}

double determinant(int size, real_matrix matrix)
{
    lapack_int pivots[MAX_ORDER];
    double product = 1;
    LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, size, size, matrix[0], MAX_ORDER, pivots);
    for (int k = 0; k < size; k++)
        product *= pivots[k] == k + 1 ? matrix[k][k] : -matrix[k][k];
    return product;
}

bool eigenvalues(int size, complex_matrix matrix, double complex *values)
{
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            if (!isfinite(cabs(matrix[i][j])))
                return false; /* LAPACK would print and stop the program */
    enum { WORK_SIZE = 8 * MAX_ORDER };
    double complex work[WORK_SIZE];
    double real_work[WORK_SIZE];
    return LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', size, matrix[0], MAX_ORDER, values, NULL,
                              1, NULL, 1, work, WORK_SIZE, real_work) == 0;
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
    double complex values[MAX_ORDER];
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

double largest_entry(const double *vector, int length)
{
    double largest = 0;
    for (int n = 0; n < length; n++)
        largest = fmax(largest, fabs(vector[n]));
    return largest;
}

static int compare_real_parts(const void *a, const void *b)
{
    const double first = creal(*(const double complex *)a),
                 second = creal(*(const double complex *)b);
    return (first > second) - (first < second);
}

void sort_by_real_part(int size, double complex *values)
{
    qsort(values, (size_t)size, sizeof *values, compare_real_parts);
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
    double complex values[MAX_ORDER];
    const bool is_found = real_eigenvalues(size, matrix, values);
    for (int k = 0; k < size; k++)
        speeds[k] = !is_found ? NAN : fabs(creal(values[k])) > 1e-9 * scale ? creal(values[k]) : 0;
    sort_rising(speeds, size);
}
