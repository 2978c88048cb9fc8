/* Halos and ghost cells: everything that a tile needs from outside itself. */
#ifndef SOLVER_BOUNDARY_H
#define SOLVER_BOUNDARY_H

#include "base/error.h"
#include "solver/problem.h"

typedef struct {
    const problem *problem;
    /* For a fixed side, its state at each face along it, variable fastest. */
    double *held[2][2];
    double rate; /* the largest speed over spacing among those states */
} boundaries;

/* A fixed side holds the initial state, continued to the side itself. */
rfv_status boundaries_init(boundaries *b, const problem *p, const double *initial,
                           rfv_error *error);
void boundaries_free(boundaries *b);

/* Copies the job's tile and halo out of `state` into job->old, and fills its ghost cells. */
void gather_tile(const tile_job *job, const double *state);

void fill_ghosts(const tile_job *job, const patch *stage);

#endif
