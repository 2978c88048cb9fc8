/* Evaluating formulas, at a batch of points at a time. A program belongs to one thread. */
#ifndef FORMULA_PROGRAM_H
#define FORMULA_PROGRAM_H

#include "formula/tables.h"

enum { PROGRAM_WIDTH = 32, MAX_POINT_NODES = 8192 };

typedef double program_line[PROGRAM_WIDTH];

typedef struct {
    operation op;
    const double *operands[MAX_OPERANDS];
    double *out;
} program_step;

/* It points into itself, so it must not be moved while it is open. */
typedef struct {
    const tree *tree;
    node_list list;
    program_line *lines;               /* one for each node of the list */
    program_line symbols[MAX_SYMBOLS]; /* the caller sets these */
    program_step *steps;               /* one for each operation of the list */
    int step_count;
    stray_formulas strays;
    table_stray stray;             /* the first that run_program has met; the caller may clear it */
    bool may_stray[PROGRAM_WIDTH]; /* for points that only probe */
} program;

/* Call close_program whether or not this succeeds. */
rfv_status open_program(program *p, tree *t, const node *formulas, int count, rfv_error *error);
void close_program(program *p);

void run_program(program *p, int points);
/* The product of a - b over all comparisons a < b and a <= b, at the first point of the last run.
 */
double level_of_comparisons(const program *p);
/* Evaluates a program at one point, into the caller's array, in the order of its list. `symbols`
 * gives the slots too. Any number of threads may do so at once. */
table_stray run_at_point(const program *p, const double *symbols, double *values);
/* The values of one of the formulas, or of any part of one. */
const double *values_of(const program *p, node n);
/* What a formula would be at a point if none of its sums cancelled. Its rounding error is
 * proportional to that. */
double size_of_summands(const program *p, node formula, int point);

#endif
