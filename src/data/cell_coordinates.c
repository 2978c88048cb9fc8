/* Matching the coordinates in a data file to the cells of the grid. */
#include "data/data_file.h"

int cell_at_coordinate(const grid *g, int axis, double coordinate)
{
    const double place = (coordinate - g->lower[axis]) / grid_spacing(g, axis) - 0.5,
                 index = round(place);
    return fabs(place - index) <= 0.2 && index >= 0 && index < g->cells[axis] ? (int)index : -1;
}

rfv_status refuse_coordinate(const grid *g, int axis, double coordinate, rfv_error *error)
{
    const char name = "xy"[axis];
    return REFUSE(error,
                  "%c = %.9g does not fit the grid, whose %d cell centres run from %.9g to %.9g; "
                  "grid.%cmin and grid.%cmax lie half a cell past the end centres",
                  name, coordinate, g->cells[axis], grid_position(g, axis, 0.5),
                  grid_position(g, axis, g->cells[axis] - 0.5), name, name);
}

rfv_status take_cell(const grid *g, const int *index, const double *coordinates, bool *filled,
                     size_t *cell, rfv_error *error)
{
    *cell = 0;
    for (int axis = 0; axis < 2; axis++) {
        const int found =
            isnan(coordinates[axis]) ? index[axis] : cell_at_coordinate(g, axis, coordinates[axis]);
        if (found < 0)
            return refuse_coordinate(g, axis, coordinates[axis], error);
        *cell += (size_t)found * (size_t)(axis ? g->cells[0] : 1);
    }
    if (filled[*cell])
        return REFUSE(error, "an earlier value has the same coordinates");
    filled[*cell] = true;
    return RFV_OK;
}

void survey_value(column_survey *c, const grid *g, int axis, int index, double value)
{
    const int cell = cell_at_coordinate(g, axis, value);
    c->first = c->count ? c->first : value;
    c->on_centres += cell >= 0;
    c->in_order += cell == index;
    c->counting_rows += value == c->first + (double)c->count;
    c->counting_cells += value == c->first + index;
    c->is_constant = value == c->first && (c->is_constant || !c->count);
    c->count++;
}

rfv_status judge_unused_column(const column_survey *c, const char *name, int axis,
                               const data_request *request, rfv_error *error)
{
    const char letter = "xy"[axis];
    if (c->count == 0 || c->is_constant || c->in_order == c->count)
        return RFV_OK;
    if (c->on_centres == c->count)
        return REFUSE(error,
                      "'%s' holds the grid's cell centres in another order than the file's; if it "
                      "is a coordinate, name it %s",
                      name, request->grid->dimensions == 2 ? "x or y" : "x");
    if (c->counting_rows < c->count)
        describe_failure(request->warning, RFV_OK,
                         "%s: nothing is named %c, so the cells are taken in the file's order; "
                         "'%s' is not used",
                         request->path, letter, name);
    return RFV_OK;
}
