#include "data/coordinate_span.h"

#include "data/table_numbers.h"

/* Coordinates are printed with few digits. An end within this share of a cell from the domain's is
 * the domain's, which keeps the integral exact. */
static const double end_slack = 0.02;

void span_axis(grid *g, int axis, size_t cells, double lowest, double highest)
{
    g->cells[axis] = (int)cells;
    if (!(highest > lowest) || cells < 2)
        return;
    const double width = (highest - lowest) / (double)(cells - 1),
                 ends[2] = {lowest - width / 2, highest + width / 2};
    g->lower[axis] = fabs(ends[0] - g->lower[axis]) > end_slack * width ? ends[0] : g->lower[axis];
    g->upper[axis] = fabs(ends[1] - g->upper[axis]) > end_slack * width ? ends[1] : g->upper[axis];
}

typedef struct {
    const table_heading *heading;
    size_t rows, in_first_row; /* the latter have the first y */
    double ranges[AXES][2], first_y;
} row_survey;

static bool survey_row(void *context, const csv_row *row)
{
    row_survey *s = context;
    double place[AXES] = {NAN, NAN};
    if (is_comment_row(row, s->heading->names.width))
        return true;
    for (int axis = 0; axis < AXES; axis++) {
        const int column = s->heading->columns[axis];
        if (column < 0 || column >= row->count ||
            !parse_table_number(row->fields[column], &place[axis]))
            continue;
        s->ranges[axis][0] = fmin(s->ranges[axis][0], place[axis]);
        s->ranges[axis][1] = fmax(s->ranges[axis][1], place[axis]);
    }
    s->first_y = s->rows++ ? s->first_y : place[1];
    s->in_first_row += place[1] == s->first_y;
    return s->rows < MAX_CELLS;
}

rfv_status find_grid_of_columns(const table_heading *h, grid *g, rfv_error *error)
{
    row_survey s = {h, .ranges = {{NAN, NAN}, {NAN, NAN}}};
    TRY(read_csv_rows(h->rows, h->first_line, h->delimiter, survey_row, &s, error));
    const size_t width = g->dimensions == 2 ? s.in_first_row : s.rows;
    if (width == 0 || s.rows % width != 0)
        return REFUSE(error,
                      "to be resampled, its rows need coordinates that fill a rectangular grid");
    span_axis(g, 0, width, s.ranges[0][0], s.ranges[0][1]);
    span_axis(g, 1, s.rows / width, s.ranges[1][0], s.ranges[1][1]);
    return RFV_OK;
}

rfv_status find_grid_of_matrices(const data_request *request, const matrix_blocks *blocks, grid *g,
                                 rfv_error *error)
{
    int quantity = AXES;
    while (quantity + 1 < MAX_QUANTITIES && !is_wanted(request, quantity))
        quantity++;
    const matrix_block *b = &blocks->of[quantity];
    const bool is_turned = b->order == ROWS_ALONG_Y;
    if (b->rows == 0 || b->columns == 0 || b->rows * b->columns > MAX_CELLS)
        return REFUSE(error, "a matrix must have from 1 to %d values", MAX_CELLS);
    span_axis(g, 0,
              g->dimensions == 1 ? b->rows * b->columns
              : is_turned        ? b->rows
                                 : b->columns,
              NAN, NAN);
    span_axis(g, 1, g->dimensions == 1 ? 1 : is_turned ? b->columns : b->rows, NAN, NAN);
    return RFV_OK;
}
