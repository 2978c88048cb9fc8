#include "data/matrix_blocks.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

bool is_matrix_row(const char *line)
{
    line += strspn(line, " \t,;");
    return (*line && strchr("0123456789+-.*", *line)) ||
           ((strncasecmp(line, "nan", 3) == 0 || strncasecmp(line, "inf", 3) == 0) &&
            !is_name_character(line[3]));
}

matrix_row open_matrix_row(const char *line)
{
    matrix_row row = {.at = line + strspn(line, " \t"), .end = line + strcspn(line, "\n")};
    while (row.end > row.at && (is_blank(row.end[-1]) || row.end[-1] == ';' || row.end[-1] == ','))
        row.end--;
    const size_t length = (size_t)(row.end - row.at), word = strcspn(row.at, " \t\n");
    const bool has_blanks = word < length && row.at[word - 1] != ',' &&
                            row.at[word + strspn(row.at + word, " \t")] != ',';
    row.delimiter = (char)(memchr(row.at, ';', length) ? ';' : has_blanks ? ' ' : ',');
    return row;
}

bool next_matrix_field(matrix_row *row)
{
    row->at += strspn(row->at, " \t");
    if (row->at >= row->end)
        return false;
    const char *start = row->at;
    while (row->at < row->end && *row->at != row->delimiter &&
           !(row->delimiter == ' ' && *row->at == '\t'))
        row->at++;
    copy_field(row->field, start, (size_t)(row->at - start));
    row->at += row->at < row->end;
    return true;
}

typedef struct {
    const data_request *request;
    matrix_blocks *found;
    matrix_block bare, other, *open;
} block_scan;

static matrix_order order_of_name(const char *name)
{
    char axes[8] = "";
    size_t length = 0;
    for (name += strcspn(name, "(["); *name && length + 1 < sizeof axes; name++)
        if (!strchr("([]), ", *name))
            axes[length++] = lower_case(*name);
    return strcmp(axes, "yx") == 0   ? ROWS_ALONG_X
           : strcmp(axes, "xy") == 0 ? ROWS_ALONG_Y
                                     : ORDER_UNSTATED;
}

static void take_words(block_scan *s, const char *line)
{
    char letters[4 * CSV_FIELD_SIZE];
    line += strspn(line, " \t");
    const size_t marks = strspn(line, COMMENT_MARKS);
    snprintf(letters, sizeof letters, "%.*s", (int)strcspn(line + marks, "\n"), line + marks);
    char *words = trim(letters);
    const bool is_octaves = strncmp(words, "name: ", 6) == 0;
    words += is_octaves ? 6 : 0;
    const int quantity =
        strlen(words) < CSV_FIELD_SIZE ? quantity_of_name(s->request, words, NULL) : -1;
    if (!*words)
        return;
    const bool has_rows = s->bare.rows > 0 || s->found->count > 0;
    if (quantity >= 0 || is_octaves || (!has_rows && !strpbrk(words, " \t"))) {
        /* A one-word comment before the first row may name the matrix, if it has no name yet. */
        if (quantity < 0 && !is_octaves && s->open != &s->bare && marks)
            return;
        s->open = quantity >= 0 ? &s->found->of[quantity] : &s->other;
        *s->open = (matrix_block){.order = order_of_name(words),
                                  .fault = s->open->rows ? "there are two of that name" : NULL};
    } else if (!marks) {
        s->open->fault = "it has a line of text";
    } else if (strncmp(words, "type: ", 6) == 0 && strcmp(words + 6, "matrix") != 0 &&
               strcmp(words + 6, "float matrix") != 0 && strcmp(words + 6, "scalar") != 0) {
        s->open->fault = "Octave has saved it as another type; save full(double(...)) of it";
    } else if (s->open == &s->bare && survey_words(s->request, line).has_unwanted) {
        s->open->fault = "its comment names another variable";
    }
}

static void take_numbers(block_scan *s, const char *line, int number)
{
    matrix_block *b = s->open;
    if (b->rows++ > 0)
        return;
    b->text = line;
    b->line = number;
    s->found->count += b != &s->bare;
    for (matrix_row row = open_matrix_row(line); next_matrix_field(&row);)
        b->columns++;
    s->found->widest = b->columns > s->found->widest ? b->columns : s->found->widest;
}

bool find_matrices(const data_request *request, const char *content, matrix_blocks *found)
{
    *found = (matrix_blocks){0};
    block_scan s = {.request = request, .found = found};
    s.open = &s.bare;
    int number = 1, missing = -1, wanted = 0;
    for (const char *line = content; *line; line = next_line(line), number++) {
        if (is_matrix_row(line))
            take_numbers(&s, line, number);
        else
            take_words(&s, line);
    }
    for (int quantity = AXES; quantity < AXES + request->variables; quantity++) {
        wanted += is_wanted(request, quantity);
        missing = is_wanted(request, quantity) && !found->of[quantity].text ? quantity : missing;
    }
    found->is_bare =
        missing >= 0 && wanted == 1 && found->count == 0 && s.bare.text && !s.bare.fault;
    if (found->is_bare)
        found->of[missing] = s.bare;
    return missing < 0 || found->is_bare;
}
