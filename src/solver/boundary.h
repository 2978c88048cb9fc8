/* Halos and ghost cells: everything that a tile needs from outside itself. */
#ifndef SOLVER_BOUNDARY_H
#define SOLVER_BOUNDARY_H

#include "solver/imposed_side.h"

/* Where the states of fixed sides come from if they vary, and the conditions of imposed ones. */
typedef struct {
    bool varies[2][2];
    bool uses_time;
    named_times named;
    /* Updates `held`, which holds the side's initial state, to the given time. */
    rfv_status (*update)(void *context, int axis, int side, double time, double *held,
                         rfv_error *error);
    void *context;
    side_conditions conditions[2][2];
} side_source;

typedef struct {
    const problem *problem;
    side_source source;
    /* The stored columns of each fixed side, face after face. Within a step they are taken to
     * change linearly, which keeps second order. */
    double *held[2][2][HELD_TIMES];
    imposed_side imposed[4]; /* by 2 axis + side */
    double times[HELD_TIMES];
    double steady_rate;      /* the largest speed over spacing on the sides that do not vary */
    double rate[HELD_TIMES]; /* the largest over all sides */
} boundaries;

/* A fixed side starts out with the initial state, continued to the side itself. */
rfv_status boundaries_init(boundaries *b, const problem *p, const side_source *source,
                           const double *initial, rfv_error *error);
/* Tells the imposed sides that the law's sizes are known, and of the state that a pass starts from.
 */
void boundaries_settle(boundaries *b);
void boundaries_follow(boundaries *b, const double *state);
/* Sets the time of the start or the end of a step. */
rfv_status boundaries_set_time(boundaries *b, held_time which, double time, rfv_error *error);
void boundaries_free(boundaries *b);
/* Lists one signal for each variable of a fixed side with formulas, and two for each condition of
 * an imposed side with t. */
void list_side_signals(boundaries *b, timed_signals *signals);
/* The doubles that a side normal to `axis` holds at one time. */
size_t held_size(const problem *p, int axis);
/* Gives a point the coordinates of a face of a side. */
void place_on_side(const problem *p, int axis, int side, int along, double time, double *u);

/* Whether a side has formulas of its own. */
bool has_side_points(const boundaries *b, int axis, int side);
/* Reads the point at a face of such a side. That of a fixed side has the values that were last set
 * for HELD_PROBED. That of an imposed one is what the initial state would give at this time. */
void read_side_point(const boundaries *b, int axis, int side, int along, double time, double *u);

/* Copies the job's tile and halo out of `state` into job->old, and fills its ghost cells. */
void gather_tile(const tile_job *job, const double *state);

void fill_ghosts(const tile_job *job, const patch *stage);
void fill_patch_fields(const tile_job *job, const patch *stage);

#endif
