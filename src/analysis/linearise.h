/* A model near one state: Jacobians by differences, and eigenvalues through LAPACK. */
#ifndef ANALYSIS_LINEARISE_H
#define ANALYSIS_LINEARISE_H

#include "solver/problem.h"

#include <complex.h>

typedef double real_matrix[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES];
typedef double complex complex_matrix[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES];

typedef struct {
    int size;
    real_matrix flux[2];  /* dF/dU and dG/dU */
    real_matrix residual; /* dr/dU; zero in the rows of variables that are not relaxed */
} linearisation;

/* Exact for a linear model, and good to about 1e-10 otherwise. */
linearisation linearise(const problem *p, const double *u);

/* tau dS/dU, in the problem's form. */
void source_matrix(const problem *p, const linearisation *l, real_matrix source);

/* The change of variables that replaces each relaxed variable by its residual, and its inverse.
 * Fails if the residuals do not determine the relaxed variables. */
bool residual_basis(const problem *p, const linearisation *l, real_matrix forward,
                    real_matrix back);

/* product = a b; it may be one of them. */
void multiply(int size, real_matrix a, real_matrix b, real_matrix product);

/* Destroys the matrix. Fails if it is not finite. */
bool eigenvalues(int size, complex_matrix matrix, double complex *values);

/* Moves one state to the equilibrium that has its unrelaxed variables. */
void equilibrate_cell(const problem *p, double *u);

#endif
