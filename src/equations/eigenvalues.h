/* The wave speeds of typed equations, as formulas.
 *
 * The Jacobian A is cut into the diagonal blocks of its triangular form. In each block, the speeds
 * that can be guessed are taken out: 0, a diagonal entry, or a flux over its variable, such as
 * m/rho. If r eigenvalues remain, tr A and tr A^2 give their mean and their variance, and they lie
 * within
 *
 *     mean -+ sqrt((r - 1) variance)
 *
 * (Wolkowicz and Styan, 1980). For r <= 2 these are the eigenvalues themselves. */
#ifndef EQUATIONS_EIGENVALUES_H
#define EQUATIONS_EIGENVALUES_H

#include "equations/system.h"

typedef struct {
    int count; /* 0 if a flux may jump with the variables, or the formulas would be too long */
    node speeds[MAX_VARIABLES];
    bool are_exact; /* if not, they only enclose the eigenvalues */
} derived_speeds;

/* Where eigenvalues are complex, the speeds are NaN, or with `stays_real` their real parts. */
derived_speeds derive_speeds(equation_system *s, int axis, bool stays_real);

#endif
