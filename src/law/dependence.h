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
    int count, order[MAX_VARIABLES]; /* those to examine; earlier ones are kept in preference */
} vector_list;

/* For vectors of at most MAX_VARIABLES entries. */
dependence find_dependence(const vector_list *vectors);
/* Like find_dependence, but on `entries`, which it overwrites. Their stride must exceed the length
 * by MAX_VARIABLES, and that extra room must hold zeros. */
dependence eliminate(const vector_list *vectors, tracked *entries);

/* Returns the simple fraction that equals `factor` to round-off, or `factor` itself if none
 * does. */
double nearby_fraction(double factor);

#endif
