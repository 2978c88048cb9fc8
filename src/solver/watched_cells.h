/* A few cells that stand for the whole grid while the next step is chosen: those where a variable
 * or a field is extreme, and in each stretch of the grid the one where the law changes most in t.
 */
#ifndef SOLVER_WATCHED_CELLS_H
#define SOLVER_WATCHED_CELLS_H

#include "solver/problem.h"
#include "solver/time_watch.h"

enum { STRETCHES = BATCH_POINTS - 2 * MAX_VARIABLES };

typedef double point_row[MAX_VARIABLES * PITCH];

typedef struct {
    const problem *problem;
    step_plan plan;
    named_times named;
    /* The search uses this fixed state, not the present one, so that a resumed run picks the same
     * cells. */
    double trial_state[MAX_VARIABLES], searched_until;
    int stretches, count;
    size_t cells[BATCH_POINTS]; /* first one for each stretch, then the extremes */
    point_row points;
} watched_cells;

/* For a run that starts from this state. */
void start_watching(watched_cells *w, const problem *p, named_times named, const double *state);
/* Takes the cells' points from a state that is heading for `horizon`. */
void gather_watched(watched_cells *w, const double *state, double horizon);

/* Copies the points of w->count cells into a row. */
void load_points(const watched_cells *w, const double *state, const size_t *cells, double *row);
/* How many values of this kind the law has at a point. */
int count_of_kind(const problem *p, value_kind kind);
/* Gives the row's points this time, and evaluates the law there. What is not finite becomes 0: the
 * step itself will meet it, and say where. Returns the largest rate. */
double evaluate_watched(const watched_cells *w, double *row, double time, law_values *out);
void set_row_time(const watched_cells *w, double *row, double time);

#endif
