/* A model near one point: its Jacobians, its wave speeds, and where its source leads. */
#ifndef ANALYSIS_LINEARISE_H
#define ANALYSIS_LINEARISE_H

#include "law/source_rates.h"
#include "solver/problem.h"

typedef struct {
    int size;
    real_matrix flux[2];  /* dF/dU and dG/dU */
    real_matrix residual; /* dr/dU, with a row for each term of the reduced law */
} linearisation;

/* The problem near a point: its source has the directions there, and its invariants are all the
 * sums that those leave alone. It serves for analysis only, and cannot relax a point. */
problem problem_near(const problem *p, const double *u);

linearisation linearise(const problem *p, const double *u);

/* Finds the change to new variables, and its inverse. They are the classical form's invariants and
 * then the residuals. Returns false if these do not determine the state. */
bool residual_basis(const problem *p, const linearisation *l, real_matrix forward,
                    real_matrix back);

/* Whether the residuals' gradients depend on each other, although none is 0. */
bool has_parallel_residuals(const problem *p, const linearisation *l);

/* The relative error of a double eigenvalue, which is the square root of the Jacobian's
 * error, with a wide margin. */
#define DOUBLE_ROOT_TOLERANCE 1e-4

/* The flux Jacobian, and its eigenvalues, along the direction at `angle` to the x axis. */
void flux_along(const linearisation *l, double angle, real_matrix along);
spectrum_bounds frozen_speeds(const linearisation *l, double angle);
/* The imaginary part of a frozen speed that is not real, in any direction; or 0 if all are real. */
double complex_speed(const problem *p, const linearisation *l);

/* Moves a point to the equilibrium that it relaxes to. */
void equilibrate_cell(const problem *p, double *u);

#endif
