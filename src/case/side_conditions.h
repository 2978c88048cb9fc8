/* The conditions of an imposed side, as the case lists them and as the solver reads them. */
#ifndef CASE_SIDE_CONDITIONS_H
#define CASE_SIDE_CONDITIONS_H

#include "case/state_formulas.h"
#include "formula/program.h"
#include "solver/side_face.h"

typedef struct {
    int count;
    const case_entry *entries[MAX_VARIABLES]; /* "SIDE.NAME = formula", in order of priority */
} condition_list;

typedef struct {
    const problem *problem;
    const rfv_case *source;
    int count;
    tree tree;
    program program;
    node quantities[MAX_VARIABLES], targets[MAX_VARIABLES];
    node slopes[MAX_VARIABLES][MAX_VARIABLES];
} condition_formulas;

/* The variable or the definition that a condition is on. */
const char *quantity_of(const case_entry *condition);

/* If `exact` is not NULL, each target is shifted so that this solution meets its condition. Call
 * close_conditions whether or not this succeeds. */
rfv_status open_conditions(condition_formulas *c, const problem *p, const rfv_case *source,
                           const condition_list *list, const state_formulas *exact,
                           rfv_error *error);
void close_conditions(condition_formulas *c);
/* The result refers to `c`. */
side_conditions conditions_for_solver(const condition_formulas *c);

#endif
