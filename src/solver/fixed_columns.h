/* The columns of a patch that no scheme changes: its fields and coordinates. */
#ifndef SOLVER_FIXED_COLUMNS_H
#define SOLVER_FIXED_COLUMNS_H

#include "solver/problem.h"

/* Sets the coordinates of every cell of a patch, ghosts too. */
void place_patch(const problem *p, const step_plan *plan, const patch *stage);

/* Copies the fields from the old patch; a staggered patch gets their means. Taking means of earlier
 * means would smear the fields step by step. */
void copy_fields(const problem *p, const patch *old, const patch *stage);

#endif
