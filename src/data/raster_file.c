#include "data/raster_file.h"

#include "base/names.h"
#include "base/text.h"
#include "data/table_names.h"
#include "data/table_numbers.h"

typedef enum {
    COUNT_X,
    COUNT_Y,
    CORNER_X,
    CORNER_Y,
    CENTRE_X,
    CENTRE_Y,
    WIDTH_X,
    WIDTH_Y,
    NO_DATA,
    ITEMS
} header_item;

static const struct {
    const char *name;
    header_item item;
} keys[] = {{"ncols", COUNT_X},        {"mx", COUNT_X},         {"nrows", COUNT_Y},
            {"my", COUNT_Y},           {"xllcorner", CORNER_X}, {"yllcorner", CORNER_Y},
            {"xllcenter", CENTRE_X},   {"yllcenter", CENTRE_Y}, {"xlower", CENTRE_X},
            {"ylower", CENTRE_Y},      {"xll", CENTRE_X},       {"yll", CENTRE_Y},
            {"cellsize", WIDTH_X},     {"dx", WIDTH_X},         {"dy", WIDTH_Y},
            {"nodata_value", NO_DATA}, {"nodataval", NO_DATA},  {"nodata", NO_DATA}};

/* What ESRI takes for a missing value if the header names none. */
static const double usual_no_data = -9999;

typedef struct {
    double items[ITEMS];
    unsigned given;
    const char *values;
    int line; /* of the values */
} raster_header;

/* Moves on to the next word of a line, and returns false at its end. */
static bool next_word(const char **at, char word[CSV_FIELD_SIZE])
{
    *at += strspn(*at, " \t=");
    const size_t length = strcspn(*at, " \t=\n");
    copy_field(word, *at, length);
    *at += length;
    return length > 0;
}

/* Returns whether the line is a key with its number. GeoClaw's cellsize may have two. */
static bool take_header_line(const char *line, raster_header *h)
{
    char word[CSV_FIELD_SIZE];
    double numbers[2] = {0};
    int count = 0, item = -1;
    line += strspn(line, COMMENT_MARKS " \t");
    while (next_word(&line, word) && !(item >= 0 && count > 0 && !is_table_number(word))) {
        double value = NAN;
        if (parse_table_number(word, &value) || equal_ignoring_case(word, "nan")) {
            if (count == 2)
                return false;
            numbers[count++] = value;
            continue;
        }
        for (int n = 0; n < COUNT_OF(keys); n++)
            item = equal_ignoring_case(word, keys[n].name) ? (int)keys[n].item : item;
        if (item < 0)
            return false;
    }
    if (item < 0 || count == 0 || (count == 2 && item != WIDTH_X))
        return false;
    for (int n = 0; n < count; n++) {
        h->items[item + n] = numbers[n];
        h->given |= 1U << (item + n);
    }
    return true;
}

static bool is_blank_line(const char *line)
{
    const char first = line[strspn(line, " \t")];
    return *line && (first == '\n' || first == '\0');
}

static raster_header read_header(const char *content)
{
    raster_header h = {.items[NO_DATA] = usual_no_data, .values = content, .line = 1};
    for (; take_header_line(h.values, &h) || is_blank_line(h.values) || starts_comment(h.values);
         h.line++)
        h.values = next_line(h.values);
    return h;
}

/* A matrix of another kind may state its counts too, but not where it lies. */
bool is_raster(const char *content)
{
    const unsigned given = read_header(content).given;
    return (given & (1U << COUNT_X | 1U << COUNT_Y)) &&
           (given & (1U << CORNER_X | 1U << CORNER_Y | 1U << CENTRE_X | 1U << CENTRE_Y));
}

rfv_status find_raster_grid(const data_request *request, const char *content, grid *found,
                            int *line, rfv_error *error)
{
    const raster_header h = read_header(content);
    *found = *request->grid;
    *line = h.line;
    for (int axis = 0; axis < 2; axis++) {
        const bool has_corner = is_among(h.given, CORNER_X + axis);
        const double count = h.items[COUNT_X + axis],
                     width = h.items[axis && is_among(h.given, WIDTH_Y) ? WIDTH_Y : WIDTH_X];
        if (!(count >= 1 && count == floor(count) &&
              h.items[COUNT_X] * h.items[COUNT_Y] <= MAX_CELLS))
            return REFUSE(error,
                          "the grid's header needs ncols and nrows, whole numbers whose product is "
                          "from 1 to %d",
                          MAX_CELLS);
        if (has_corner == is_among(h.given, CENTRE_X + axis) || !(width > 0))
            return REFUSE(
                error,
                "the grid's header needs a positive cellsize, and one of %cllcorner and %cllcenter",
                "xy"[axis], "xy"[axis]);
        if (axis == request->grid->dimensions)
            return count == 1
                       ? RFV_OK
                       : REFUSE(error, "this grid has %.0f rows, and the case is one-dimensional",
                                count);
        found->cells[axis] = (int)count;
        found->lower[axis] =
            has_corner ? h.items[CORNER_X + axis] : h.items[CENTRE_X + axis] - width / 2;
        found->upper[axis] = found->lower[axis] + count * width;
        if (!(isfinite(found->upper[axis]) && found->upper[axis] > found->lower[axis]))
            return REFUSE(error, "the grid's header gives no finite extent in %c", "xy"[axis]);
    }
    return RFV_OK;
}

