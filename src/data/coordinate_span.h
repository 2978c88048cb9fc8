/* The uniform grid that a file's coordinates suggest. Reading the file then checks each of them. */
#ifndef DATA_COORDINATE_SPAN_H
#define DATA_COORDINATE_SPAN_H

#include "data/heading_trial.h"
#include "data/matrix_blocks.h"

/* Gives an axis of `g`, which is the case's grid, `cells` cells with these first and last centres.
 * If they are NaN or equal, the cells cover the domain. */
void span_axis(grid *g, int axis, size_t cells, double lowest, double highest);

rfv_status find_grid_of_columns(const table_heading *h, grid *g, rfv_error *error);
/* Matrices are taken to cover the domain. */
rfv_status find_grid_of_matrices(const data_request *request, const matrix_blocks *blocks, grid *g,
                                 rfv_error *error);

#endif
