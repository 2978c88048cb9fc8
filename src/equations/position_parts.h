/* Taking the parts that depend on position alone out of a source, so that they can be averaged over
 * each cell. The source is multiplied out into a sum of such parts, each times a formula of the
 * rest. So (t > 1 && x < 0.1 ? 2*u : 0) has the part x < 0.1. */
#ifndef EQUATIONS_POSITION_PARTS_H
#define EQUATIONS_POSITION_PARTS_H

#include "equations/system.h"

typedef struct {
    /* Whether a formula of position has cell averages that can stand for it. */
    bool (*can_average)(void *context, node formula);
    void *context;
    int first_symbol, room; /* the fields that are free to stand for parts */

    int count; /* above `room` if they did not fit */
    node parts[MAX_VARIABLES];
} part_search;

/* Rewrites the formulas with a field for each part. One that has none stays as it is. */
void extract_position_parts(tree *t, part_search *search, node *formulas, int count);

#endif
