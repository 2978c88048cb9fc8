/* A law that is scalar, or becomes so at equilibrium, may have a flux that bends both ways, as
 * Buckley and Leverett's does. A jump can then hold states far faster than both its sides. */
#ifndef ANALYSIS_CONVEXITY_H
#define ANALYSIS_CONVEXITY_H

#include "solver/problem.h"

/* The variable that stands for such a law, or -1. */
int sole_variable(const problem *p);

typedef struct {
    bool bends_both_ways;
    double rate; /* the largest speed over spacing */
} flux_survey;

/* At `point`, while the sole variable goes through `range`. */
flux_survey survey_flux(const problem *p, const double *point, const double range[2]);

#endif
