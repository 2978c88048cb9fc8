/* Which of some vectors are sums of multiples of earlier ones, by Gaussian elimination. Each entry
 * is judged by its own terms, so the units of the vectors and of their entries do not matter. */
#ifndef LAW_DEPENDENCE_H
#define LAW_DEPENDENCE_H

#include "base/error.h"
#include "law/constants.h"
#include "numerics/tracked.h"

typedef struct {
    const double *data; /* vector k starts at data + k * stride */
    int stride, length;
    int count, order[MAX_VARIABLES]; /* those to look at, the ones to keep first */
} vector_list;

/* For vectors of at most MAX_VARIABLES entries. */
dependence find_dependence(const vector_list *vectors);
/* The same with `entries` in place of the list's data. It overwrites them, and needs a stride of
 * MAX_VARIABLES more than the length, with zeros there. */
dependence eliminate(const vector_list *vectors, tracked *entries);

/* The simple fraction that a factor is to round-off, or else the factor. */
double nearby_fraction(double factor);

#endif
