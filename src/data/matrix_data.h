/* A state from matrices of text. */
#ifndef DATA_MATRIX_DATA_H
#define DATA_MATRIX_DATA_H

#include "data/matrix_blocks.h"

/* Whether each wanted matrix has as many values as the grid has cells. */
bool matrices_fill_grid(const data_request *request, const matrix_blocks *blocks);

/* `line` gets that of a failure. */
rfv_status read_matrices(const data_request *request, const matrix_blocks *blocks, int *line,
                         rfv_error *error);

#endif
