/* The average of a vector function over a rectangle, by adaptive quadrature that locates jumps. */
#ifndef ANALYSIS_QUADRATURE_H
#define ANALYSIS_QUADRATURE_H

#include "kernels/interface.h"

typedef struct {
    int variables;
    /* Writes the values at (x[i], y), i < count <= TILE_WIDTH, to row[k * PITCH + i]. It may use
     * the lines past its variables too. */
    void (*evaluate)(void *context, const double *x, int count, double y, double *row);
    /* Of the last point that was evaluated alone: a smooth function that changes sign where this
     * one may jump. It only speeds up the search for a jump, and may be NULL. */
    double (*level)(const void *context);
    void *context;
    /* Whether it calls a table. Its rows may be more kinks than a cell can be cut at, and the
     * average is then taken as it stands, from some 700 samples. */
    bool is_tabulated;
} point_function;

/* Places on each axis, rising, where a function may have a feature too narrow to be found. */
enum { MAX_BREAKS = 32 };
typedef struct {
    int counts[2];
    double places[2][MAX_BREAKS];
} break_points;

typedef enum { AVERAGE_FOUND, AVERAGE_NOT_FINITE, AVERAGE_UNSETTLED } average_outcome;

typedef struct {
    point_function function;
    int dimensions;
    break_points breaks;
    double scale[MAX_VARIABLES]; /* errors are measured in these units */
    double tolerance;            /* rises if the function turns out noisier than this */
    double resolution[2];        /* positions closer than this count as one */
    double *row;                 /* scratch for `evaluate` */

    /* The first failure. */
    average_outcome outcome;
    int variable;
    double where[2];
} quadrature;

void adaptive_average(quadrature *q, const double lower[2], const double upper[2], double *average);

#endif
