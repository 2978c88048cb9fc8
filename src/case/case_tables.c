#include "case/case_tables.h"

#include "base/names.h"
#include "case/scope.h"
#include "compile/model_rules.h"
#include "formula/tokens.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

typedef enum { OUTSIDE, DATES, MISSING, CHECKSUM, OPTIONS } table_option;
static const char *const option_names[OPTIONS] = {"outside", "dates", "missing", "checksum"};

static bool declares_table(const case_entry *entry)
{
    return !strchr(name_of_entry(entry), '.');
}

const case_entry *table_file_entry(const rfv_case *c, int index)
{
    const case_entry *e = NULL;
    while ((e = next_in_section(c, "tables", e)))
        if (declares_table(e) && !e->array && index-- == 0)
            break;
    return e;
}

/* The columns follow a colon. A path may hold one too, but then with neither a blank after it nor a
 * comma later on. */
static const char *end_of_path(const char *value)
{
    const char *spaced = strstr(value, ": "), *last = strrchr(value, ':');
    return spaced                                            ? spaced
           : last && strchr(last, ',') && !strchr(last, '/') ? last
                                                             : strchr(value, '\0');
}

path_text path_of_table(const rfv_case *c, const case_entry *entry)
{
    path_text file =
        format_path("%.*s", (int)(end_of_path(entry->value) - entry->value), entry->value);
    case_entry bare = *entry;
    bare.value = trim(file.chars);
    return *bare.value ? path_of_entry(c, &bare) : (path_text){""};
}

static const case_entry *find_option(const key_reader *r, const char *table, table_option option)
{
    char key[2 * MAX_KEY_LENGTH];
    snprintf(key, sizeof key, "tables.%s.%s", table, option_names[option]);
    return case_find(r->source, key);
}

static void record_option(key_reader *r, const char *table, table_option option, const char *value)
{
    char key[2 * MAX_KEY_LENGTH];
    snprintf(key, sizeof key, "%s.%s", table, option_names[option]);
    record_key(r, key, value);
}

/* Leaves `index` alone if the option is not set. */
static rfv_status read_option(key_reader *r, const char *table, table_option option,
                              const char *const *choices, int count, int *index)
{
    const case_entry *entry = find_option(r, table, option);
    if (!entry)
        return RFV_OK;
    TRY(peek_choice(r, entry, "choice", choices, count, index));
    record_option(r, table, option, choices[*index]);
    return RFV_OK;
}

/* Splits "argument, value" in place, and takes quotes off each. */
static rfv_status split_columns(char *list, const char **columns, rfv_error *error)
{
    int count = 0;
    for (char *start = trim(list); start; count++) {
        start += strspn(start, " \t");
        char *closing = *start == '"' ? strchr(start + 1, '"') : NULL;
        char *end = start + (end_of_item(closing ? closing : start) - start),
             *next = *end ? end + 1 : NULL;
        *(closing ? closing : end) = '\0';
        columns[0] = columns[1];
        columns[1] = trim(start + (closing != NULL));
        if (count == 2 || !*columns[1])
            return REFUSE(error,
                          "after the file's colon come two columns, as in 'tide.csv: time, level'");
        start = next;
    }
    return RFV_OK;
}

static rfv_status read_file(key_reader *r, const case_entry *entry, measured_series *found,
                            rfv_error *warning)
{
    static const char *const orders[DATE_ORDERS] = {"day-first", "month-first"}, *const gaps[] = {
                                                                                     "error",
                                                                                     "skip"};
    const char *name = name_of_entry(entry), *colon = end_of_path(entry->value);
    const path_text path = path_of_table(r->source, entry);
    path_text absolute, columns = format_path("%s", colon + (*colon != '\0'));
    if (names_cell_array(entry->value))
        return REFUSE_ENTRY(
            r, entry, "stands for arrays that were given in memory; give them again, or a file");
    if (!*path.chars)
        return REFUSE_ENTRY(r, entry, "the path is empty or too long");
    const bool is_placed = realpath(path.chars, absolute.chars) && !strchr(absolute.chars, '\n');
    record_key(r, name,
               is_placed ? format_path("%s%s", absolute.chars, colon).chars : entry->value);
    int order = DATE_ORDERS, skips = false;
    TRY(read_option(r, name, DATES, orders, DATE_ORDERS, &order));
    TRY(read_option(r, name, MISSING, gaps, COUNT_OF(gaps), &skips));
    series_request request = {
        entry->copy ? entry->copy : path.chars, name, {NULL}, (date_order)order, skips, warning};
    const rfv_status status =
        *colon ? split_columns(columns.chars, request.columns, r->error) : RFV_OK;
    return case_blame(r->source, entry,
                      status == RFV_OK ? read_series(&request, found, r->error) : status, r->error);
}

/* The series points into the entry's array. Options for reading the file that it replaces are moot.
 */
