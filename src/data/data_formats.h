/* The kinds of file that a state is read from. */
#ifndef DATA_DATA_FORMATS_H
#define DATA_DATA_FORMATS_H

#include "data/data_file.h"

typedef struct {
    unsigned named;
    bool has_wanted;
} column_list;

/* What each kind of file provides. */
typedef struct {
    rfv_status (*read)(const data_request *request, rfv_error *error);
    rfv_status (*find_grid)(const data_request *request, grid *found, rfv_error *error);
    column_list (*list_columns)(const data_request *request);
} data_format;

extern const data_format netcdf_format, text_format;

#endif
