#include "data/series_file.h"

#include "base/names.h"
#include "base/text.h"
#include "base/text_file.h"
#include "data/series_layout.h"
#include "data/table_numbers.h"

#include <stdlib.h>
#include <string.h>

static const size_t max_bytes = (size_t)2 << 30;

/* One way to read the arguments. Dates have one for each order, until it fails. */
typedef struct {
    double *arguments;
    rfv_error fault;
    int fault_line; /* 0 while there is none */
} reading;

/* Where a column has numbers such as 3.600 beside whole ones, the point may group thousands. */
typedef struct {
    int grouped_line;
    bool has_whole, has_decimal;
} point_survey;

typedef struct {
    const series_request *request;
    series_layout layout;
    reading readings[DATE_ORDERS];
    double *values;
    int rows, line, last_line;
    bool has_origin;
    moment first;
    int parting_line; /* where the two orders first differ */
    joined_fields parting_date;
    int footer_line;
    decimal_marks marks;
    point_survey points[2];
    rfv_status status;
    rfv_error *error;
} series_reader;

static rfv_status read_number_in(series_reader *r, const csv_row *row, int which, double *value)
{
    const char *field = field_at(row, which ? r->layout.value : r->layout.argument);
    const char *digits = field + strspn(field, "+-"), *point = strchr(field, '.');
    point_survey *survey = &r->points[which];
    const bool may_group =
        point && *digits != '0' && point > digits && point - digits <= 3 && strlen(point) == 4;
    survey->grouped_line = survey->grouped_line ? survey->grouped_line : may_group * row->line;
    survey->has_whole |= !point;
    survey->has_decimal |= point && !may_group;
    return read_table_number(&r->marks, field, r->layout.names[which], row->line, value, r->error);
}

/* Loggers write such a number for a reading that failed. A series that really gets there does not
 * jump to it. */
static bool is_stand_in(const series_reader *r, double value)
{
    static const double stand_ins[] = {-999,    -999.9,   -999.99, -9999,
                                       -9999.9, -9999.99, -99999,  -999999};
    bool is_listed = false;
    for (int n = 0; n < COUNT_OF(stand_ins); n++)
        is_listed |= value == stand_ins[n];
    return is_listed && (r->rows == 0 || r->values[r->rows - 1] > value / 2);
}

static void take_argument(series_reader *r, reading *way, double argument, const char *written)
{
    if (way->fault_line)
        return;
    way->arguments[r->rows] = argument;
    if (isnan(argument))
        describe_failure(&way->fault, RFV_BAD_INPUT, "there is no such date as '%s'", written);
    else if (r->rows > 0 && !(argument > way->arguments[r->rows - 1]))
        describe_failure(
            &way->fault, RFV_BAD_INPUT, "the arguments must rise, but '%s' %s that on line %d%s",
            written, argument == way->arguments[r->rows - 1] ? "repeats" : "comes before",
            r->last_line,
            !r->layout.has_moments || r->first.has_zone ? ""
            : r->first.has_date ? "; if the clocks were put back there, give the times in UTC"
                                : "; past midnight, the times need their dates");
    way->fault_line = *way->fault.message ? r->line : 0;
}

static rfv_status read_moment(series_reader *r, const char *written, moment *found)
{
    if (!parse_moment(written, found) || (r->has_origin && found->has_date != r->first.has_date))
        return REFUSE(r->error,
                      "%s is '%s', which is not a date or a time like that of the first row",
                      r->layout.names[0], written);
    if (!r->has_origin)
        r->first = *found;
    r->has_origin = true;
    return found->has_zone == r->first.has_zone || !found->has_clock || !r->first.has_clock
               ? RFV_OK
               : REFUSE(r->error, "'%s' and the first row must both name a time zone, or neither",
                        written);
}

static rfv_status keep_row(series_reader *r, const char *written, const double *arguments,
                           double value)
{
    if (r->rows == MAX_SERIES_ROWS)
        return REFUSE(r->error, "the limit is %d rows", MAX_SERIES_ROWS);
    reading *ways = r->readings;
    for (int order = 0; order < DATE_ORDERS; order++)
        take_argument(r, &ways[order], arguments[order], written);
    if (ways[DAY_FIRST].fault_line && ways[MONTH_FIRST].fault_line)
        return REFUSE(
            r->error, "%s",
            ways[ways[MONTH_FIRST].fault_line > ways[DAY_FIRST].fault_line].fault.message);
    if (!r->parting_line && arguments[DAY_FIRST] != arguments[MONTH_FIRST]) {
        r->parting_line = r->line;
        memcpy(r->parting_date.chars, written, strlen(written) + 1);
    }
    r->values[r->rows++] = value;
    r->last_line = r->line;
    return RFV_OK;
}

