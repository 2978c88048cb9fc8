/* The source of a law with families as C, which defines rfv_this_passes. kernels/family/passes.h
 * has the equations of its implicit stage. */
#ifndef EQUATIONS_FAMILY_PASSES_H
#define EQUATIONS_FAMILY_PASSES_H

#include "base/text.h"
#include "equations/family_system.h"
#include "law/law.h"

/* Appends to the source of write_model. It also completes the plan, and sets the law's unknowns and
 * whether it has a closed form. The invariants must be known. */
rfv_status write_family_passes(family_system *f, balance_law *law, text *source, rfv_error *error);

#endif
