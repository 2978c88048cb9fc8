/* Finding which sums in the stiff source follow from its invariants. A user's energy may be two
 * sums of which only the total is kept, and a temperature may read twice that. */
#ifndef EQUATIONS_POOLED_SUMS_H
#define EQUATIONS_POOLED_SUMS_H

#include "equations/family_system.h"

/* The term whose sum over the members has these weights of the planes; ZERO if they are all 0. */
node term_of_weights(family_system *f, const double *weights);

/* Rewrites each part of the formulas that is linear in the members through the fewest sums, and if
 * it can through those of invariants. `kept` gets the sums that the stiff source cannot change. */
rfv_status pool_sums(family_system *f, node *formulas, int count, uint64_t *kept, rfv_error *error);

#endif
