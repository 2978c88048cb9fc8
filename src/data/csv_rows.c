#include "data/csv_rows.h"

#include "base/text.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    bool (*visit)(void *context, const csv_row *row);
    void *context;
    bool skips_empty, stopped;
    csv_row row;
} row_reader;

void copy_field(char field[CSV_FIELD_SIZE], const char *start, size_t length)
{
    while (length > 0 && is_blank(start[length - 1]))
        length--;
    for (; length > 0 && is_blank(*start); length--)
        start++;
    const size_t kept = length < CSV_FIELD_SIZE ? length : CSV_FIELD_SIZE - 1;
    if (kept > 0)
        memcpy(field, start, kept);
    field[kept] = '\0';
    if (kept < length)
        memset(field + kept - 3, '.', 3);
}

void remove_fields(csv_row *row, int first, int count)
{
    memmove(row->fields[first], row->fields[first + count],
            (size_t)(row->count - first - count) * sizeof *row->fields);
    row->count -= count;
    row->width -= count;
}

static void take_field(void *chars, size_t length, void *context)
{
    row_reader *r = context;
    char beyond[CSV_FIELD_SIZE];
    const bool is_kept = r->row.width < MAX_CSV_COLUMNS;
    char *field = is_kept ? r->row.fields[r->row.width] : beyond;
    copy_field(field, chars, length);
    r->row.width += *field || !r->skips_empty;
    if (*field && is_kept)
        r->row.count = r->row.width;
}

static void take_row(int terminator, void *context)
{
    row_reader *r = context;
    if (r->row.count > 0 && !r->stopped)
        r->stopped = !r->visit(r->context, &r->row);
    r->row.count = r->row.width = 0;
    r->row.text = r->row.next;
}

static int is_space_or_tab(unsigned char letter)
{
    return letter == ' ' || letter == '\t';
}

/* Returns false without memory. */
static bool parse_line(struct csv_parser *parser, const char *line, row_reader *r)
{
    while (line < r->row.next) {
        const size_t rest = (size_t)(r->row.next - line);
        const char *tab = r->skips_empty ? memchr(line, '\t', rest) : NULL;
        const size_t length = tab == line ? 1 : tab ? (size_t)(tab - line) : rest;
        if (csv_parse(parser, tab == line ? " " : line, length, take_field, take_row, r) != length)
            return false;
        line += length;
    }
    return true;
}

rfv_status read_csv_rows(const char *content, int line, char delimiter,
                         bool (*visit)(void *context, const csv_row *row), void *context,
                         rfv_error *error)
{
    struct csv_parser parser;
    row_reader *r = calloc(1, sizeof *r);
    if (!r || csv_init(&parser, CSV_REPALL_NL) != 0) {
        free(r);
        return OUT_OF_MEMORY(error);
    }
    r->visit = visit;
    r->context = context;
    r->skips_empty = delimiter == ' ';
    csv_set_delim(&parser, (unsigned char)delimiter);
    csv_set_space_func(&parser, is_space_or_tab);
    csv_set_blk_size(&parser, 1 << 16); /* by which a long field grows */
    bool complete = true;
    r->row.text = content;
    r->row.line = line - 1;
    for (; *content && complete && !r->stopped; content = r->row.next) {
        r->row.next = next_line(content);
        r->row.line++;
        complete = parse_line(&parser, content, r);
    }
    csv_fini(&parser, take_field, take_row, r);
    csv_free(&parser);
    free(r);
    return complete ? RFV_OK : OUT_OF_MEMORY(error);
}

static bool keep_row(void *kept, const csv_row *row)
{
    *(csv_row *)kept = *row;
    return false;
}

rfv_status read_first_row(const char *content, int line, char delimiter, csv_row *row,
                          rfv_error *error)
{
    row->count = row->width = 0;
    row->text = row->next = "";
    return read_csv_rows(content, line, delimiter, keep_row, row, error);
}
