/* A state from columns of text. The header is the row that names the most of what is wanted, under
 * the delimiter that makes it so. Rows go to the cells that their x and y name, or else in order.
 */
#include "base/text.h"
#include "io/csv_rows.h"
#include "io/data_file.h"
#include "io/text_file.h"

#include <stdlib.h>
#include <string.h>

enum { AXES = 2, MAX_WANTED = AXES + RFV_MAX_VARIABLES, MAX_TITLE_ROWS = 100 };
static const size_t max_csv_bytes = (size_t)2 << 30;

typedef struct {
    char delimiter;
    int line, width, matches;
    int columns[MAX_WANTED]; /* x, y, then the variables; -1 if absent */
    const char *repeated;
} csv_header;

typedef struct {
    const data_request *request;
    const char *names[MAX_WANTED];
    csv_header header;
    char trying;
    size_t rows;
    bool *filled;
    int point_line, comma_line; /* where each decimal mark was first seen */
    bool comma_is_decimal;      /* some number's comma cannot be grouping thousands */
    int failed_line;
    rfv_status status;
    rfv_error *error;
} csv_reader;

static bool weigh_header(void *context, const csv_row *row)
{
    csv_reader *r = context;
    csv_header h = {.delimiter = r->trying, .line = row->line};
    const int skipped = r->trying == ' ' && strcmp(row->fields[0], "#") == 0; /* NumPy's "# x u" */
    h.width = row->count - skipped;
    for (int n = 0; n < MAX_WANTED; n++) {
        h.columns[n] = -1;
        for (int column = skipped; column < row->count && r->names[n]; column++) {
            const char *field = row->fields[column];
            if (!equal_ignoring_case(field + strspn(field, "# "), r->names[n]))
                continue;
            h.repeated = h.columns[n] >= 0 ? r->names[n] : h.repeated;
            h.matches += h.columns[n] < 0;
            h.columns[n] = column - skipped;
        }
    }
    /* Of equals, the last is the header: a title above may hold the same words. */
    if (h.matches > r->header.matches ||
        (h.matches > 0 && h.matches == r->header.matches && h.line > r->header.line))
        r->header = h;
    return ++r->rows < MAX_TITLE_ROWS;
}

static rfv_status find_header(csv_reader *r, const char *content)
{
    /* A single column fits every delimiter, and the semicolon leaves its decimal commas whole. */
    for (const char *delimiter = ";,\t| "; *delimiter; delimiter++) {
        r->trying = *delimiter;
        r->rows = 0;
        TRY(read_csv_rows(content, *delimiter, weigh_header, r, r->error));
    }
    r->rows = 0;
    r->failed_line = r->header.line;
    for (int n = AXES; n < MAX_WANTED; n++)
        if (r->names[n] && (r->header.matches == 0 || r->header.columns[n] < 0))
            return REFUSE(r->error, "no column is headed %s; add one, or set initial.%s",
                          r->names[n], r->names[n]);
    if (r->header.repeated)
        return REFUSE(r->error, "two columns are headed %s", r->header.repeated);
    if (r->names[1] && (r->header.columns[0] < 0) != (r->header.columns[1] < 0))
        return REFUSE(r->error, "give columns for both x and y, or for neither");
    return RFV_OK;
}

static rfv_status note_decimal_mark(csv_reader *r, const char *digits, int line)
{
    const char *comma = strchr(digits, ',');
    if (strchr(digits, '.') && !r->point_line)
        r->point_line = line;
    if (comma && !r->comma_line)
        r->comma_line = line;
    if (comma) {
        const char *first = digits + strspn(digits, "+-");
        r->comma_is_decimal |=
            strspn(comma + 1, "0123456789") != 3 || comma[4] || *first == '0' || comma - first > 3;
    }
    if (r->point_line && r->comma_line)
        return REFUSE(r->error,
                      "numbers have a point (line %d) as well as a comma (line %d), so either may "
                      "group thousands; use one decimal mark and no grouping",
                      r->point_line, r->comma_line);
    return RFV_OK;
}

static rfv_status read_cell(csv_reader *r, const csv_row *row, int wanted, double *value)
{
    const int column = r->header.columns[wanted];
    if (column >= row->count || !*row->fields[column])
        return REFUSE(r->error, "the value of %s is missing", r->names[wanted]);
    char digits[CSV_FIELD_SIZE];
    const char *field = row->fields[column];
    memcpy(digits, field, strlen(field) + 1);
    for (char *letter = digits; *letter; letter++)
        *letter = (char)(*letter == ',' ? '.' : lower_case(*letter) == 'd' ? 'e' : *letter);
    if (strspn(field, "+-0123456789.,") == strlen(field) || parse_number(digits, value))
        TRY(note_decimal_mark(r, field, row->line));
    if (!parse_number(digits, value) || !isfinite(*value))
        return REFUSE(r->error, "%s is '%s', which is not a plain finite number", r->names[wanted],
                      field);
    return RFV_OK;
}

