/* The state at a point between the cells' centres, to second order. */
#ifndef SOLVER_PROBE_POINTS_H
#define SOLVER_PROBE_POINTS_H

#include "solver/problem.h"

typedef struct {
    /* Along each axis: the two cells around the point, and the second's weight. Between the last
     * centre and a side, the weight is negative, and a third cell limits the slope. */
    int cells[2][3], counts[2];
    double weights[2];
    double place[2];
} probe_point;

/* The place must lie in the domain. */
probe_point locate_probe(const problem *p, const double *place);
/* Interpolates the whole point u from the stored planes. */
void read_probe(const problem *p, const probe_point *at, const double *planes, double time,
                double *u);
/* With families, the same into one lane of a program. A member that is not negative in the last
 * cell stays so up to the side. */
void load_family_probe(const problem *p, const probe_point *at, const double *planes, double time,
                       slot_program *formulas, int lane);

#endif
