/* A value for each cell, given in memory. It never changes, so copies of a case share it. */
#ifndef CASE_CELL_ARRAY_H
#define CASE_CELL_ARRAY_H

#include "base/text.h"
#include "solver/grid.h"

typedef struct cell_array cell_array;

/* Copies the values, and refuses any that is not finite. */
rfv_status create_cell_array(const double *values, int rank, const size_t *lengths,
                             cell_array **created, rfv_error *error);
/* These two take NULL. */
cell_array *share_cell_array(cell_array *array);
void release_cell_array(cell_array *array);

/* The name that stands for an array in a case's text. It holds the array's checksum, so a run
 * cannot be resumed with another. */
number_text name_cell_array(const cell_array *array);
bool names_cell_array(const char *value);

/* The grid with the array's shape that covers the same domain as `g`. */
grid grid_of_array(const cell_array *array, const grid *g);
/* An array that is to be resampled needs only the right rank. */
rfv_status check_array_shape(const cell_array *array, const grid *g, bool resamples,
                             rfv_error *error);
/* The n of an array of the shape (2, n); 0 for any other. */
size_t length_of_pair(const cell_array *array);
const double *values_in_cells(const cell_array *array);

#endif
