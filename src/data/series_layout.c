/* Under each delimiter in turn, the data start with the first row that has an argument and a value.
 * The delimiters that no number or date contains come first. */
#include "data/series_layout.h"

#include "base/names.h"
#include "base/text.h"
#include "data/table_names.h"
#include "data/table_numbers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Loggers put their settings above the data, in up to some hundreds of rows. */
enum { MAX_TITLE_ROWS = 1000, MAX_MOMENT_FIELDS = 4 };

typedef struct {
    const char *const *wanted;
    series_layout layout;
    csv_row heading; /* the row that names the wanted columns, or else the last of words */
    csv_row first;   /* the first whole row of data */
    bool has_named_columns, is_found;
    int rows_seen;
} layout_search;

const char *field_at(const csv_row *row, int column)
{
    return column < row->count ? row->fields[column] : "";
}

joined_fields join_fields(const csv_row *row, int first, int count)
{
    joined_fields joined;
    char *end = joined.chars;
    *end = '\0';
    for (int n = first; n < first + count && n < row->count; n++)
        end = stpcpy(stpcpy(end, n > first ? " " : ""), row->fields[n]);
    return joined;
}

bool marks_missing(const char *field)
{
    static const char *const words[] = {"",     "nan", "na", "n/a", "#n/a", "#nv", "null",
                                        "none", "nat", "-",  "--",  "---",  "?",   "missing"};
    return find_name(field, words, COUNT_OF(words)) >= 0;
}

bool is_remark(const csv_row *row)
{
    const char *first = row->fields[0];
    const bool is_failed_cell = *first == '#' && first[1] >= 'A' && first[1] <= 'Z' &&
                                !strchr(first, ' ') && strpbrk(first, "!?/");
    return starts_comment(first) && !is_failed_cell;
}

/* The number of fields that an argument takes from this column on; 0 if there is none. */
static int width_of_argument(const csv_row *row, int column, bool *is_moment)
{
    for (int count = MAX_MOMENT_FIELDS; count > 0; count--) {
        moment found;
        /* A later column of digits is a value, and no clock time. */
        const bool may_join = column + count <= row->count &&
                              column + count < row->width + (column > 0) &&
                              (count == 1 || strchr(join_fields(row, column, count).chars, ':') ||
                               !is_table_number(row->fields[column + count - 2]));
        *is_moment =
            may_join && parse_moment(join_fields(row, column, count).chars, &found) &&
            (count == 1 || !is_table_number(row->fields[column + count - 1]) || !found.has_clock);
        if (*is_moment)
            return count;
    }
    return column < row->count && is_table_number(row->fields[column]);
}

/* The length of a heading without its unit, which follows in brackets. */
static size_t length_before_unit(const char *heading)
{
    size_t length = strcspn(heading, "([{");
    while (length > 0 && is_blank(heading[length - 1]))
        length--;
    return length;
}

/* The column with this heading; -1 if there is none, and -2 if there are several. An exact match
 * outranks one that differs in letter case or lacks the unit. */
static int find_column(const csv_row *row, const char *name)
{
    int found = -1, best = 0;
    for (int n = 0; n < row->count; n++) {
        char stem[CSV_FIELD_SIZE];
        copy_field(stem, row->fields[n], length_before_unit(row->fields[n]));
        const int fit = strcmp(row->fields[n], name) == 0 ? 4
                        : strcmp(stem, name) == 0         ? 3
                        : equal_ignoring_case(row->fields[n], name)
                            ? 2
                            : equal_ignoring_case(stem, name);
        found = fit > best ? n : fit == best && fit > 0 ? -2 : found;
        best = fit > best ? fit : best;
    }
    return found;
}

static int column_number(const char *name)
{
    const size_t length = strlen(name);
    return length <= 3 && strspn(name, "0123456789") == length ? (int)strtol(name, NULL, 10) : 0;
}

