/* An imposed side between the passes: what its conditions do in time, and how fast its states
 * are. */
#ifndef SOLVER_IMPOSED_SIDE_H
#define SOLVER_IMPOSED_SIDE_H

#include "solver/side_state.h"
#include "solver/time_watch.h"

typedef enum { INITIAL_EDGES, PRESENT_EDGES } edge_set;

typedef struct {
    side_of_grid at; /* without a problem if the side is not imposed */
    side_conditions conditions;
    bool has_constant_modes;
    mode_set modes;
    double *edges[2]; /* the stored columns of Ue, face after face, for each edge_set */
    /* If the conditions have t: their quantities and targets at the present edges. */
    double *signals[HELD_TIMES];
    double rate, rate_time; /* the last that imposed_rate found; the time is NaN if that is stale */
} imposed_side;

/* Call close_imposed_side whether or not this succeeds. */
rfv_status open_imposed_side(imposed_side *s, side_of_grid at, const side_conditions *conditions,
                             const double *initial, rfv_error *error);
void close_imposed_side(imposed_side *s);
/* Finds the modes once and for all if they are constant. The law's sizes must be known. */
void settle_modes(imposed_side *s);
void take_present_edges(imposed_side *s, const double *state);

/* The face of cell `along`, on the staggered grid if asked. */
side_face imposed_face(const imposed_side *s, int along, bool staggered, double time);
/* Reads the point Ue at a face, and returns the face. */
side_face read_edge(const imposed_side *s, edge_set edges, int along, double time, double *u);

rfv_status read_imposed_signals(imposed_side *s, held_time which, double time, rfv_error *error);
void list_imposed_signals(imposed_side *s, timed_signals *signals);
/* The largest speed over spacing of the side's states, from the present edges. */
double imposed_rate(imposed_side *s, double time);

#endif
