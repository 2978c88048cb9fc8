/* The modes by which a side can act on the domain. Speeds count as positive inwards. With A the
 * flux Jacobian, J that of the stiff source and k a time, the modes that decay into the domain are
 * those of the positive eigenvalues of
 *
 *     B = (I - k J)^-1 A.
 *
 * They are as many as the waves of A that enter. Where the source is resolved they are those waves;
 * where it is stiff, they are the equilibrium's entering waves and the boundary layers. */
#ifndef SOLVER_SIDE_MODES_H
#define SOLVER_SIDE_MODES_H

#include "numerics/modes.h"
#include "solver/problem.h"

typedef struct {
    const problem *problem;
    int axis, side;
} side_of_grid;

/* The inward A at a point. */
void inward_jacobian(const side_of_grid *s, const double *u, real_matrix flux);
/* That, and B unless `relaxed` is NULL. */
void linearise_inwards(const side_of_grid *s, const double *u, double k, real_matrix flux,
                       real_matrix relaxed);
/* The waves of A at a point; `first` and `count` are as in find_modes. */
bool find_waves(const side_of_grid *s, const double *u, int first, int count, mode_set *waves);
/* The first `count` modes of B. */
bool find_decaying_modes(const side_of_grid *s, const double *u, double k, int count,
                         mode_set *modes);
/* The k of the schemes: half the time in which the fastest wave crosses the cell, or with the
 * fluxes for thick cells, dx^2/(4 D + 2 a dx) for the diffusivity D and the drift a. It does not
 * follow the step, as a smaller k is unstable in a cell of many mean free paths. */
double crossing_time(const side_of_grid *s, const double *u);
/* The first `count` modes of B for that k. */
bool find_crossing_modes(const side_of_grid *s, const double *u, int count, mode_set *modes);

/* A speed below this is that of a standing wave, to within the error of A. */
double standing_speed(const side_of_grid *s, const double *u);
/* How many waves enter at a point, which is the number of conditions that it needs; -1 if
 * that is not known, as in a dry cell. */
int count_entering(const side_of_grid *s, const double *u);

#endif
