/* Finding the law_sizes of a case. */
#ifndef LAW_SIZES_H
#define LAW_SIZES_H

#include "law/derivatives.h"

/* Measures the sizes at some points of a case, with the directions and times in `terms`. A slow
 * source counts only for what it can do within the time `span`, which may be infinite. */
law_sizes measure_sizes(const balance_law *law, const law_constants *terms,
                        double (*points)[MAX_VARIABLES], int count, double span);

/* Raises each size to that of its variable at the point u. A variable that is 0 there is soon as
 * large as its flux over the wave speed, so that counts too. */
void widen_sizes(const balance_law *law, const double *u, double *sizes);

#endif