static rfv_status read_row(series_reader *r, const csv_row *row)
{
    const series_layout *l = &r->layout;
    const joined_fields written = join_fields(row, l->argument, l->argument_width);
    double arguments[DATE_ORDERS] = {0}, value = 0;
    if (marks_missing(written.chars))
        return REFUSE(r->error, "%s is missing", l->names[0]);
    if (l->has_moments) {
        moment found;
        TRY(read_moment(r, written.chars, &found));
        for (int order = 0; order < DATE_ORDERS; order++)
            arguments[order] =
                (found.whole[order] - r->first.whole[order]) + (found.fraction - r->first.fraction);
    } else {
        TRY(read_number_in(r, row, 0, &arguments[DAY_FIRST]));
        arguments[MONTH_FIRST] = arguments[DAY_FIRST];
    }
    const char *field = field_at(row, l->value);
    if (!marks_missing(field))
        TRY(read_number_in(r, row, 1, &value));
    if (marks_missing(field) || is_stand_in(r, value))
        return r->request->skips_missing ? RFV_OK
                                         : REFUSE(r->error,
                                                  "%s is missing%s%s%s; fill it in, or bridge such "
                                                  "gaps with tables.%s.missing = skip",
                                                  l->names[1], *field ? " ('" : "", field,
                                                  *field ? "')" : "", r->request->name);
    /* Between blanks, a field that is left out would shift the rest. */
    if (l->delimiter == ' ' ? row->width != l->width : row->count > l->width)
        return REFUSE(r->error, "this row has %d fields, but the first has %d", row->count,
                      l->width);
    return keep_row(r, written.chars, arguments, value);
}

/* Words below the data, such as a total or a logger's closing remark, are no part of them. */
static bool take_row(void *context, const csv_row *row)
{
    series_reader *r = context;
    const char *argument = field_at(row, r->layout.argument);
    if (is_remark(row))
        return true;
    if (!is_digit(argument[strspn(argument, "+-.,")]) && !marks_missing(argument) &&
        !parse_moment(join_fields(row, r->layout.argument, r->layout.argument_width).chars,
                      &(moment){0})) {
        r->footer_line = r->footer_line ? r->footer_line : row->line;
        return true;
    }
    r->line = r->footer_line ? r->footer_line : row->line;
    r->status =
        r->footer_line
            ? REFUSE(
                  r->error,
                  "this row has no argument, but data follow it; remove it, or start it with '#'")
            : read_row(r, row);
    return r->status == RFV_OK;
}

static rfv_status settle_doubts(series_reader *r)
{
    r->line = r->marks.comma_line;
    TRY(check_decimal_marks(&r->marks, r->layout.delimiter == ';', r->error));
    for (const point_survey *s = r->points; s < r->points + 2 && r->layout.delimiter == ';'; s++)
        if (s->grouped_line && s->has_whole && !s->has_decimal)
            describe_failure(
                r->request->warning, RFV_OK,
                "%s:%d: the point in numbers such as 1.234 is taken as a decimal point; "
                "if it groups thousands, remove it",
                r->request->path, s->grouped_line);
    r->line = r->parting_line;
    if (r->parting_line && !r->readings[DAY_FIRST].fault_line &&
        !r->readings[MONTH_FIRST].fault_line)
        return REFUSE(r->error,
                      "the date '%s' may have its day or its month first; set tables.%s.dates to "
                      "day-first or month-first",
                      r->parting_date.chars, r->request->name);
    r->line = r->layout.line;
    return r->rows < 2
               ? REFUSE(r->error, "a table needs at least two rows, and this has %d", r->rows)
               : RFV_OK;
}

static rfv_status read_content(series_reader *r, const char *content)
{
    const rfv_status status =
        find_series_layout(content, r->request->columns, &r->layout, r->error);
    r->line = r->layout.line;
    TRY(status);
    size_t lines = 1;
    for (const char *line = r->layout.rows; *line; line = next_line(line))
        lines++;
    r->values = malloc(lines * sizeof *r->values);
    for (int order = 0; order < DATE_ORDERS; order++) {
        r->readings[order].arguments = malloc(lines * sizeof *r->values);
        if (!r->values || !r->readings[order].arguments)
            return OUT_OF_MEMORY(r->error);
        if (r->request->order != DATE_ORDERS && order != (int)r->request->order)
            r->readings[order].fault_line = -1;
    }
    TRY(read_csv_rows(r->layout.rows, r->layout.line, r->layout.delimiter, take_row, r, r->error));
    TRY(r->status);
    return settle_doubts(r);
}

rfv_status read_series(const series_request *request, measured_series *found, rfv_error *error)
{
    char *content = NULL;
    *found = (measured_series){0};
    TRY(read_text_file(request->path, max_bytes, &content, error));
    series_reader r = {.request = request, .error = error};
    const rfv_status status = read_content(&r, content);
    const bool is_month_first = r.readings[DAY_FIRST].fault_line != 0;
    *found = (measured_series){r.rows, r.readings[is_month_first].arguments, r.values};
    free(r.readings[!is_month_first].arguments);
    free(content);
    if (status == RFV_BAD_INPUT && r.line > 0)
        locate_failure(error, "%s:%d", request->path, r.line);
    else if (status == RFV_BAD_INPUT)
        locate_failure(error, "%s", request->path);
    return status;
}
