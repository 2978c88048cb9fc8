/* A law that is scalar, or becomes so at equilibrium, may have a flux that bends both ways, as
 * Buckley and Leverett's does. A jump can then hold states far faster than both its sides. */
#ifndef ANALYSIS_CONVEXITY_H
#define ANALYSIS_CONVEXITY_H

#include "solver/problem.h"

/* The one variable that such a law conserves, or -1 for any other law. */
int sole_variable(const problem *p);

typedef struct {
    bool bends_both_ways;
    double rate; /* the largest speed over spacing */
} flux_survey;

/* Looks at the flux and the speed while the sole variable goes through `range`, at `point`. */
flux_survey survey_flux(const problem *p, const double *point, const double range[2]);

#endif
