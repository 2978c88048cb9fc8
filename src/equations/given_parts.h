/* The parts of the formulas of a law with families that depend on the time or the position, and not
 * on the state. */
#ifndef EQUATIONS_GIVEN_PARTS_H
#define EQUATIONS_GIVEN_PARTS_H

#include "equations/family_system.h"
#include "solver/time_watch.h"

typedef struct {
    int count;
    node parts[MAX_SIGNALS];
    bool is_full;
} part_list;

/* Lists those of the sources that depend on x or y. */
void find_placed_parts(family_system *f, part_list *list);

/* Builds law->timed from the sources and the sides' formulas, unless none of them has t. `fields`
 * are the fields' formulas, by column. */
rfv_status write_timed_parts(family_system *f, const node *of_sides, int count, const node *fields,
                             rfv_error *error);

#endif
