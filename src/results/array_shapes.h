/* The shapes of a result's arrays. With families they can have more dimensions than rfv_array has
 * room for. */
#ifndef RESULTS_ARRAY_SHAPES_H
#define RESULTS_ARRAY_SHAPES_H

#include "solver/problem.h"

/* Time, two indices, y and x. */
enum { MAX_ARRAY_RANK = 1 + MAX_RANK + 2 };

typedef struct {
    int rank;
    char names[MAX_ARRAY_RANK][32];
    size_t lengths[MAX_ARRAY_RANK]; /* 0 for one that grows in time */
    int first_index;                /* where the indices start */
    int indices;                    /* and how many there are */
} array_shape;

void add_dimension(array_shape *shape, const char *name, size_t length);
void add_indices(array_shape *shape, const problem *p, subscripts of);
/* The number of values, at one time if it grows. */
size_t size_of_shape(const array_shape *shape);
/* Sets an array's rank, dimensions and lengths, which then point into the shape. If there are too
 * many, the indices become the one dimension "member", and after that y and x become "cell". */
void show_shape(const array_shape *shape, rfv_array *array);

#endif
