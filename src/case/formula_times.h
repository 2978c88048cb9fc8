/* The times at which a case's formulas may do something sudden: the numbers that stand in them. */
#ifndef CASE_FORMULA_TIMES_H
#define CASE_FORMULA_TIMES_H

#include "case/settings.h"
#include "solver/time_watch.h"

/* These add to the list, whose array the caller frees. */
rfv_status name_times_of(const tree *formulas, const double *parameters, named_times *named,
                         rfv_error *error);
/* Adds nothing if the law has no t. Of a model in C, only the parameters are known. */
rfv_status name_times_of_law(const settings *s, named_times *named, rfv_error *error);

#endif
