/* A forecast of how fast the waves will soon be, through t or through a source.
 *
 * Where the speed passes through 0, as at slack water or in a start from rest, the CFL number alone
 * gives steps of order sqrt(dx), and the scheme loses its order. So steps also allow for the speed
 * that is reached while the waves cross an eighth of the domain, which does not depend on the
 * grid. */
#ifndef SOLVER_SPEED_FORECAST_H
#define SOLVER_SPEED_FORECAST_H

#include "solver/watched_cells.h"

typedef struct {
    double rate;  /* the speed over spacing that steps should allow for; or 0 */
    double until; /* the time by which it would be reached */
} speed_forecast;

/* Whether t or a source can change this law's speeds. */
bool needs_forecast(const problem *p);

/* `state` is the one from which the watched cells were gathered, and `rate` is its
 * speed/spacing. */
speed_forecast forecast_speed(watched_cells *w, const double *state, double time, double rate);

#endif
