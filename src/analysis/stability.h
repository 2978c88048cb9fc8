/* Whether a model itself, apart from any scheme, is stable near the states of a case. */
#ifndef ANALYSIS_STABILITY_H
#define ANALYSIS_STABILITY_H

#include "analysis/linearise.h"

enum { SPREAD_SAMPLES = 16, MAX_SAMPLES = SPREAD_SAMPLES + 2 * RFV_MAX_VARIABLES };

typedef struct {
    int count;
    double states[MAX_SAMPLES][RFV_MAX_VARIABLES];
} state_samples;

/* Distinct cells that stand for a state: each variable's extremes, and some spread over the grid.
 */
void sample_states(const problem *p, const double *state, state_samples *samples);

typedef struct {
    double real[RFV_MAX_VARIABLES]; /* rising; NaN if they cannot be found */
    double radius;                  /* the largest magnitude */
    double imaginary;               /* the largest imaginary part */
} wave_speeds;

/* The characteristic speeds along the direction at `angle` to the x axis. */
wave_speeds frozen_speeds(const linearisation *l, double angle);

typedef struct {
    bool broken;
    double speed;           /* of the equilibrium system */
    double radius;          /* the equilibrium system's largest speed in x, broken or not */
    double lowest, highest; /* the full system's speeds that it must lie between */
} subcharacteristic_verdict;

/* Whether, at an equilibrium state and in every direction, the equilibrium system's speeds
 * interlace the full system's (Chen, Levermore and Liu, 1994). */
subcharacteristic_verdict check_subcharacteristic(const problem *p, const double *u);

/* The largest growth rate of any Fourier mode about an equilibrium state; 0 if none grows. */
double growth_rate(const problem *p, const double *u);

#endif
