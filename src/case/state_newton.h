/* Finds the variables that the given definitions determine only jointly, by Newton's method from 1.
 * If a definition depends on variables at `equilibrium`, those are found in the same solve. */
#ifndef CASE_STATE_NEWTON_H
#define CASE_STATE_NEWTON_H

#include "case/state_formulas.h"
#include "formula/program.h"

typedef struct {
    const problem *problem;
    unsigned columns;                   /* the unknown ones; 0 if there is nothing to do */
    int count, unknowns[MAX_VARIABLES]; /* the same, as a list */
    int definitions;                    /* how many equations are definitions; residuals follow */
    int residuals[MAX_VARIABLES];       /* by equation */
    /* The columns, and both sides of each definition; then their derivatives by each unknown. */
    node formulas[1 + MAX_VARIABLES][3 * MAX_VARIABLES];
    program program;
} state_newton;

/* Call close_program on its program whether or not this succeeds. */
rfv_status open_state_newton(state_newton *w, const state_formulas *f, tree *t,
                             const state_trees *trees, rfv_error *error);

/* Sets the unknowns in one lane of a program's symbols from the others; to NaN if it fails. */
void solve_lane(state_newton *w, program_line *symbols, int lane);

#endif
