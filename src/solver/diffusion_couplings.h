/* How the fluxes of a thick step in 1D change, to first order, if the cells do. */
#ifndef SOLVER_DIFFUSION_COUPLINGS_H
#define SOLVER_DIFFUSION_COUPLINGS_H

#include "solver/boundary.h"

/* The flux that a cell sees at one of its faces changes by own y + other z, if the cell changes by
 * y and its neighbour by z. At a side of the grid, that is the neighbour inside. */
typedef struct {
    real_matrix own, other;
    double drift[MAX_VARIABLES]; /* its change over the step, as an imposed side's conditions do */
} flux_coupling;

typedef struct {
    const boundaries *boundaries;
    const step_plan *plan;
    const double *state;
} coupled_state;

/* A cell's point in the middle of the step. */
void read_coupled_point(const coupled_state *s, int cell, double *u);

/* Finds the couplings at the face between two cells, for the lower cell and the upper one. */
void couple_neighbours(const coupled_state *s, int lower, int upper, flux_coupling seen[2]);
/* The same at a side. Returns false if an imposed one does not simply hold its conditions. */
bool couple_side(const coupled_state *s, int side, flux_coupling *seen);

#endif
