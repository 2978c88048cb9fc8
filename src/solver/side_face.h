/* One face of an imposed side, and the states there that meet its conditions. */
#ifndef SOLVER_SIDE_FACE_H
#define SOLVER_SIDE_FACE_H

#include "base/error.h"
#include "solver/side_modes.h"

/* Condition n is quantities[n] = targets[n]. */
typedef struct {
    double quantities[MAX_VARIABLES], targets[MAX_VARIABLES];
    real_matrix slopes; /* of each quantity less its target, by each variable */
} condition_values;

/* The conditions of an imposed side, in order of priority. */
typedef struct {
    int count;
    bool uses_time, uses_position, uses_tables, tables_read_state;
    bool is_linear; /* whether their slopes are constants */
    /* Evaluates them at the stored columns u and the coordinates x, y and t, on any thread. Fails
     * if an argument lies outside its table, and then takes the value at the table's end. */
    rfv_status (*read)(const void *context, const double *u, const double *coordinates,
                       condition_values *values, rfv_error *error);
    const void *context;
} side_conditions;

typedef struct {
    side_of_grid at;
    const side_conditions *conditions;
    const mode_set *constant_modes; /* if the law has the same modes at every state; or NULL */
    double place[3];
    /* The conditions are averaged over these two places along the side. They differ only on the
     * staggered grid, whose face covers half of two others. */
    double ends[2];
} side_face;

rfv_status read_conditions(const side_face *f, const double *u, condition_values *values,
                           rfv_error *error);

/* The size of each variable at a point. */
void local_sizes(const problem *p, const double *u, double *sizes);
/* The largest share of its size by which `change` moves a variable. */
double relative_change(const problem *p, const double *sizes, const double *change);

typedef enum { AS_LISTED, LAST_IS_SONIC, SLOWEST_IS_SONIC } last_condition;

/* Moves the point u along the first `count` modes until it meets the first `count` conditions. With
 * LAST_IS_SONIC, the last of them is instead that wave number `count` stands still; with
 * SLOWEST_IS_SONIC, that the last of all the waves does. Returns false,
 * with u spoiled, if Newton's method finds no physical root. */
bool meet_conditions(const side_face *f, const mode_set *modes, int count, last_condition last,
                     double *u);

#endif