static rfv_status match_grid(const grid *own, const grid *g, rfv_error *error)
{
    for (int axis = 0; axis < g->dimensions && axis < 2; axis++) {
        const int last = own->cells[axis] - 1;
        const char letter = "xy"[axis];
        if (own->cells[axis] != g->cells[axis] ||
            cell_at_coordinate(g, axis, grid_position(own, axis, 0.5)) != 0 ||
            cell_at_coordinate(g, axis, grid_position(own, axis, last + 0.5)) != last)
            return REFUSE(error,
                          "its header gives grid.n%c = %d, grid.%cmin = %.12g and grid.%cmax = "
                          "%.12g, which are not the case's; "
                          "take those, or set initial.resample = yes",
                          letter, own->cells[axis], letter, own->lower[axis], letter,
                          own->upper[axis]);
    }
    return RFV_OK;
}

static rfv_status find_wanted(const data_request *request, int *wanted, rfv_error *error)
{
    *wanted = -1;
    for (int k = 0; k < request->variables; k++) {
        if (request->wanted[k] && *wanted >= 0)
            return REFUSE(error,
                          "an ESRI or GeoClaw grid holds one quantity, but both %s and %s are left "
                          "to it; give one a formula",
                          request->names[*wanted], request->names[k]);
        *wanted = request->wanted[k] ? k : *wanted;
    }
    return RFV_OK;
}

typedef struct {
    const data_request *request;
    const char *name;
    double no_data, *plane;
    size_t count;
    decimal_marks marks;
} raster_reader;

/* The mark of a missing value may be written with fewer digits than the values are. */
static rfv_status take_value(raster_reader *r, const char *word, int line, rfv_error *error)
{
    const grid *g = r->request->grid;
    const size_t width = (size_t)g->cells[0];
    double value = NAN;
    if (r->count == grid_size(g))
        return REFUSE(error, "there are more values than the header's %zu", grid_size(g));
    if (!equal_ignoring_case(word, "nan"))
        TRY(read_table_number(&r->marks, word, r->name, line, &value, error));
    const size_t cell = ((size_t)g->cells[1] - 1 - r->count / width) * width + r->count % width;
    const bool is_missing = isnan(value) || fabs(value - r->no_data) <= 1e-6 * fabs(r->no_data);
    if (is_missing && !r->request->keeps_missing)
        return REFUSE(error, "%s is missing ('%s') at x = %.12g, y = %.12g; fill that gap", r->name,
                      word, grid_centre(g, 0, cell), grid_centre(g, 1, cell));
    r->plane[cell] = is_missing ? NAN : value;
    r->count++;
    return RFV_OK;
}

rfv_status read_raster(const data_request *request, const char *content, int *line,
                       rfv_error *error)
{
    const raster_header h = read_header(content);
    const size_t size = grid_size(request->grid);
    grid own;
    int wanted = 0;
    TRY(find_raster_grid(request, content, &own, line, error));
    *line = 1;
    TRY(match_grid(&own, request->grid, error));
    TRY(find_wanted(request, &wanted, error));
    if (wanted < 0)
        return RFV_OK;
    raster_reader r = {request, request->names[wanted], h.items[NO_DATA],
                       request->state + (size_t)wanted * size, .count = 0};
    *line = h.line - 1;
    for (const char *start = h.values; *start; start = next_line(start)) {
        char word[CSV_FIELD_SIZE];
        ++*line;
        for (const char *at = start; !starts_comment(start) && next_word(&at, word);)
            TRY(take_value(&r, word, *line, error));
    }
    if (r.count < size)
        return REFUSE(error, "the values end after %zu, but the header calls for %zu", r.count,
                      size);
    *line = r.marks.comma_line;
    return check_decimal_marks(&r.marks, false, error);
}
