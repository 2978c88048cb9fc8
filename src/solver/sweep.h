/* One pass over the grid: threads, their scratch memory, and the sums over tiles. */
#ifndef SOLVER_SWEEP_H
#define SOLVER_SWEEP_H

#include "base/thread_team.h"
#include "solver/boundary.h"
#include "solver/tiles.h"

typedef struct thread_space thread_space;

typedef struct {
    const problem *problem;
    tiling tiles;
    int threads; /* how many it asks for */
    thread_team *team;
    halo_shape halo;
    bool skips;                      /* see uniform_cells.h */
    size_t patch_size, scratch_size; /* in doubles, per thread */
    thread_space *spaces;
    /* Threads take whole groups of tiles, and each group sums its own bookings. Their number is
     * bounded, so the sum over them, the only serial work of a step, does not grow with the grid.
     */
    int groups;
    bookings *booked;
} sweeper;

typedef struct {
    double rate; /* the new state's largest speed over spacing; infinite if it is unphysical */
    double thick_peaks[THICK_PEAKS]; /* only from the survey of thick_methods */
    bookings booked;
    long long fallbacks;
    index_set side_outcomes[2][2];
    const rfv_error *side_failure; /* or NULL; it holds until the next sweep */
} sweep_result;

step_plan plan_step(const problem *p, double time, double dt);

rfv_status sweeper_init(sweeper *s, const problem *p, rfv_error *error);
void sweeper_free(sweeper *s);

/* Sets the stored planes of a state to 0, each tile on the thread that will step it. On a machine
 * with several sockets, that puts the tile's memory beside this thread. */
void touch_state(const sweeper *s, double *state);

/* Runs `kernel` on every tile of `state`, which writes `next`. */
sweep_result sweep(sweeper *s, const step_plan *plan, const boundaries *b,
                   void (*kernel)(tile_job *), const double *state, double *next);

#endif
