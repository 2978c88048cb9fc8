/* The system that a model tends to as its times shrink, to first order in them: the Chapman-Enskog
 * expansion of its classical form about an equilibrium. Fields are taken as constant there, and Q
 * is left out. */
#ifndef ANALYSIS_CHAPMAN_ENSKOG_H
#define ANALYSIS_CHAPMAN_ENSKOG_H

#include "analysis/linearise.h"

typedef struct {
    bool is_hyperbolic;
    bool diffuses_backwards;
    double speed, diffusion; /* of the wave that does so most; in units of the longest time */
    double radius;           /* the largest speed in x */
} limit_verdict;

/* How many directions in the plane to try: once, and again and again during a run. */
enum { ALL_DIRECTIONS = 90, FEW_DIRECTIONS = 8 };

/* Finds no fault where the equilibrium is degenerate. */
limit_verdict judge_limit(const problem *p, const double *u, int plane_directions);

/* Sets has_limit, and if so the equilibrium speeds and the expansion. */
void describe_limit(const problem *p, const double *u, rfv_analysis *analysis);

#endif
