/* A model near one point: its Jacobians, and their eigenvalues through LAPACK. */
#ifndef ANALYSIS_LINEARISE_H
#define ANALYSIS_LINEARISE_H

#include "law/derivatives.h"
#include "solver/problem.h"

#include <complex.h>

typedef double complex complex_matrix[MAX_VARIABLES][MAX_VARIABLES];

typedef struct {
    int size;
    real_matrix flux[2];  /* dF/dU and dG/dU */
    real_matrix residual; /* dr/dU, with a row for each term of the reduced law */
} linearisation;

linearisation linearise(const problem *p, const double *u);

/* The derivatives of the residuals by the amounts, dr/dU D. */
void slopes_by_amounts(const problem *p, const law_constants *law, const real_matrix residual,
                       real_matrix slopes);

/* New variables: first the classical form's invariants, and then the residuals. Gives the change
 * to them and its inverse, or fails if the residuals do not determine the state. */
bool residual_basis(const problem *p, const linearisation *l, real_matrix forward,
                    real_matrix back);

/* Whether the residuals' gradients depend on each other, although none is 0. */
bool has_parallel_residuals(const problem *p, const linearisation *l);

/* product = a b; it may be one of them. */
void multiply(int size, real_matrix a, real_matrix b, real_matrix product);
/* Fails if the matrix is singular or not finite. */
bool invert(int size, real_matrix matrix, real_matrix inverse);

/* Destroys the matrix. Fails if it is not finite. */
bool eigenvalues(int size, complex_matrix matrix, double complex *values);

typedef struct {
    double radius, least_size; /* of the eigenvalues' magnitudes */
    double rightmost;          /* the largest real part */
    double imaginary;          /* the largest imaginary part */
} spectrum_bounds;

/* NaN if the matrix is not finite; zeros if it is empty. */
spectrum_bounds bound_spectrum(int size, real_matrix matrix);

/* Relative: what the Jacobians' own error can make of a double eigenvalue, with a wide margin. */
#define DOUBLE_ROOT_TOLERANCE 1e-4

/* The flux Jacobian, and its eigenvalues, along the direction at `angle` to the x axis. */
void flux_along(const linearisation *l, double angle, real_matrix along);
spectrum_bounds frozen_speeds(const linearisation *l, double angle);
/* The imaginary part of one that is not real, in any direction; or 0. */
double complex_speed(const problem *p, const linearisation *l);

void sort_rising(double *values, int count);
/* The real parts of the eigenvalues, rising; 0 where they are noise beside `scale`. */
void list_speeds(int size, real_matrix matrix, double scale, double *speeds);

/* The terms' times over the longest that the model names, which is returned; ones if that is 0. */
double relative_times(const problem *p, double least, double *times);

/* Lets the stiff source alone act on a point for a time dt. */
void relax_point(const problem *p, const law_constants *law, double dt, double *u);
/* Moves a point to the equilibrium that it relaxes to. */
void equilibrate_cell(const problem *p, double *u);

#endif
