/* What the plain schemes share: the periodic grid, and the model on it. */
#ifndef VERIFY_PLAIN_CELLS_H
#define VERIFY_PLAIN_CELLS_H

#include "schemes.h"

static const plain_state zero;

#define FOR_EACH_CELL(run, i, j)                                                                   \
    for (int j = 0; j < (run)->cells[1]; j++)     /* NOLINT(bugprone-macro-parentheses) */         \
        for (int i = 0; i < (run)->cells[0]; i++) /* NOLINT(bugprone-macro-parentheses) */

static inline int wrapped(int index, int count)
{
    while (index < 0)
        index += count;
    while (index >= count)
        index -= count;
    return index;
}

static inline ptrdiff_t at(const plain_run *run, int i, int j)
{
    return (ptrdiff_t)wrapped(j, run->cells[1]) * run->cells[0] + wrapped(i, run->cells[0]);
}

/* The cell that lies `distance` further along an axis. */
static inline ptrdiff_t beside(const plain_run *run, int i, int j, int axis, int distance)
{
    return axis == 0 ? at(run, i + distance, j) : at(run, i, j + distance);
}

static inline plain_state *work_array(const plain_run *run, int index)
{
    return run->work + (size_t)index * plain_cell_count(run);
}

static inline plain_state flux(const plain_run *run, int axis, plain_state u)
{
    return run->law.model->flux(run->law.parameters, axis, u);
}

static inline double speed(const plain_run *run, int axis, plain_state u)
{
    return run->law.model->speed(run->law.parameters, axis, u);
}

static inline plain_state slope(const plain_run *run, const plain_state *q, int i, int j, int axis)
{
    double lines[PLAIN_VARIABLES][5];
    for (int n = 0; n < 5; n++) {
        const plain_state *neighbour = &q[beside(run, i, j, axis, n - 2)];
        for (int k = 0; k < PLAIN_VARIABLES; k++)
            lines[k][n] = neighbour->of[k];
    }
    plain_state limited;
    for (int k = 0; k < PLAIN_VARIABLES; k++)
        limited.of[k] = plain_slope(run->limiter, lines[k]);
    return limited;
}

void plain_hancock_step(const plain_run *run, double dt);

#endif
