/* How large each variable can be taken to be, where that is far less than the others: a flux of
 * radiation is 10^10 times its energy in cgs units. See kernels/source/scaled_norm.h. */
#ifndef SOLVER_SIZE_CAPS_H
#define SOLVER_SIZE_CAPS_H

#include "solver/problem.h"

/* Raises each size to that of its variable at the point u. A variable that is 0 there is soon as
 * large as its flux over the wave speed, so that counts too. */
void widen_sizes(const problem *p, const double *u, double *sizes);

/* Infinite for a variable of which the state tells nothing. */
void find_size_caps(const problem *p, const double *state, double time, double *caps);

#endif
