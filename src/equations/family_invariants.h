/* The sums that the stiff source of a law with families leaves alone. */
#ifndef EQUATIONS_FAMILY_INVARIANTS_H
#define EQUATIONS_FAMILY_INVARIANTS_H

#include "equations/family_system.h"

typedef enum { MOMENT_ADDED, MOMENT_NOT_LINEAR, MOMENT_DEPENDENT } moment_outcome;

/* Adds a formula to the law's moments, if it is linear and independent of those so far. */
rfv_status add_moment(family_system *f, const char *name, node formula, moment_outcome *outcome,
                      rfv_error *error);

/* Builds law->rates. */
rfv_status write_family_rates(family_system *f, rfv_error *error);

/* The invariants are the first law->kept moments, and each sum of multiples of the others that the
 * stiff source keeps by algebra alone. */
rfv_status find_family_invariants(family_system *f, rfv_error *error);

#endif
