/* Whether a long vector is a sum of multiples of a few others. */
#ifndef NUMERICS_SPANS_H
#define NUMERICS_SPANS_H

#include <stdbool.h>

enum { MAX_SPANNING = 64 };

typedef struct {
    const double *values;
    const double *sizes; /* of the terms that each entry is made of; NULL for its own */
} sized_vector;

/* Fits the factors to the first `fitted` entries, by least squares. Returns whether they then give
 * all `length` entries of the target to rounding. The basis must be independent. A factor that is
 * only noise becomes 0. Without memory the answer is no, and `lacks_memory` is set. */
bool lies_in_span(const sized_vector *basis, int count, sized_vector target, int fitted, int length,
                  double *factors, bool *lacks_memory);

#endif
