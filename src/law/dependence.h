/* Which of some vectors are, to round-off, sums of multiples of earlier ones. */
#ifndef LAW_DEPENDENCE_H
#define LAW_DEPENDENCE_H

#include "base/error.h"

typedef struct {
    unsigned dependent; /* a bit for each; a vector of zeros is among them */
    /* Dependent vector l is the sum of factors[l][k] times the independent k. A factor that is a
     * simple fraction is exactly that. */
    double factors[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES];
} dependence;

typedef struct {
    const double *data; /* vector k starts at data + k * stride */
    int stride, length;
    int count, order[RFV_MAX_VARIABLES]; /* those to look at, the ones to keep first */
} vector_list;

rfv_status find_dependence(const vector_list *vectors, dependence *found, rfv_error *error);

#endif