static rfv_status take_arrays(key_reader *r, const case_entry *entry, measured_series *found)
{
    const size_t rows = length_of_pair(entry->array);
    if (rows < 2 || rows > MAX_SERIES_ROWS)
        return REFUSE_ENTRY(
            r, entry,
            "a table is two arrays of one length, from 2 to %d: the arguments and the values",
            MAX_SERIES_ROWS);
    double *arguments = (double *)values_in_cells(entry->array);
    for (size_t row = 1; row < rows; row++)
        if (!(arguments[row] > arguments[row - 1]))
            return REFUSE_ENTRY(r, entry,
                                "the arguments must rise, but that at [%zu] is %.15g, after %.15g",
                                row, arguments[row], arguments[row - 1]);
    for (table_option option = DATES; option <= MISSING; option++) {
        const case_entry *moot = find_option(r, name_of_entry(entry), option);
        if (moot && !moot->line)
            return REFUSE_ENTRY(r, moot, "applies to a file, and this table is given as arrays");
    }
    record_key(r, name_of_entry(entry), entry->value);
    *found = (measured_series){(int)rows, arguments, arguments + rows};
    return RFV_OK;
}

/* A result's case has the checksum, so neither a resumed run nor a repeated one takes other numbers
 * for the same. An override of the table outranks it. */
static rfv_status seal_table(key_reader *r, const case_entry *entry, const measured_series *s)
{
    const size_t bytes = (size_t)s->rows * sizeof(double);
    char checksum[MAX_KEY_LENGTH];
    snprintf(
        checksum, sizeof checksum, "%d rows, %08lx", s->rows,
        crc32_z(crc32_z(0, (const Bytef *)s->arguments, bytes), (const Bytef *)s->values, bytes));
    const case_entry *stated = find_option(r, name_of_entry(entry), CHECKSUM);
    if (stated && stated->layer >= entry->layer && strcmp(stated->value, checksum) != 0)
        return REFUSE_ENTRY(r, stated,
                            "the table has changed, and now has '%s'; to use it, remove this key",
                            checksum);
    record_option(r, name_of_entry(entry), CHECKSUM, checksum);
    return RFV_OK;
}

static bool is_called(const rfv_case *c, const char *name)
{
    bool found = false;
    for (const case_entry *e = c->entries; e < c->entries + c->count && !found; e++)
        for (token word = {.end = e->value};
             read_token(word.end, &word, NULL) != RFV_OK || word.kind != TOKEN_END;)
            found |= word.kind == TOKEN_NAME && equal_ignoring_case(word.name, name) &&
                     !is_in_section(e->key, "tables");
    return found;
}

static rfv_status read_table(key_reader *r, const case_entry *entry, case_tables *t)
{
    static const char *const rules[] = {[RFV_OUTSIDE_FAILS] = "error",
                                        [RFV_OUTSIDE_HOLDS] = "hold",
                                        [RFV_OUTSIDE_REPEATS] = "repeat"};
    const char *name = name_of_entry(entry);
    if (!is_word(name, "") || find_function(name, OP_COUNT) != OP_COUNT || is_reserved_word(name))
        return REFUSE_ENTRY(r, entry,
                            "a table's name is a letter and then letters, digits or '_', and is "
                            "not that of a function");
    if (find_table(&t->set, name))
        return REFUSE_ENTRY(r, entry,
                            "the names of two tables must differ in more than letter case");
    if (t->set.count == MAX_TABLES)
        return REFUSE_ENTRY(r, entry, "the limit is %d tables", MAX_TABLES);
    const bool is_used = is_called(r->source, name);
    if (!is_used && !entry->line && !entry->replaced)
        return REFUSE_ENTRY(r, entry, "would have no effect: no formula calls %s", name);
    t->unused = is_used ? t->unused : entry;
    measured_series given = {0}, *found = entry->array ? &given : &t->read[t->set.count];
    int outside = RFV_OUTSIDE_FAILS;
    TRY(entry->array ? take_arrays(r, entry, found) : read_file(r, entry, found, &t->warning));
    TRY(read_option(r, name, OUTSIDE, rules, COUNT_OF(rules), &outside));
    TRY(seal_table(r, entry, found));
    const rfv_status status = add_table(&t->set, name, found->rows, found->arguments, found->values,
                                        (rfv_outside_rule)outside, r->error);
    return case_blame(r->source, entry, status, r->error);
}

static rfv_status check_option(const key_reader *r, const case_entry *entry)
{
    const char *dot = strchr(name_of_entry(entry), '.');
    char key[2 * MAX_KEY_LENGTH];
    snprintf(key, sizeof key, "%.*s", (int)(dot - entry->key), entry->key);
    if (!case_find(r->source, key))
        return REFUSE_ENTRY(r, entry, "there is no table %s", key + strlen("tables."));
    return case_blame(r->source, entry,
                      choose_name("option", dot + 1, option_names, OPTIONS, &(int){0}, r->error),
                      r->error);
}

rfv_status read_tables(key_reader *r, case_tables **read)
{
    if (!next_in_section(r->source, "tables", NULL))
        return RFV_OK;
    *read = calloc(1, sizeof **read);
    if (!*read)
        return OUT_OF_MEMORY(r->error);
    r->section = "tables";
    r->has_heading = false;
    r->source->tables = &(*read)->set;
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "tables", e));)
        if (!declares_table(e))
            TRY(check_option(r, e));
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "tables", e));)
        if (declares_table(e))
            TRY(read_table(r, e, *read));
    return RFV_OK;
}

void free_case_tables(case_tables *tables)
{
    if (!tables)
        return;
    free_tables(&tables->set);
    for (int n = 0; n < MAX_TABLES; n++) {
        free(tables->read[n].arguments);
        free(tables->read[n].values);
    }
    free(tables);
}
