/* What `relaxfv check` suggests to a case that has a bed or gravity, and no `reconstruct`. */
#ifndef CASE_BALANCE_ADVICE_H
#define CASE_BALANCE_ADVICE_H

#include "base/text.h"
#include "case/typed_model.h"

/* Prints nothing if there is nothing to suggest. */
void advise_reconstruct(typed_model *m, text *advice);

#endif
