/* What `relaxfv check` suggests to a case that has a bed or gravity, and no `reconstruct`. */
#ifndef CASE_BALANCE_ADVICE_H
#define CASE_BALANCE_ADVICE_H

#include "base/text.h"
#include "case/typed_model.h"

/* Returns the field that is the bed of a lake, and sets the variable of its depth; or returns -1.
 */
int find_bed(equation_system *s, int *depth);
/* Prints nothing if there is nothing to suggest. */
void advise_reconstruct(typed_model *m, text *advice);

#endif
