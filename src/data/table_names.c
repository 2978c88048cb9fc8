#include "data/table_names.h"

#include "base/names.h"
#include "base/text.h"
#include "data/axis_names.h"

#include <stdio.h>
#include <string.h>

static int bracket_step(char letter)
{
    return (strchr("([{", letter) != NULL) - (strchr(")]}", letter) != NULL);
}

static bool is_all_in_brackets(const char *rest)
{
    int depth = 0;
    for (; *rest && (depth > 0 || bracket_step(*rest) > 0 || is_blank(*rest)); rest++)
        depth += bracket_step(*rest);
    return !*rest && depth == 0;
}

bool has_delimiter(const char *word)
{
    for (int depth = 0; *word; depth += bracket_step(*word++))
        if (depth <= 0 && strchr(",;|", *word))
            return true;
    return false;
}

int quantity_of_name(const data_request *request, const char *name, name_match *match)
{
    char letters[CSV_FIELD_SIZE];
    const size_t length = strlen(name), before_units = strcspn(name, "([{");
    const bool has_units = before_units < length && is_all_in_brackets(name + before_units);
    snprintf(letters, sizeof letters, "%.*s", (int)(has_units ? before_units : length), name);
    const char *stem = trim(letters);
    const int variable = find_name(stem, request->names, request->variables),
              axis = strpbrk(stem, "([{") ? -1 : axis_of_name(stem);
    const int quantity = variable >= 0 && stands_for(request, variable, stem) ? AXES + variable
                         : axis < request->grid->dimensions                   ? axis
                                                                              : -1;
    if (match)
        *match = quantity < 0                      ? NO_MATCH
                 : quantity < AXES && stem[1] != 0 ? LIKE_AN_AXIS
                 : has_units                       ? WITH_UNITS
                                                   : EXACT_MATCH;
    return quantity;
}

const char *name_of_quantity(const data_request *request, int quantity)
{
    return quantity >= AXES ? request->names[quantity - AXES] : quantity ? "y" : "x";
}

bool is_wanted(const data_request *request, int quantity)
{
    return quantity >= AXES && request->wanted[quantity - AXES];
}

bool starts_comment(const char *field)
{
    return *field && strchr(COMMENT_MARKS, *field);
}

bool is_word_of_titles(const char *word)
{
    static const char *const words[] = {"against", "and", "are", "at",     "for", "in",  "is",
                                        "of",      "on",  "the", "versus", "vs",  "with"};
    return find_name(word, words, COUNT_OF(words)) >= 0;
}

line_words survey_words(const data_request *request, const char *line)
{
    line_words found = {0};
    for (; *line && *line != '\n'; line += *line && *line != '\n') {
        const char *start = line;
        line = skip_name(line);
        char word[CSV_FIELD_SIZE];
        copy_field(word, start, (size_t)(line - start));
        const int quantity = quantity_of_name(request, word, NULL);
        found.known += quantity >= 0;
        found.has_wanted |= is_wanted(request, quantity);
        found.has_unwanted |= quantity >= AXES && !is_wanted(request, quantity);
        found.has_word_of_titles |= is_word_of_titles(word);
    }
    return found;
}

static void cut_start(char *field, size_t length)
{
    memmove(field, field + length, strlen(field + length) + 1);
}

static int open_brackets(const char *field)
{
    int depth = 0;
    for (; *field; field++)
        depth += bracket_step(*field);
    return depth;
}

static void join_units(csv_row *row, char delimiter)
{
    for (int n = 0; n + 1 < row->count; n++) {
        /* Up to the field that closes a bracket, if any does. */
        int last =
            n + (delimiter == ' ' && *row->fields[n + 1] && strchr("([{", *row->fields[n + 1]));
        int depth =
            open_brackets(row->fields[n]) + (last > n ? open_brackets(row->fields[last]) : 0);
        while (depth > 0 && last + 1 < row->count)
            depth += open_brackets(row->fields[++last]);
        if (depth != 0 || last == n)
            continue;
        for (int part = n + 1; part <= last; part++) {
            const size_t length = strlen(row->fields[n]);
            char joined[CSV_FIELD_SIZE + 1] = {delimiter};
            memcpy(joined + 1, row->fields[part], CSV_FIELD_SIZE);
            snprintf(row->fields[n] + length, CSV_FIELD_SIZE - length, "%.*s",
                     (int)(CSV_FIELD_SIZE - length - 1), joined);
        }
        remove_fields(row, n + 1, last - n);
        n--; /* more may follow */
    }
}

static void drop_label(const data_request *request, csv_row *row, char delimiter)
{
    char *first = row->fields[0];
    if (delimiter != ' ') {
        const size_t label = strcspn(first, ":=([{");
        if (first[label] == ':' || first[label] == '=')
            cut_start(first, label + 1 + strspn(first + label + 1, " \""));
        return;
    }
    for (int n = 0; n + 1 < row->count && quantity_of_name(request, row->fields[n], NULL) < 0; n++)
        if (*row->fields[n] && strchr(":=", strchr(row->fields[n], '\0')[-1])) {
            remove_fields(row, 0, n + 1);
            return;
        }
}

void tidy_names(const data_request *request, csv_row *row, char delimiter)
{
    char *first = row->fields[0];
    const bool is_comment = starts_comment(first);
    cut_start(first, is_comment ? strspn(first, COMMENT_MARKS " \"") : 0);
    if (delimiter == ' ' && !*first)
        remove_fields(row, 0, 1);
    if (is_comment || delimiter == ' ')
        drop_label(request, row, delimiter);
    /* A comment mark or a label before the first name has kept the parser from removing its
     * quotes. */
    if (*first && strchr(first, '\0')[-1] == '"')
        strchr(first, '\0')[-1] = '\0';
    join_units(row, delimiter);
}
