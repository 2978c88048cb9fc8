/* The formulas of fixed and imposed sides, as a source of boundary values. */
#ifndef CASE_SIDE_VALUES_H
#define CASE_SIDE_VALUES_H

#include "case/settings.h"
#include "case/state_evaluator.h"
#include "solver/boundary.h"

typedef struct {
    const settings *settings;
    state_evaluator *evaluators[2][2];
    condition_formulas *conditions[2][2];
    named_times named;
} side_values;

/* Call close_side_values whether or not this succeeds. `source` refers to `values`. */
rfv_status open_side_values(side_values *values, const settings *s, side_source *source,
                            rfv_error *error);
void close_side_values(side_values *values);

#endif
