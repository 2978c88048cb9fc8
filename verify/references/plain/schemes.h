/* The second-order schemes on a periodic grid, a whole array at a time and with no thought for
 * speed. A 1D grid has one row. */
#ifndef VERIFY_PLAIN_SCHEMES_H
#define VERIFY_PLAIN_SCHEMES_H

#include "limiters.h"
#include "source.h"

#include <stddef.h>

typedef enum {
    PLAIN_CS_EBT2,
    PLAIN_UCS2,
    PLAIN_IMEX_RK2,
    PLAIN_HANCOCK,
    PLAIN_SCHEMES
} plain_scheme;

enum { PLAIN_WORK_ARRAYS = 10 };

typedef struct {
    plain_law law;
    plain_scheme scheme;
    plain_limiter limiter;
    int cells[2];
    double spacing[2];
    plain_state sizes; /* of the variables, by which hancock measures roughness */
    plain_state *u;    /* x runs fastest */
    plain_state *work; /* PLAIN_WORK_ARRAYS arrays like u */
} plain_run;

/* Which way a staggered step moves the grid, by half a cell along each axis. */
typedef enum { PLAIN_BACK, PLAIN_FORTH } plain_shift;

static inline size_t plain_cell_count(const plain_run *run)
{
    return (size_t)run->cells[0] * (size_t)run->cells[1];
}

/* The step at which the fastest wave has this CFL number. */
double plain_time_step(const plain_run *run, double cfl);
/* The share of that which step n takes, counting from 0. */
double plain_opening_share(const plain_run *run, int n);
/* Only the staggered schemes heed the shift. */
void plain_step(const plain_run *run, double dt, plain_shift shift);
/* Moves the grid like a staggered step, but by taking the mean of the cells alone. */
void plain_average(const plain_run *run, plain_shift shift);

#endif
