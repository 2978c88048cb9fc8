/* The columns of an initial state that a file or arrays give, each on its own grid. */
#ifndef RUN_CELL_DATA_H
#define RUN_CELL_DATA_H

#include "case/settings.h"

typedef struct {
    const double *planes[MAX_VARIABLES]; /* by column; NULL for one that formulas give */
    grid grids[MAX_VARIABLES];
    const case_entry *sources[MAX_VARIABLES];
    double *owned;
} cell_data;

/* If it can, reads the file straight into `state`, which lies on `g`. The caller frees data->owned,
 * whether or not this succeeds. */
rfv_status load_cell_data(const settings *s, const grid *g, double *state, cell_data *data,
                          rfv_error *warning, rfv_error *error);

/* Puts a plane that lies on the grid of one of the columns onto the grid `g`. */
rfv_status resample_column(const settings *s, const cell_data *data, int column,
                           const double *values, const grid *g, bool with_slopes, double *resampled,
                           rfv_error *error);

#endif
