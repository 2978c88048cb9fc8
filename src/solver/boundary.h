/* Halos and ghost cells: everything that a tile needs from outside itself. */
#ifndef SOLVER_BOUNDARY_H
#define SOLVER_BOUNDARY_H

#include "base/error.h"
#include "solver/problem.h"
#include "solver/time_watch.h"

/* Where the states of fixed sides come from, if they vary. */
typedef struct {
    bool varies[2][2];
    bool uses_time;
    named_times named;
    /* Updates `held`, which holds the side's initial state, to the given time. */
    rfv_status (*update)(void *context, int axis, int side, double time, double *held,
                         rfv_error *error);
    void *context;
} side_source;

typedef struct {
    const problem *problem;
    side_source source;
    /* The stored columns of each fixed side, face after face. Within a step they are taken to
     * change linearly, which keeps second order. */
    double *held[2][2][HELD_TIMES];
    double steady_rate;      /* the largest speed over spacing on the sides that do not vary */
    double rate[HELD_TIMES]; /* the largest over all sides */
} boundaries;

/* A fixed side starts out with the initial state, continued to the side itself. */
rfv_status boundaries_init(boundaries *b, const problem *p, const side_source *source,
                           const double *initial, rfv_error *error);
/* Sets the time of the start or the end of a step. */
rfv_status boundaries_set_time(boundaries *b, held_time which, double time, rfv_error *error);
void boundaries_free(boundaries *b);
/* Lists one signal for each variable of each side that has formulas. */
void list_side_signals(boundaries *b, timed_signals *signals);
/* The doubles that a side normal to `axis` holds at one time. */
size_t held_size(const problem *p, int axis);
/* Gives a point the coordinates of a face of a side. */
void place_on_side(const problem *p, int axis, int side, int along, double time, double *u);

/* Reads the point at a face of a side, from the values that were last set for HELD_PROBED. */
void read_side_point(const boundaries *b, int axis, int side, int along, double time, double *u);

/* Copies the job's tile and halo out of `state` into job->old, and fills its ghost cells. */
void gather_tile(const tile_job *job, const double *state);

void fill_ghosts(const tile_job *job, const patch *stage);
void fill_patch_fields(const tile_job *job, const patch *stage);

#endif
