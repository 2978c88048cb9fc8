/* At an axis, a geometric source makes waves oscillate faster than any that the grid carries. */
#ifndef ANALYSIS_STEEP_SOURCE_H
#define ANALYSIS_STEEP_SOURCE_H

#include "solver/problem.h"

/* Looks at the grid's corners, and at the extremes of the state and the fields. Returns whether at
 * one of them A dQ/dU has an eigenvalue above speed^2/dx, with A the flux Jacobian, which falls off
 * as a power of the distance. A slope under a thin film is as steep, but does not fall off. */
bool has_steep_source(const problem *p, const double *state, double time);

#endif
