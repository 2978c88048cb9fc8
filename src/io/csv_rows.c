#include "io/csv_rows.h"

#include "base/text.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    bool (*visit)(void *context, const csv_row *row);
    void *context;
    bool skips_empty, stopped;
    int next_column;
    csv_row row;
} row_reader;

static void take_field(void *chars, size_t length, void *context)
{
    row_reader *r = context;
    const char *start = chars;
    while (length > 0 && is_blank(start[length - 1]))
        length--;
    for (; length > 0 && is_blank(*start); length--)
        start++;
    if ((length == 0 && r->skips_empty) || r->next_column == MAX_CSV_COLUMNS)
        return;
    char *field = r->row.fields[r->next_column++];
    const size_t kept = length < CSV_FIELD_SIZE ? length : CSV_FIELD_SIZE - 1;
    if (kept > 0)
        memcpy(field, start, kept);
    field[kept] = '\0';
    if (kept < length)
        memset(field + kept - 3, '.', 3);
    if (length > 0)
        r->row.count = r->next_column;
}

static void take_row(int terminator, void *context)
{
    row_reader *r = context;
    if (r->row.count > 0 && !r->stopped)
        r->stopped = !r->visit(r->context, &r->row);
    r->row.count = r->next_column = 0;
}

static int is_space_or_tab(unsigned char letter)
{
    return letter == ' ' || letter == '\t';
}

rfv_status read_csv_rows(const char *content, char delimiter,
                         bool (*visit)(void *context, const csv_row *row), void *context,
                         rfv_error *error)
{
    struct csv_parser parser;
    row_reader *r = calloc(1, sizeof *r);
    if (!r || csv_init(&parser, 0) != 0) {
        free(r);
        return OUT_OF_MEMORY(error);
    }
    r->visit = visit;
    r->context = context;
    r->skips_empty = delimiter == ' ';
    csv_set_delim(&parser, (unsigned char)delimiter);
    csv_set_space_func(&parser, is_space_or_tab);
    csv_set_blk_size(&parser, strnlen(content, 1 << 20) + 1); /* by which a long field grows */
    bool complete = true;
    while (*content && complete && !r->stopped) {
        size_t length = strcspn(content, "\n");
        length += content[length] != '\0';
        r->row.line++;
        complete = csv_parse(&parser, content, length, take_field, take_row, r) == length;
        content += length;
    }
    csv_fini(&parser, take_field, take_row, r);
    csv_free(&parser);
    free(r);
    return complete ? RFV_OK : OUT_OF_MEMORY(error);
}
