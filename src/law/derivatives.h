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
/* sum += B(u) (W(to) - W(from)) along an axis, if the law has products. */
void add_products(const balance_law *law, int axis, const double *u, const double *from,
                  const double *to, double *sum);
/* Estimates the size of the terms that each entry f is made of, as |f| + sum_j |u_j df/du_j|. This
 * tells a value that is 0 by cancellation from one that is truly small. */
void size_of_terms(const balance_law *law, law_part part, const double *u, double *sizes);
/* The Jacobian by the variables; that of a flux includes its products. It is exact for typed
 * equations and for a linear part. Otherwise it comes from differences, good to about 1e-11. It
 * never calls a C model's own derivatives, because it is used to test them. */
void differentiate(const balance_law *law, law_part part, const double *u, real_matrix derivative);

#endif
