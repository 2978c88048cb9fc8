/* Cells that see one and the same state all round come out of a pass alike, whether they rest or
 * relax. So the scheme steps one such cell, the *sample*, and the others copy its bits. Nothing
 * is remembered from one pass to the next. */
#ifndef SOLVER_UNIFORM_CELLS_H
#define SOLVER_UNIFORM_CELLS_H

#include "solver/problem.h"

enum { KEPT_SAMPLES = 8 };

typedef struct {
    double before[MAX_VARIABLES], after[MAX_VARIABLES];
    int axis;
    double inflow[MAX_VARIABLES]; /* through one face of an open lower side across `axis` */
    double rate;                  /* infinite if the sample cannot stand for other cells */
} uniform_sample;

/* What one thread knows in one pass. */
typedef struct {
    const problem *problem;
    const double *state;
    double *room; /* for the grid that a sample is stepped into */
    int halo;
    int count; /* of the samples taken so far */
    uniform_sample samples[KEPT_SAMPLES];
} uniform_cells;

/* Whether the law is the same in all places where its fields are. */
bool may_be_uniform(const problem *p);

/* How many doubles each thread needs as `room`. They would overflow a small OMP_STACKSIZE. */
size_t sample_room(const problem *p);

void start_uniform_cells(uniform_cells *u, const problem *p, const double *state, int halo,
                         double *room);

/* Steps the uniform cells at the edges of job->tile, and shrinks it to the others. Returns whether
 * any are left. */
bool trim_tile(uniform_cells *u, tile_job *job);

#endif
