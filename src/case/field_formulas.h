/* A state given by a formula for each variable. Formulas may use x, y, t, tau, the model's
 * parameters and each other's variables; a relaxed variable may instead be "equilibrium". */
#ifndef CASE_FIELD_FORMULAS_H
#define CASE_FIELD_FORMULAS_H

#include "case/case.h"
#include "formula/formula.h"
#include "solver/problem.h"

typedef struct {
    const problem *problem;
    const rfv_case *source;
    const case_entry *entries[RFV_MAX_VARIABLES]; /* NULL for a variable that is not given */
    bool has_time;

    /* Set by check_field_formulas. */
    bool at_equilibrium[RFV_MAX_VARIABLES];
    int order[RFV_MAX_VARIABLES], count; /* the formulas, each after those that it uses */
} field_formulas;

/* Compiles the formulas once, to refuse a broken one, and finds their order. */
rfv_status check_field_formulas(field_formulas *f, rfv_error *error);

/* One thread's compiled formulas. */
typedef struct field_evaluator field_evaluator;

rfv_status open_evaluator(const field_formulas *f, field_evaluator **opened, rfv_error *error);
void close_evaluator(field_evaluator *e);
bool uses_time(const field_evaluator *e);
/* Updates the given variables of row[k * PITCH + i] to their values at time t, on a line in the
 * direction `axis`. `count` is at most TILE_WIDTH. */
void evaluate_fields(field_evaluator *e, int axis, const double *along, int count, double across,
                     double t, double *row);

rfv_status sample_fields(const field_formulas *f, const grid *g, double time, bool point_values,
                         double *state, rfv_error *error);

#endif
