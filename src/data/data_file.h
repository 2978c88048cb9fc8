/* Initial states from files. */
#ifndef DATA_DATA_FILE_H
#define DATA_DATA_FILE_H

#include "data/netcdf_input.h"
#include "law/constants.h"
#include "solver/grid.h"

#include <string.h>

typedef struct {
    const char *path;
    const grid *grid;
    int variables;
    const char *names[MAX_VARIABLES];
    bool wanted[MAX_VARIABLES];
    double *state;
    rfv_error *warning; /* gets a warning, if there is one */
    /* Optional: refuses or warns of a NetCDF file before it is read. */
    rfv_status (*vet)(const netcdf_input *in, rfv_error *warning, rfv_error *error);
    int fields;         /* how many of the names, at their end, the case would set under [fields] */
    unsigned exact;     /* the names that must match in letter case too */
    bool keeps_missing; /* as NaN, where the format can mark them; otherwise they are refused */
} data_request;

static inline const char *section_of(const data_request *request, int k)
{
    return k < request->variables - request->fields ? "initial" : "fields";
}

/* Returns whether `name`, which equals names[k] but for letter case, may stand for it. */
static inline bool stands_for(const data_request *request, int k, const char *name)
{
    return !(request->exact >> k & 1) || strcmp(name, request->names[k]) == 0;
}

/* Tells NetCDF from CSV by the file's content. */
rfv_status read_data_file(const data_request *request, rfv_error *error);

/* The file's own grid, for resampling. An axis without coordinates covers that of request->grid. */
rfv_status find_data_grid(const data_request *request, grid *found, rfv_error *error);
/* These two find nothing in a file that cannot be read. The first has a bit for each of the
 * request's names that the file has. The second also counts a matrix or a grid without a name. */
unsigned find_named_columns(const data_request *request);
bool has_wanted_columns(const data_request *request);

/* The cell whose centre is at a coordinate, allowing for a few printed digits; or -1. */
int cell_at_coordinate(const grid *g, int axis, double coordinate);
/* Refuses a coordinate that is not the centre that it should be. */
rfv_status refuse_coordinate(const grid *g, int axis, double coordinate, rfv_error *error);

/* Finds the cell at `coordinates`, or along an axis where that is NaN, at `index`. Marks it
 * filled. */
rfv_status take_cell(const grid *g, const int *index, const double *coordinates, bool *filled,
                     size_t *cell, rfv_error *error);

/* For a file without coordinates: counts the values of a column that look like those of an axis. */
typedef struct {
    size_t count, on_centres, in_order, counting_rows, counting_cells;
    double first;
    bool is_constant;
} column_survey;

/* `index` is the cell along the axis that the value's row is taken for. */
void survey_value(column_survey *c, const grid *g, int axis, int index, double value);
/* Refuses a column that holds cell centres in another order, and warns of one that may hold
 * coordinates of another grid. */
rfv_status judge_unused_column(const column_survey *c, const char *name, int axis,
                               const data_request *request, rfv_error *error);

#endif
