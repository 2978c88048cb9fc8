/* Any number of formulas of any number of inputs, which are slots. It points into itself, so it
 * must not be moved. */
#ifndef FORMULA_SLOT_PROGRAM_H
#define FORMULA_SLOT_PROGRAM_H

#include "formula/program.h"

typedef struct {
    tree tree;
    int count, inputs;
    node *formulas;
    program program;
    double **lines; /* by input: where its values go; NULL for one that no formula reads */
} slot_program;

/* Makes room for `count` formulas, which the caller then builds. NULL without memory. */
slot_program *create_slot_program(int count, int inputs);
static inline node input_of(slot_program *p, int input)
{
    return make_slot(&p->tree, input, SYMBOL_BIT(0));
}
/* Readies the formulas for run_program and run_at_point. */
rfv_status finish_slot_program(slot_program *p, rfv_error *error);
/* Takes NULL. */
void destroy_slot_program(slot_program *p);

static inline void set_input(slot_program *p, int input, int lane, double value)
{
    if (p->lines[input])
        p->lines[input][lane] = value;
}

/* After run_program, a formula's value at each point. */
static inline const double *output_of(const slot_program *p, int index)
{
    return values_of(&p->program, p->formulas[index]);
}

/* Whether a formula is a sum of constant multiples of the first `inputs` slots. If so, `weights`
 * gets those multiples. */
bool find_weights(tree *t, node formula, int inputs, double *weights);

#endif
