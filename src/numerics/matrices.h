/* Small dense matrices, through LAPACK. */
#ifndef NUMERICS_MATRICES_H
#define NUMERICS_MATRICES_H

#include <complex.h>
#include <stdbool.h>

enum { MAX_ORDER = 16 };

typedef double real_matrix[MAX_ORDER][MAX_ORDER];
typedef double complex complex_matrix[MAX_ORDER][MAX_ORDER];

/* product = a b; it may be one of them. */
void multiply(int size, real_matrix a, real_matrix b, real_matrix product);
/* Inverts a matrix, or returns false if it is singular or not finite. `units` are the sizes of what
 * the columns multiply, or 0 if unknown; the pivots are chosen in those units. */
bool invert(int size, real_matrix matrix, const double *units, real_matrix inverse);

/* Destroys the matrix. */
double determinant(int size, real_matrix matrix);

/* Destroys the matrix. Fails if it is not finite. */
bool eigenvalues(int size, complex_matrix matrix, double complex *values);
void sort_by_real_part(int size, double complex *values);

typedef struct {
    double radius, least_size; /* of the eigenvalues' magnitudes */
    double rightmost;          /* the largest real part */
    double imaginary;          /* the largest imaginary part */
} spectrum_bounds;

/* NaN if the matrix is not finite; zeros if it is empty. */
spectrum_bounds bound_spectrum(int size, real_matrix matrix);

/* The largest magnitude. */
double largest_entry(const double *vector, int length);
void sort_rising(double *values, int count);
/* The real parts of the eigenvalues, rising; 0 where they are noise beside `scale`. */
void list_speeds(int size, real_matrix matrix, double scale, double *speeds);

#endif
