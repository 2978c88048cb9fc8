/* The rates at which the stiff source damps or amplifies a small change of the state. */
#ifndef LAW_SOURCE_RATES_H
#define LAW_SOURCE_RATES_H

#include "law/derivatives.h"

/* What stands in for a time of 0, relative to the others. */
#define LEAST_TIME 1e-6

/* The times of the law's own terms, or of the reduced ones, over the longest of its own, which is
 * returned and may be 0. A ratio of 0 becomes `least` times the smallest of the others. */
double own_relative_times(const balance_law *law, double least, double *times);
double relative_times(const balance_law *law, double least, double *times);

/* In these, `terms` are the law's constants in either form, and `dr` is the RESIDUALS' Jacobian. */

/* The derivatives of the residuals by the amounts, dr/dU D. */
void slopes_by_amounts(const balance_law *law, const law_constants *terms, const real_matrix dr,
                       real_matrix slopes);
/* The eigenvalues of dS/dU that are not there for the invariants, times the longest time. */
spectrum_bounds source_rates(const balance_law *law, const law_constants *terms,
                             const real_matrix dr);
/* How fast the stiff source alone amplifies a change of u: 0 if it does not, and infinite if it
 * does with a time of 0. */
double source_growth(const balance_law *law, const law_constants *terms, const double *u);

#endif
