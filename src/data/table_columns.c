#include "data/table_columns.h"

#include "base/names.h"
#include "data/table_numbers.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const data_request *request;
    const table_heading *heading;
    size_t rows;
    int widest;
    bool *filled;
    decimal_marks marks;
    /* How each column compares with each axis. If the table has coordinates, only column 0 is
     * surveyed. */
    column_survey surveys[MAX_CSV_COLUMNS][AXES];
    int line;
    rfv_status status;
    rfv_error *error;
} column_reader;

static rfv_status check_width(column_reader *r, const csv_row *row)
{
    const table_heading *h = r->heading;
    r->widest = row->width > r->widest ? row->width : r->widest;
    /* Between blanks, a value that is left out would shift the rest. */
    if (h->delimiter == ' ' ? row->width != h->names.width : row->count > h->names.width)
        return refuse_width(h, h->delimiter == ' ' ? row->width : row->count, r->error);
    double index = 0;
    if (h->has_index && !(parse_table_number(row->fields[0], &index) && index == (double)r->rows))
        return REFUSE(r->error, "the first column has no heading, and does not count the rows");
    return RFV_OK;
}

static void survey_row(column_reader *r, const csv_row *row, const int *index)
{
    const int columns = r->heading->columns[0] < 0 ? row->count : 1;
    for (int column = 0; column < columns; column++) {
        double value = 0;
        if (!parse_table_number(row->fields[column], &value))
            continue;
        for (int axis = 0; axis < r->request->grid->dimensions && axis < AXES; axis++)
            survey_value(&r->surveys[column][axis], r->request->grid, axis, index[axis], value);
    }
}

static rfv_status place_row(column_reader *r, const csv_row *row)
{
    const data_request *request = r->request;
    const table_heading *h = r->heading;
    const grid *g = request->grid;
    TRY(check_width(r, row));
    double values[MAX_QUANTITIES] = {NAN, NAN};
    for (int n = 0; n < MAX_QUANTITIES; n++)
        if (h->columns[n] >= 0 && (n < AXES || is_wanted(request, n)))
            TRY(read_table_number(&r->marks,
                                  h->columns[n] < row->count ? row->fields[h->columns[n]] : "",
                                  name_of_quantity(request, n), row->line, &values[n], r->error));
    if (r->rows == grid_size(g))
        return REFUSE(r->error, "there are more rows than the grid's %zu cells", grid_size(g));
    const int index[AXES] = {(int)r->rows % g->cells[0], (int)r->rows / g->cells[0]};
    size_t cell = 0;
    TRY(take_cell(g, index, values, r->filled, &cell, r->error));
    if (!is_wholly_known(h))
        survey_row(r, row, index);
    r->rows++;
    for (size_t k = 0; k < (size_t)request->variables; k++)
        if (request->wanted[k])
            request->state[k * grid_size(g) + cell] = values[AXES + k];
    return RFV_OK;
}

static bool take_row(void *context, const csv_row *row)
{
    column_reader *r = context;
    if (is_comment_row(row, r->heading->names.width))
        return true;
    r->status = place_row(r, row);
    r->line = row->line;
    return r->status == RFV_OK;
}

/* Columns i and j must count the cells in the order that the rows are taken in. */
static bool is_index_out_of_order(const column_reader *r, const char *name, const column_survey *s)
{
    static const char *const names[] = {"i", "j", "ix", "iy"};
    const grid *g = r->request->grid;
    const int found = find_name(name, names, COUNT_OF(names)), axis = found % AXES;
    if (found < 0 || axis >= g->dimensions || s[axis].count < r->rows)
        return false;
    const bool is_other_axis =
        g->dimensions == 2 && g->cells[0] != g->cells[1] && s[1 - axis].counting_cells == r->rows;
    return s[axis].counting_cells < r->rows && s[axis].counting_rows < r->rows && !is_other_axis;
}

/* A heading that was split at blanks may really be a title, or have units between its names. It
 * then names the wrong columns, which shows if a variable's column looks like an axis. */
static bool is_shifted_onto_axis(const column_reader *r, int column)
{
    const column_survey *s = &r->surveys[column][0];
    return r->heading->may_be_title && r->rows > 1 &&
           ((s->in_order == r->rows && r->heading->columns[0] < 0) ||
            (column == 0 && s->first == 0 && s->counting_rows == r->rows));
}

/* Sees whether the values bear out a heading that has names of no known meaning. */
static rfv_status judge_columns(const column_reader *r)
{
    const table_heading *h = r->heading;
    for (int n = 0; n < h->names.count && n + h->has_index < MAX_CSV_COLUMNS; n++) {
        const char *name = h->names.fields[n];
        const column_survey *surveys = r->surveys[n + h->has_index];
        const int quantity = quantity_of_name(r->request, name, NULL);
        if (is_wanted(r->request, quantity) && is_shifted_onto_axis(r, n + h->has_index))
            return REFUSE(r->error,
                          "the column under %s holds the cell centres or counts the rows, so "
                          "these words may not name the columns; put commas between them",
                          name);
        if (h->columns[0] >= 0)
            continue;
        if (is_index_out_of_order(r, name, surveys))
            return REFUSE(r->error,
                          "'%s' counts the cells in another order than that of the rows, "
                          "which is with x running fastest; give coordinates",
                          name);
        for (int axis = 0; axis < AXES && quantity < 0; axis++)
            if (surveys[axis].count == r->rows)
                TRY(judge_unused_column(&surveys[axis], name, axis, r->request, r->error));
    }
    if (h->may_be_title && h->known == 1)
        describe_failure(r->request->warning, RFV_OK,
                         "%s:%d: this line is taken to name the %d columns, a word each",
                         r->request->path, h->names.line, h->names.width);
    return RFV_OK;
}

static rfv_status read_rows(column_reader *r)
{
    const table_heading *h = r->heading;
    const size_t cells = grid_size(r->request->grid);
    TRY(read_csv_rows(h->rows, h->first_line, h->delimiter, take_row, r, r->error));
    TRY(r->status);
    if (r->rows < cells)
        return REFUSE(r->error, "the data end after %zu rows, but the grid has %zu cells", r->rows,
                      cells);
    r->line = r->marks.comma_line;
    TRY(check_decimal_marks(&r->marks, h->delimiter == ';' && h->names.width > 1, r->error));
    r->line = h->names.line;
    /* Names that no row has a value for are harmless only if they follow all the names that are
     * used. */
    bool is_shifted = r->widest == 1 && h->names.width > 1 && r->marks.comma_line;
    for (int n = 0; n < r->widest && r->widest < h->names.width && n < h->names.count; n++)
        is_shifted |= quantity_of_name(r->request, h->names.fields[n], NULL) < 0;
    if (is_shifted || (r->widest < h->names.width && h->known > r->widest))
        return refuse_width(h, r->widest, r->error);
    return judge_columns(r);
}

rfv_status read_columns(const data_request *request, const table_heading *h, int *line,
                        rfv_error *error)
{
    column_reader *r = calloc(1, sizeof *r);
    bool *filled = calloc(grid_size(request->grid), sizeof *filled);
    rfv_status status = r && filled ? RFV_OK : OUT_OF_MEMORY(error);
    if (status == RFV_OK) {
        *r = (column_reader){.request = request,
                             .heading = h,
                             .filled = filled,
                             .line = h->names.line,
                             .error = error};
        status = read_rows(r);
        *line = r->line;
    }
    free(filled);
    free(r);
    return status;
}
