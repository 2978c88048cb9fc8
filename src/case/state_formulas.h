/* A state given by a formula for each variable and field. Formulas may use x, y, t, tau, the
 * model's parameters and each other, but those of fields neither t nor a variable. A variable that
 * the stiff source moves may instead be "equilibrium". */
#ifndef CASE_STATE_FORMULAS_H
#define CASE_STATE_FORMULAS_H

#include "case/case.h"
#include "formula/formula.h"
#include "solver/problem.h"

typedef struct {
    const problem *problem;
    const rfv_case *source;
    const case_entry *entries[RFV_MAX_VARIABLES]; /* by column; NULL for one that is not given */
    bool has_time;
    bool has_stored_field; /* one without a formula */

    /* Set by check_state_formulas. */
    bool at_equilibrium[RFV_MAX_VARIABLES];
    int needing_stored_field;            /* a variable that depends on one; or -1 */
    int order[RFV_MAX_VARIABLES], count; /* the formulas, each after those that it uses */
} state_formulas;

/* Compiles the formulas once, to refuse a broken one, and finds their order. */
rfv_status check_state_formulas(state_formulas *f, rfv_error *error);

/* One thread's compiled formulas. */
typedef struct state_evaluator state_evaluator;

rfv_status open_evaluator(const state_formulas *f, state_evaluator **opened, rfv_error *error);
void close_evaluator(state_evaluator *e);
bool uses_time(const state_evaluator *e);
/* Updates the given columns of row[k * PITCH + i] to their values at time t, on a line in the
 * direction `axis`. `count` is at most TILE_WIDTH. */
void evaluate_state(state_evaluator *e, int axis, const double *along, int count, double across,
                    double t, double *row);

/* Fills the first `planes` columns; those without a formula get zeros. */
rfv_status sample_state(const state_formulas *f, const grid *g, double time, bool point_values,
                        int planes, double *state, rfv_error *error);

#endif
