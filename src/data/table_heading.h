/* Finding the line that names a table's columns, among its titles and comments. */
#ifndef DATA_TABLE_HEADING_H
#define DATA_TABLE_HEADING_H

#include "data/heading_trial.h"

/* Without a heading that fits, refuses the likeliest, and gives its line. */
rfv_status find_heading(const data_request *request, const char *content, table_heading *found,
                        rfv_error *error);

#endif
