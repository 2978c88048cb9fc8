/* An estimate of the error that a scheme's own damping puts into the slow waves. Each Fourier mode
 * of a line of the data decays at the model's rate D k^2, and at the scheme's. */
#ifndef ANALYSIS_SWAMPING_H
#define ANALYSIS_SWAMPING_H

#include "analysis/slow_waves.h"

typedef struct {
    double error; /* the sum of the modes' errors, as a share of the data's amplitude */
    double numerical_diffusivity; /* of the mode with the largest error */
    slow_waves waves;
} swamping;

typedef struct {
    double dt, length;
    double spans[2];  /* the times over which the data evolve before they are looked at */
    double drifts[2]; /* along each axis, what the run may reach beyond the state's own */
    bool is_past;     /* whether the state is what sources and sides have built in that time */
} swamped_run;

swamping estimate_swamping(const problem *p, const double *state, double time, swamped_run run);

#endif
