/* Which of some vectors are, to round-off, sums of multiples of earlier ones. */
#ifndef LAW_DEPENDENCE_H
#define LAW_DEPENDENCE_H

#include "base/error.h"
#include "law/constants.h"

typedef struct {
    const double *data; /* vector k starts at data + k * stride */
    int stride, length;
    int count, order[MAX_VARIABLES]; /* those to look at, the ones to keep first */
} vector_list;

rfv_status find_dependence(const vector_list *vectors, dependence *found, rfv_error *error);

#endif
