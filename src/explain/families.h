/* What `relaxfv check` says of a model with families. Its length does not grow with their size. */
#ifndef EXPLAIN_FAMILIES_H
#define EXPLAIN_FAMILIES_H

#include "base/text.h"

rfv_status explain_families(text *out, rfv_solver *solver, rfv_style style, bool *passed,
                            rfv_error *error);

#endif
