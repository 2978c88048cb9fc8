/* Order and error over tau from 1 to 1e-12. */
#ifndef VERIFY_TAU_MAP_H
#define VERIFY_TAU_MAP_H

#include "verify/smooth.h"

typedef struct {
    double tau, dt;
    double error, order; /* of the L1 errors' sum over the variables */
} map_point;

enum { MAP_TAUS = 13 };

typedef struct {
    int count;
    map_point points[MAP_TAUS];
} map_row;

sheet *new_map(harness *h, const char *name, const char *title);

/* Measures and records one row, between the grids of `cells` and twice as many. A model without an
 * exact solution is measured against itself on a finer grid. */
map_row measure_map_row(harness *h, sheet *map, const smooth_problem *p, bool off_equilibrium,
                        const char *label, const char *settings, int cells, int nominal_order);

#endif
