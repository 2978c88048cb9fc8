/* Turns the members and sums of a typed formula into symbols and slots: see family_system.h. */
#ifndef EQUATIONS_LOWERING_H
#define EQUATIONS_LOWERING_H

#include "equations/family_system.h"

/* A factor of 1 that counts as listed under `stiff`. It takes the last parameter's symbol. */
enum { STIFF_MARK = FIRST_PARAMETER + MAX_PARAMETERS - 1 };

/* Refuses a formula in which members meet other than through sums. */
rfv_status lower_formula(family_system *f, node *formula, rfv_error *error);

#endif
