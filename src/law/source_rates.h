/* The rates at which the stiff source damps or amplifies a small change of the state. */
#ifndef LAW_SOURCE_RATES_H
#define LAW_SOURCE_RATES_H

#include "law/derivatives.h"

/* In an analysis, a time of 0 is replaced by this share of the shortest other time. */
#define LEAST_TIME 1e-6

/* These give the times of the law's own terms, or of the reduced ones, as shares of its longest
 * time. They return that time, which may be 0. A share of 0 becomes `least` times the smallest
 * other. */
double own_relative_times(const balance_law *law, double least, double *times);
double relative_times(const balance_law *law, double least, double *times);

/* Below, `terms` are the law's constants in either form, and `dr` is the Jacobian of RESIDUALS. */

/* The derivatives of the residuals by the amounts, dr/dU D. */
void slopes_by_amounts(const balance_law *law, const law_constants *terms, const real_matrix dr,
                       real_matrix slopes);
/* Bounds the eigenvalues of dS/dU, without the zeros of the invariants, in units of 1/(longest
 * time). */
spectrum_bounds source_rates(const balance_law *law, const law_constants *terms,
                             const real_matrix dr);
/* The rate at which the stiff source alone amplifies a small change of u. It is 0 if the source
 * does not amplify, and infinite if it does with a time of 0. */
double source_growth(const balance_law *law, const law_constants *given, const double *u);

#endif
