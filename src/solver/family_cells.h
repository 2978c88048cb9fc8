/* The formulas of a problem with families, at cells and at the faces of its sides. */
#ifndef SOLVER_FAMILY_CELLS_H
#define SOLVER_FAMILY_CELLS_H

#include "solver/problem.h"

/* Sets one lane of a program's inputs to a cell of the stored planes. */
void load_family_cell(const problem *p, slot_program *formulas, int lane, const double *state,
                      size_t cell, double time);
/* Sets the first `count` lanes to the cells from `first` on. */
void load_family_cells(const problem *p, slot_program *formulas, const double *state,
                       const double *fields, size_t first, int count, double time);
/* Sets a lane's x, y and t alone. */
void place_family_cell(const problem *p, slot_program *formulas, int lane, const double *place);

/* For tile_job.outside_state. */
void find_outside_state(tile_job *job, int axis, int side, int along, double *edge,
                        double *outside);

/* Describes the first cell that is not finite and physical, or where the equations leave a table.
 * Returns the column most to blame, or -1. */
int report_family_defect(const problem *p, const double *state, double time, rfv_status status,
                         rfv_error *error);

#endif
