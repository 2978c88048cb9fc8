#ifndef ANALYSIS_NORMS_H
#define ANALYSIS_NORMS_H

#include <stddef.h>

/* The mean absolute, root mean square and largest difference, indexed by rfv_norm. */
void difference_norms(const double *a, const double *b, size_t count, double norms[3]);

/* NaN where an error is zero, which has no order. */
double observed_order(double coarse_error, double fine_error, double refinement);

#endif
