/* The values and Jacobians of a law's parts at one point. */
#ifndef LAW_DERIVATIVES_H
#define LAW_DERIVATIVES_H

#include "law/law.h"
#include "numerics/matrices.h"

_Static_assert((int)MAX_ORDER == (int)MAX_VARIABLES, "a matrix has a row for each variable");

/* RESIDUALS are those of the reduced terms. */
typedef enum { FLUX_IN_X, FLUX_IN_Y, OWN_RESIDUALS, RESIDUALS, EXPLICIT_SOURCE } law_part;

/* Entries that the part lacks are zero. */
void evaluate_part(const balance_law *law, law_part part, const double *u, double *out);
/* For each entry, the size of the terms that it is made of: its magnitude, and what it changes by
 * in proportion to each variable. It tells a value that is 0 by cancellation from one that is
 * small. */
void size_of_terms(const balance_law *law, law_part part, const double *u, double *sizes);
/* By the variables. It is exact for typed equations and for a linear part. For any other it takes
 * differences, good to about 1e-11, and never the model's own derivatives, which it serves to test.
 */
void differentiate(const balance_law *law, law_part part, const double *u, real_matrix derivative);

#endif
