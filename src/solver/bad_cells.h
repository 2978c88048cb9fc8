/* Naming what is wrong with a state. The kernels only say that something is. */
#ifndef SOLVER_BAD_CELLS_H
#define SOLVER_BAD_CELLS_H

#include "base/error.h"
#include "solver/problem.h"

typedef struct {
    const char *quantity; /* NULL if nothing is wrong */
    double value;
    int variable; /* the column most to blame */
} defect;

defect cell_defect(const problem *p, const double *u);

/* The largest speed over spacing of one cell. */
double rate_of_cell(const problem *p, const double *u);

/* Refuses the first cell of a state at which the law leaves one of its tables. */
rfv_status check_law_tables(const problem *p, const double *state, double time, rfv_error *error);

/* Describes the first defect of a state, with its cell, as a failure with the given status; or, if
 * there is none, the fastest cell. Returns the defect. */
defect report_defect(const problem *p, const double *state, double time, rfv_status status,
                     rfv_error *error);

#endif
