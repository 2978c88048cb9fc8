/* Initial states from files. */
#ifndef IO_DATA_FILE_H
#define IO_DATA_FILE_H

#include "base/error.h"
#include "solver/grid.h"

typedef struct {
    const char *path;
    const grid *grid;
    int variables;
    const char *names[RFV_MAX_VARIABLES]; /* NULL for a variable that is not wanted */
    double *state;
} data_request;

/* Tells NetCDF from CSV by the file's content. */
rfv_status read_data_file(const data_request *request, rfv_error *error);

rfv_status read_netcdf_data(const data_request *request, rfv_error *error);
rfv_status read_csv_data(const data_request *request, rfv_error *error);

/* The cell whose centre is at a coordinate, allowing for a few printed digits; or -1. */
int cell_at_coordinate(const grid *g, int axis, double coordinate);
/* Refuses a coordinate that is not the centre that it should be. */
rfv_status refuse_coordinate(const grid *g, int axis, double coordinate, rfv_error *error);

#endif
