/* A scheme smears a front into mixtures of the states on its two sides. If the stiff source pulls
 * those apart within a step, the front moves as the smearing decides, often by one cell a step
 * (LeVeque and Yee, 1990). */
#ifndef ANALYSIS_FRONTS_H
#define ANALYSIS_FRONTS_H

#include "solver/problem.h"

/* Looks at each variable's steepest jump. Returns whether one is such a front, and then a cell
 * beside it. */
bool find_unresolved_front(const problem *p, const double *state, double time, double dt,
                           size_t *cell);

#endif