static void take_heading(layout_search *s, const csv_row *row)
{
    if (s->has_named_columns)
        return;
    s->heading = *row;
    tidy_names(&(data_request){.grid = &(grid){0}}, &s->heading, s->layout.delimiter);
    int columns[2] = {0};
    for (int n = 0; n < 2; n++)
        if (s->wanted[n])
            columns[n] = column_number(s->wanted[n]) ? column_number(s->wanted[n]) - 1
                                                     : find_column(&s->heading, s->wanted[n]);
    s->has_named_columns =
        s->wanted[1] && columns[0] >= 0 && columns[1] >= 0 &&
        !(column_number(s->wanted[1]) && (!s->wanted[0] || column_number(s->wanted[0])));
    if (!s->has_named_columns)
        return;
    s->layout.argument = s->wanted[0] ? columns[0] : -1;
    s->layout.value = columns[1];
}

/* pandas writes the rows' numbers first, under an empty heading. */
static bool has_index_column(const layout_search *s, const csv_row *row)
{
    return s->heading.count > 2 && !*s->heading.fields[0] && row->count > 2 &&
           is_table_number(row->fields[0]);
}

/* Places the columns in a row. Between blanks, a date and its time may share one heading. */
static void place_columns(const layout_search *s, const csv_row *row, series_layout *l)
{
    *l = s->layout;
    if (!s->has_named_columns || l->argument < 0)
        l->argument = s->wanted[0] && column_number(s->wanted[0]) ? column_number(s->wanted[0]) - 1
                                                                  : has_index_column(s, row);
    /* A column of clock times takes in the dates before it. */
    bool is_moment = false;
    if (l->argument > 0 && width_of_argument(row, l->argument - 1, &is_moment) > 1)
        l->argument--;
    l->argument_width = width_of_argument(row, l->argument, &l->has_moments);
    const int extra = l->argument_width > 1 ? l->argument_width - 1 : 0;
    if (!s->has_named_columns)
        l->value = s->wanted[1] && column_number(s->wanted[1]) ? column_number(s->wanted[1]) - 1
                                                               : l->argument + 1 + extra;
    else if (l->delimiter == ' ' && l->value > l->argument && row->width > s->heading.width)
        l->value += row->width - s->heading.width <= extra ? row->width - s->heading.width : 0;
}

static bool weigh_row(void *context, const csv_row *row)
{
    layout_search *s = context;
    series_layout l;
    place_columns(s, row, &l);
    const char *argument = field_at(row, l.argument);
    const bool has_value = l.value < row->count && is_table_number(row->fields[l.value]);
    /* A row with only one of the two is damaged data, which must not pass for a title. */
    const bool is_headed = s->heading.count > 1;
    const bool is_data =
        !is_remark(row) &&
        (has_value
             ? l.argument_width > 0 || is_headed || is_digit(*argument) || marks_missing(argument)
             : l.argument_width > 0 &&
                   (is_headed || l.value >= row->count || marks_missing(row->fields[l.value])));
    if (!is_data) {
        if (!is_remark(row) || !s->layout.rows) {
            take_heading(s, row);
            s->layout.rows = NULL;
        }
    } else if (!s->layout.rows) {
        s->layout.rows = row->text;
        s->layout.line = row->line;
    }
    const bool lacks_names =
        !s->has_named_columns && s->wanted[1] &&
        (!column_number(s->wanted[1]) || (s->wanted[0] && !column_number(s->wanted[0])));
    s->is_found = is_data && has_value && l.argument_width > 0 && !lacks_names;
    if (s->is_found) {
        l.rows = s->layout.rows;
        l.line = s->layout.line;
        s->layout = l;
        s->first = *row;
    }
    return !s->is_found && ++s->rows_seen < MAX_TITLE_ROWS;
}

static rfv_status refuse_with_headings(const csv_row *heading, const char *cause, rfv_error *error)
{
    describe_failure(error, RFV_BAD_INPUT, "%s", cause);
    for (int n = 0; n < heading->count && error; n++)
        describe_failure(error, RFV_BAD_INPUT, "%s%s '%s'", error->message,
                         n ? "," : "; its headings are", heading->fields[n]);
    return RFV_BAD_INPUT;
}

