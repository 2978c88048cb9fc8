/* The values of a state's formulas. */
#ifndef CASE_STATE_EVALUATOR_H
#define CASE_STATE_EVALUATOR_H

#include "case/state_formulas.h"

/* One thread's parsed formulas. */
typedef struct state_evaluator state_evaluator;

rfv_status open_evaluator(const state_formulas *f, state_evaluator **opened, rfv_error *error);
void close_evaluator(state_evaluator *e);
bool uses_time(const state_evaluator *e);
const tree *tree_of(const state_evaluator *e);
/* The first argument outside a table since the last call. */
table_stray take_stray(state_evaluator *e);
/* Updates the given columns of row[k * PITCH + i] to their values at time t, on a line in the
 * direction `axis`. `count` is at most TILE_WIDTH. */
void evaluate_state(state_evaluator *e, int axis, const double *along, int count, double across,
                    double t, double *row);

/* Fills the first `planes` columns; those without a formula get zeros. */
rfv_status sample_state(const state_formulas *f, const grid *g, double time, bool point_values,
                        int planes, double *state, rfv_error *error);
/* Fills a plane with the cell averages of each primitive, which counts as 0 where it is dry. If the
 * law has `dry`, one more plane gets the wet share of each cell. `sizes` are those of the
 * terms in each primitive, which set its rounding error. */
rfv_status sample_primitives(const state_formulas *f, const grid *g, double time,
                             const double *sizes, double *means, rfv_error *error);

#endif
