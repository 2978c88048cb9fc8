/* The columns of a patch that no scheme changes: its fields and coordinates. */
#ifndef SOLVER_FIXED_COLUMNS_H
#define SOLVER_FIXED_COLUMNS_H

#include "solver/problem.h"

/* Of every cell, ghosts too. */
void place_patch(const problem *p, const step_plan *plan, const patch *stage);

/* From the old patch, and for a staggered one as means: never from an earlier mean, which would
 * smear them. */
void copy_fields(const problem *p, const patch *old, const patch *stage);

#endif