static rfv_status complete_layout(layout_search *s, rfv_error *error)
{
    series_layout *l = &s->layout;
    const bool is_headed = s->heading.count > 1 && s->heading.width <= s->first.width + 1;
    l->width = s->wanted[1] && is_headed && s->heading.width > s->first.width ? s->heading.width
               : s->wanted[1] || l->delimiter == ' '                          ? s->first.width
                                                                              : l->value + 1;
    for (int n = 0; n < 2; n++)
        snprintf(l->names[n], sizeof l->names[n], "%s",
                 s->wanted[n] && !column_number(s->wanted[n]) ? s->wanted[n]
                 : n                                          ? "the value"
                                                              : "the argument");
    if (l->value >= l->argument && l->value < l->argument + l->argument_width)
        return REFUSE(error, "the argument and the value are the same column");
    if (!s->wanted[1] && s->first.count > l->value + 1)
        return refuse_with_headings(is_headed ? &s->heading : &(csv_row){0},
                                    "it has more than two columns, so name two after the file, by "
                                    "heading or by number, as in 'FILE: 1, 3'",
                                    error);
    return RFV_OK;
}

static rfv_status search_with(layout_search *s, char delimiter, const char *content,
                              const char *const wanted[2], rfv_error *error)
{
    memset(s, 0, sizeof *s);
    s->wanted = wanted;
    s->layout.delimiter = delimiter;
    return read_csv_rows(content, 1, delimiter, weigh_row, s, error);
}

/* Tabs are also blanks. Where both part the columns, the earlier rows must not pass for titles. */
static rfv_status search(layout_search *s, const char *content, const char *const wanted[2],
                         rfv_error *error)
{
    for (const char *delimiter = ";\t|, "; *delimiter; delimiter++) {
        TRY(search_with(s, *delimiter, content, wanted, error));
        if (!s->is_found)
            continue;
        const int line = s->layout.line;
        if (*delimiter == '\t') {
            TRY(search_with(s, ' ', content, wanted, error));
            if (s->is_found && s->layout.line < line)
                return RFV_OK;
            TRY(search_with(s, *delimiter, content, wanted, error));
        }
        return RFV_OK;
    }
    s->layout.line = 0;
    return REFUSE(error,
                  "no row starts with a number, a date or a time, and has a number after it");
}

/* If the wanted columns are not found, a search without them may find the headings to show. */
static rfv_status explain_columns(layout_search *s, const char *content,
                                  const char *const wanted[2], rfv_error *error)
{
    static const char *const any[2] = {NULL};
    char cause[RFV_MESSAGE_SIZE];
    if (search(s, content, any, NULL) != RFV_OK)
        s->heading.count = 0;
    const char *name =
        wanted[0] && !column_number(wanted[0]) && find_column(&s->heading, wanted[0]) < 0
            ? wanted[0]
            : wanted[1];
    const int column = find_column(&s->heading, name);
    snprintf(
        cause, sizeof cause,
        column == -2 ? "several columns are headed '%s'; give the number of one"
        : column >= 0 || column_number(name)
            ? "no row has a number in column %s, and a number, a date or a time for its argument"
            : "no column is headed '%s'",
        name);
    s->layout.line = s->heading.count ? s->heading.line : 0;
    return refuse_with_headings(&s->heading, cause, error);
}

rfv_status find_series_layout(const char *content, const char *const wanted[2],
                              series_layout *layout, rfv_error *error)
{
    layout_search *s = malloc(sizeof *s);
    *layout = (series_layout){0};
    if (!s)
        return OUT_OF_MEMORY(error);
    rfv_status status = search(s, content, wanted, error);
    if (status == RFV_OK)
        status = complete_layout(s, error);
    else if (status == RFV_BAD_INPUT && wanted[1])
        status = explain_columns(s, content, wanted, error);
    *layout = s->layout;
    free(s);
    return status;
}