static rfv_status place_row(csv_reader *r, const csv_row *row)
{
    const grid *g = r->request->grid;
    if (row->count > r->header.width)
        return REFUSE(
            r->error, "this row has %d values under %d headings%s", row->count, r->header.width,
            r->header.delimiter == ',' ? "; decimal commas need semicolons between the columns"
                                       : "");
    double values[MAX_WANTED] = {0};
    for (int n = 0; n < MAX_WANTED; n++)
        if (r->header.columns[n] >= 0)
            TRY(read_cell(r, row, n, &values[n]));
    if (r->rows == grid_size(g))
        return REFUSE(r->error, "there are more rows than the grid's %zu cells", grid_size(g));
    size_t cell = r->header.columns[0] < 0 ? r->rows : 0;
    for (int axis = 0; axis < AXES && r->header.columns[axis] >= 0; axis++) {
        const int index = cell_at_coordinate(g, axis, values[axis]);
        if (index < 0)
            return refuse_coordinate(g, axis, values[axis], r->error);
        cell += (size_t)index * (size_t)(axis ? g->cells[0] : 1);
    }
    if (r->filled[cell])
        return REFUSE(r->error, "an earlier row has the same coordinates");
    r->filled[cell] = true;
    r->rows++;
    for (size_t k = 0; k < (size_t)r->request->variables; k++)
        if (r->request->names[k])
            r->request->state[k * grid_size(g) + cell] = values[AXES + k];
    return RFV_OK;
}

/* Skipping a row of words loses nothing: every cell must still get its own. */
static bool is_units_row(const csv_reader *r, const csv_row *row)
{
    for (int n = 0; n < MAX_WANTED; n++) {
        const char *field = r->header.columns[n] >= 0 && r->header.columns[n] < row->count
                                ? row->fields[r->header.columns[n]]
                                : "";
        if (strpbrk(field, "0123456789") && !field[strspn(field, "0123456789+-.,eEdD")])
            return false;
    }
    return true;
}

static bool take_row(void *context, const csv_row *row)
{
    csv_reader *r = context;
    /* A spreadsheet's #DIV/0! in a full row is no comment. */
    const bool is_comment = row->fields[0][0] == '#' &&
                            (row->count < r->header.width ||
                             !is_name_character(row->fields[0][1]) || is_digit(row->fields[0][1]));
    if (row->line <= r->header.line || is_comment ||
        (row->line == r->header.line + 1 && is_units_row(r, row)))
        return true;
    r->status = place_row(r, row);
    r->failed_line = row->line;
    return r->status == RFV_OK;
}

static rfv_status read_table(csv_reader *r, const char *content)
{
    TRY(find_header(r, content));
    TRY(read_csv_rows(content, r->header.delimiter, take_row, r, r->error));
    TRY(r->status);
    if (r->rows < grid_size(r->request->grid))
        return REFUSE(r->error, "the data end after %zu rows, but the grid has %zu cells", r->rows,
                      grid_size(r->request->grid));
    r->failed_line = r->comma_line;
    if (r->comma_line && !r->comma_is_decimal &&
        !(r->header.delimiter == ';' && r->header.width > 1))
        return REFUSE(r->error, "a number such as 1,234 may have a decimal comma or group "
                                "thousands; write a decimal point");
    return RFV_OK;
}

rfv_status read_csv_data(const data_request *request, rfv_error *error)
{
    char *content = NULL;
    TRY(read_text_file(request->path, max_csv_bytes, &content, error));
    csv_reader r = {.request = request,
                    .names = {"x", request->grid->dimensions == 2 ? "y" : NULL},
                    .error = error};
    memcpy(r.names + AXES, request->names, sizeof request->names);
    r.filled = calloc(grid_size(request->grid), sizeof *r.filled);
    const rfv_status status = r.filled ? read_table(&r, content) : OUT_OF_MEMORY(error);
    if (status == RFV_BAD_INPUT)
        locate_failure(error, "%s:%d", request->path, r.failed_line ? r.failed_line : 1);
    free(r.filled);
    free(content);
    return status;
}
