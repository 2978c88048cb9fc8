/* The parts of typed sources that depend on position alone. Each becomes a hidden field, after the
 * user's own, so the schemes take its cell averages. A source that is narrower than a cell then
 * keeps its integral. */
#ifndef CASE_AVERAGED_PARTS_H
#define CASE_AVERAGED_PARTS_H

#include "analysis/quadrature.h"
#include "formula/tree.h"
#include "solver/problem.h"

typedef struct {
    const tree *tree;
    int count;
    node formulas[MAX_VARIABLES]; /* in x and y alone */
    break_points breaks;
} averaged_parts;

/* Adds the places inside the domain at which a formula of x and y may do something sudden: the
 * zeros of what is linear in one coordinate, such as x0 in x - x0 and in x < x0. */
void find_break_points(tree *t, node formula, const grid *g, break_points *breaks);

/* Returns false if a formula is undefined somewhere in the domain, or rises like 1/r towards an
 * axis. The state that it multiplies vanishes there, so its value at the cell's centre is
 * better. */
bool can_be_averaged(tree *t, node formula, const grid *g);

/* Fills a plane for each part. One that is too rough to average takes its values at the cells'
 * centres, and `warning` says so. */
rfv_status average_parts(const averaged_parts *parts, const grid *g, int threads, double *planes,
                         rfv_error *warning, rfv_error *error);

#endif
