/* How long a step may be where cells are thick; see kernels/upwind/thickness.h. All rates here are
 * speeds over spacing, so a step is the CFL number over one of them. */
#ifndef SOLVER_THICK_LIMITS_H
#define SOLVER_THICK_LIMITS_H

#include "solver/sweep.h"

typedef struct {
    double peaks[THICK_PEAKS];
    double frozen_rate;
    bool allows_implicit; /* whether implicit_diffusion.h can take a step from this state */
} thick_limits;

/* `frozen_rate` is the state's largest for its fastest waves. */
thick_limits find_thick_limits(sweeper *s, const boundaries *b, const double *state, double time,
                               double frozen_rate);

/* The rate that stability asks for, with an implicit step if there can be one. */
double stable_rate(const thick_limits *limits);
/* The rate that stability and accuracy ask for. */
double thick_rate(const boundaries *b, const thick_limits *limits, bool is_first_step);
/* The rate that a step had to allow for, given the limits of the old state and the new. */
double rate_at_end(const boundaries *b, const thick_limits *before, const thick_limits *limits,
                   bool was_implicit);

bool is_too_long_for_explicit(const boundaries *b, const thick_limits *limits, double dt);
bool goes_implicitly(const boundaries *b, const thick_limits *limits, double dt,
                     bool is_first_step);
/* The largest change, in the sizes of thick_peak, for which a step's linearisation is trusted. */
double trusted_change(const thick_limits *limits, double dt);

#endif
