/* Coordinates that set the stiff source's directions apart: any change of state is
 *
 *     v = slow(v) + D amounts(v),
 *
 * where slow(v) is 0 in one *pivot* variable for each term. In the diffusive scaling the amounts of
 * a flux are larger than its slow part by 1/eps^2, so the two must never be added. */
#ifndef LAW_SPLITTING_H
#define LAW_SPLITTING_H

#include "law/law.h"

/* Sets the law's splitting, its pivots and treats_thick_cells. The directions must be constant. `u`
 * is any physical point, or NULL for a built-in model, whose pivots are its relaxed variables. */
void split_law(balance_law *law, const double *u);

#endif
