/* A state from the columns under a heading. */
#ifndef DATA_TABLE_COLUMNS_H
#define DATA_TABLE_COLUMNS_H

#include "data/heading_trial.h"

/* Rows go to the cells that their x and y name, or else in order. `line` gets that of a failure. */
rfv_status read_columns(const data_request *request, const table_heading *h, int *line,
                        rfv_error *error);

#endif
