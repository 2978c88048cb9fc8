/* The times at which a case's formulas may do something sudden: the numbers that stand in them. */
#ifndef CASE_FORMULA_TIMES_H
#define CASE_FORMULA_TIMES_H

#include "case/settings.h"
#include "solver/time_watch.h"

/* These add to the list, whose array the caller frees. */
rfv_status name_times_of(const tree *formulas, named_times *named, rfv_error *error);
/* None if the law has no t. A model in C shows only its parameters. */
rfv_status name_times_of_law(const settings *s, named_times *named, rfv_error *error);

#endif
