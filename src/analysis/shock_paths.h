/* Shocks on which a non-conservative product acts. Their jumps depend on the path between their two
 * sides, and so on the scheme's viscosity (Castro, LeFloch, Munoz-Ruiz and Pares, 2008). */
#ifndef ANALYSIS_SHOCK_PATHS_H
#define ANALYSIS_SHOCK_PATHS_H

#include "solver/problem.h"

typedef struct {
    size_t cell;
    int variable;
    double share; /* of that variable's transport, by which the path can change it */
} path_doubt;

/* Finds the shock that the path matters most to. Returns false if it matters to none. */
bool find_path_dependent_shock(const problem *p, const double *state, double time,
                               path_doubt *found);

#endif
