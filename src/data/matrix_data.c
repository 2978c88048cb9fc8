#include "data/matrix_data.h"

#include "base/memory.h"
#include "base/text.h"
#include "data/table_numbers.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const data_request *request;
    const matrix_blocks *blocks;
    double *coordinates[AXES], *values;
    bool *filled;
    decimal_marks marks;
    bool has_semicolons;
    int line;
    rfv_error *error;
} matrix_reader;

static size_t block_size(const matrix_block *b)
{
    return b->rows * b->columns;
}

bool matrices_fill_grid(const data_request *request, const matrix_blocks *blocks)
{
    for (int quantity = AXES; quantity < MAX_QUANTITIES; quantity++)
        if (is_wanted(request, quantity) &&
            block_size(&blocks->of[quantity]) != grid_size(request->grid))
            return false;
    return true;
}

/* Row by row. */
static rfv_status read_block(matrix_reader *r, int quantity, double *values)
{
    const matrix_block *b = &r->blocks->of[quantity];
    const char *name = name_of_quantity(r->request, quantity), *line = b->text;
    r->line = b->line;
    for (size_t rows = 0; rows < b->rows; line = next_line(line), r->line++) {
        if (!is_matrix_row(line))
            continue;
        matrix_row row = open_matrix_row(line);
        size_t count = 0;
        for (; next_matrix_field(&row); count++)
            if (count < b->columns)
                TRY(read_table_number(&r->marks, row.field, name, r->line,
                                      &values[rows * b->columns + count], r->error));
        if (count != b->columns)
            return REFUSE(r->error, "this row of %s has %zu values, but the first has %zu", name,
                          count, b->columns);
        r->has_semicolons |= row.delimiter == ';';
        rows++;
    }
    r->line = b->line;
    return RFV_OK;
}

static rfv_status check_block(matrix_reader *r, int quantity, bool fits)
{
    const matrix_block *b = &r->blocks->of[quantity];
    const grid *g = r->request->grid;
    const char *name = name_of_quantity(r->request, quantity);
    r->line = b->line;
    if (b->fault)
        return REFUSE(r->error, "cannot read the matrix %s: %s", name, b->fault);
    if (fits)
        return RFV_OK;
    if (g->dimensions == 1 || quantity < AXES)
        return REFUSE(r->error,
                      "%s is a matrix of %zu by %zu values, but the grid has %d cells in %c", name,
                      b->rows, b->columns, g->cells[quantity == 1], "xy"[quantity == 1]);
    return REFUSE(r->error,
                  "%s is a matrix of %zu by %zu values, but the grid needs grid.ny = %d rows of "
                  "grid.nx = %d; if each row runs along y instead, head it '# %s(x,y)'",
                  name, b->rows, b->columns, g->cells[1], g->cells[0], name);
}

static bool is_line(const matrix_block *b, size_t count)
{
    return block_size(b) == count && (b->rows == 1 || b->columns == 1);
}

/* Whether an axis has a coordinate for each of the matrix's values. */
static bool has_mesh(const matrix_reader *r, const matrix_block *b, int axis)
{
    const matrix_block *mesh = &r->blocks->of[axis];
    return mesh->rows == b->rows && mesh->columns == b->columns;
}

static bool is_symmetric(const double *values, size_t size)
{
    for (size_t row = 0; row < size; row++)
        for (size_t column = 0; column < row; column++)
            if (values[row * size + column] != values[column * size + row])
                return false;
    return true;
}

static rfv_status place_values(matrix_reader *r, const matrix_block *b, double *plane)
{
    const grid *g = r->request->grid;
    const int fast = b->order == ROWS_ALONG_Y;
    memset(r->filled, 0, grid_size(g) * sizeof *r->filled);
    for (int at = 0, index[AXES] = {0}; at < (int)grid_size(g); at++) {
        double coordinates[AXES] = {NAN, NAN};
        for (int axis = 0; axis < AXES; axis++)
            if (r->coordinates[axis])
                coordinates[axis] = r->coordinates[axis][has_mesh(r, b, axis) ? at : index[axis]];
        size_t cell = 0;
        TRY(take_cell(g, index, coordinates, r->filled, &cell, r->error));
        plane[cell] = r->values[at];
        if (++index[fast] == g->cells[fast]) {
            index[fast] = 0;
            index[1 - fast]++;
        }
    }
    return RFV_OK;
}

static rfv_status read_variable(matrix_reader *r, int quantity)
{
    const matrix_block *b = &r->blocks->of[quantity];
    const grid *g = r->request->grid;
    const size_t size = grid_size(g), width = (size_t)g->cells[b->order == ROWS_ALONG_Y];
    const bool has_meshes = has_mesh(r, b, 0) && has_mesh(r, b, 1),
               is_list = is_line(b, size) && (g->dimensions == 1 || !r->blocks->is_bare);
    TRY(check_block(r, quantity,
                    block_size(b) == size && (has_meshes || is_list || b->columns == width)));
    for (int axis = 0; axis < AXES; axis++)
        if (r->coordinates[axis])
            TRY(check_block(r, axis,
                            has_mesh(r, b, axis) ||
                                is_line(&r->blocks->of[axis], (size_t)g->cells[axis])));
    TRY(read_block(r, quantity, r->values));
    const char *name = name_of_quantity(r->request, quantity);
    if (b->rows == b->columns && b->order == ORDER_UNSTATED && !has_meshes &&
        !is_symmetric(r->values, b->rows))
        return REFUSE(r->error,
                      "the matrix is square, so its rows may run along x or along y; head it "
                      "'# %s(y,x)' if each row runs along x, or '# %s(x,y)'",
                      name, name);
    return place_values(r, b, r->request->state + (size_t)(quantity - AXES) * size);
}

static rfv_status read_blocks(matrix_reader *r)
{
    const size_t size = grid_size(r->request->grid);
    for (int axis = 0; axis < AXES; axis++) {
        if (!r->blocks->of[axis].text)
            continue;
        TRY(check_block(r, axis, block_size(&r->blocks->of[axis]) <= size));
        r->coordinates[axis] = allocate_doubles(size);
        if (!r->coordinates[axis])
            return OUT_OF_MEMORY(r->error);
        TRY(read_block(r, axis, r->coordinates[axis]));
    }
    for (int quantity = AXES; quantity < MAX_QUANTITIES; quantity++)
        if (is_wanted(r->request, quantity))
            TRY(read_variable(r, quantity));
    r->line = r->marks.comma_line;
    return check_decimal_marks(&r->marks, r->has_semicolons, r->error);
}

rfv_status read_matrices(const data_request *request, const matrix_blocks *blocks, int *line,
                         rfv_error *error)
{
    const size_t size = grid_size(request->grid);
    matrix_reader r = {.request = request,
                       .blocks = blocks,
                       .values = allocate_doubles(size),
                       .filled = calloc(size, sizeof(bool)),
                       .error = error};
    const rfv_status status = r.values && r.filled ? read_blocks(&r) : OUT_OF_MEMORY(error);
    *line = r.line;
    free(r.coordinates[0]);
    free(r.coordinates[1]);
    free(r.values);
    free(r.filled);
    return status;
}
