/* Whether a model itself, apart from any scheme, is stable near a point. Fields are taken as
 * constant there, and Q is left out. */
#ifndef ANALYSIS_STABILITY_H
#define ANALYSIS_STABILITY_H

#include "analysis/linearise.h"

/* The characteristic speeds along the direction at `angle` to the x axis. */
spectrum_bounds frozen_speeds(const linearisation *l, double angle);

/* The equilibrium system, to first order in the times. */
typedef struct {
    bool is_hyperbolic;
    bool diffuses_backwards;
    double speed, diffusion; /* of the wave that does so most; in units of the longest time */
    double radius;           /* the largest speed in x */
} limit_verdict;

/* At an equilibrium, in every direction. Finds no fault where the equilibrium is degenerate. */
limit_verdict judge_limit(const problem *p, const double *u);

/* The largest growth rate of any Fourier mode about an equilibrium; 0 if none grows. */
double growth_rate(const problem *p, const double *u);

/* How fast the stiff source alone amplifies a change of u: 0 if it does not, and infinite if it
 * does with a time of 0. */
double source_growth(const problem *p, const double *u);

#endif
