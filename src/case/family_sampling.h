/* Averaging the formulas of a case with families over the cells. */
#ifndef CASE_FAMILY_SAMPLING_H
#define CASE_FAMILY_SAMPLING_H

#include "case/typed_model.h"
#include "solver/problem.h"

/* Writes the planes of the columns first <= k < end, from the front of `planes` on. */
rfv_status sample_family_state(const typed_model *m, const family_state *state, const problem *p,
                               const grid *g, double time, bool point_values, int first, int end,
                               double *planes, rfv_error *error);

/* Finds the largest share of a part of the source that its values at the cells' centres miss. */
rfv_status measure_unresolved_source(typed_model *m, const problem *p, double *share,
                                     rfv_error *error);

#endif
