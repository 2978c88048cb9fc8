#include "case/case.h"

#include "base/names.h"
#include "base/text.h"
#include "base/text_file.h"
#include "case/equation_lines.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

rfv_status case_create(rfv_case **created, rfv_error *error)
{
    *created = calloc(1, sizeof **created);
    return *created ? RFV_OK : OUT_OF_MEMORY(error);
}

static void free_entry(case_entry *entry)
{
    free(entry->key);
    free(entry->value);
    free(entry->replaced);
    free(entry->copy);
    release_cell_array(entry->array);
}

void case_destroy(rfv_case *c)
{
    if (!c)
        return;
    for (int n = 0; n < c->count; n++)
        free_entry(&c->entries[n]);
    free(c->entries);
    free(c->path);
    free_user_model(&c->model);
    free(c);
}

static const case_entry *find_uppermost(const rfv_case *c, const char *key, bool exactly)
{
    const case_entry *found = NULL;
    for (int n = 0; n < c->count; n++) {
        const case_entry *entry = &c->entries[n];
        if ((exactly ? strcmp(entry->key, key) == 0 : equal_ignoring_case(entry->key, key)) &&
            (!found || entry->layer > found->layer))
            found = entry;
    }
    return found;
}

const case_entry *case_find(const rfv_case *c, const char *key)
{
    return find_uppermost(c, key, false);
}

const case_entry *case_find_exactly(const rfv_case *c, const char *key)
{
    return find_uppermost(c, key, true);
}

bool is_in_section(const char *key, const char *section)
{
    return strncmp(key, section, strlen(section)) == 0 && key[strlen(section)] == '.';
}

const case_entry *next_in_section(const rfv_case *c, const char *section, const case_entry *after)
{
    for (int n = after ? (int)(after - c->entries) + 1 : 0; n < c->count; n++)
        if (is_in_section(c->entries[n].key, section))
            return &c->entries[n];
    return NULL;
}

const char *name_of_entry(const case_entry *entry)
{
    return entry->key + strcspn(entry->key, ".") + 1;
}

bool is_typed(const rfv_case *c)
{
    return next_in_section(c, "equations", NULL) != NULL;
}

bool has_indices(const rfv_case *c)
{
    return next_in_section(c, "indices", NULL) != NULL;
}

path_text path_of_entry(const rfv_case *c, const case_entry *entry)
{
    const char *name = entry->value;
    const char *slash = c->path && entry->line && *name != '/' ? strrchr(c->path, '/') : NULL;
    return format_path("%.*s%s", slash ? (int)(slash - c->path) + 1 : 0, slash ? c->path : "",
                       name);
}

/* Returns whether a key declares a user's name, so that its letter case matters. */
static bool declares_name(const char *key)
{
    return is_in_section(key, "parameters") || is_in_section(key, "definitions") ||
           is_in_section(key, "fields") || is_in_section(key, "tables") ||
           is_in_section(key, "gauges") || is_in_section(key, "indices") ||
           (is_in_section(key, "equations") && strchr(key, '('));
}

static void spell_key(char *key)
{
    char *letter = key;
    if (strchr(key, '[')) { /* f[i, j] is f[i,j] */
        for (const char *from = key; *from; from++)
            if (!is_blank(*from))
                *letter++ = *from;
        *letter = '\0';
    }
    for (letter = key; *letter && *letter != '.'; letter++)
        *letter = lower_case(*letter);
    if (declares_name(key) || is_in_section(key, "initial") || is_in_section(key, "exact") ||
        is_in_section(key, "boundary"))
        return;
    for (; *letter; letter++)
        *letter = lower_case(*letter);
}

/* Finds the entry that an override replaces: that with the same key, or else the only one that
 * differs in letter case. If the key declares no name, only the model can tell; see
 * key_reader.h. */
static int find_overridden(const rfv_case *c, const char *key, bool removes)
{
    const char *keys[MAX_CASE_ENTRIES];
    for (int n = 0; n < c->count; n++)
        keys[n] = c->entries[n].key;
    const int index = find_name(key, keys, c->count);
    return index >= 0 && (removes || strcmp(key, keys[index]) == 0 ||
                          (declares_name(key) && c->entries[index].line))
               ? index
               : -1;
}

static void remove_entry(rfv_case *c, int index)
{
    free_entry(&c->entries[index]);
    c->count--;
    memmove(&c->entries[index], &c->entries[index + 1],
            (size_t)(c->count - index) * sizeof *c->entries);
}

/* Takes over the entry's strings, also on failure. */
static rfv_status append_entry(rfv_case *c, case_entry entry, rfv_error *error)
{
    const bool fits = c->count < MAX_CASE_ENTRIES;
    case_entry *grown = fits && entry.key && entry.value
                            ? realloc(c->entries, (size_t)(c->count + 1) * sizeof *grown)
                            : NULL;
    if (!grown) {
        free_entry(&entry);
        return fits ? OUT_OF_MEMORY(error)
                    : REFUSE(error, "a case may have at most %d settings", MAX_CASE_ENTRIES);
    }
    c->entries = grown;
    c->entries[c->count++] = entry;
    return RFV_OK;
}

static void unquote(char *value)
{
    char *start = trim(value);
    const size_t length = strlen(start);
    if (length >= 2 && (*start == '"' || *start == '\'') &&
        strchr(start + 1, *start) == start + length - 1) {
        start[length - 1] = '\0';
        start = trim(start + 1);
    }
    memmove(value, start, strlen(start) + 1);
}

static rfv_status override_entry(rfv_case *c, const char *key, case_entry entry, rfv_error *error)
{
    const int index = find_overridden(c, entry.key, !*entry.value);
    if (index < 0 && *entry.value)
        return append_entry(c, entry, error);
    if (index >= 0 && *entry.value) { /* in place: equations have an order */
        case_entry *earlier = &c->entries[index];
        const case_entry old = *earlier;
        *earlier = (case_entry){old.key, entry.value, .layer = entry.layer,
                                .replaced = old.line ? old.value : old.replaced};
        entry.array = old.array;
        entry.copy = old.copy;
        entry.value = old.line ? NULL : old.value;
    } else if (index >= 0) {
        remove_entry(c, index);
    }
    free_entry(&entry);
    /* Removing a key that is not set is a mistake, except for the limiter. Scripts remove that from
     * shipped cases, which named one in the first release. */
    return index >= 0 || equal_ignoring_case(key, "scheme.limiter")
               ? RFV_OK
               : REFUSE(error, "an empty value removes a setting, but %.100s is not set", key);
}

rfv_status case_put(rfv_case *c, const char *key, const char *value, int line, rfv_error *error)
{
    case_entry entry = {
        .key = strdup(key), .value = strdup(value), .line = line, .layer = line ? 0 : ++c->layers};
    if (!entry.key || !entry.value)
        return append_entry(c, entry, error);
    spell_key(entry.key);
    unquote(entry.value);
    if (!line)
        return override_entry(c, key, entry, error);
    const case_entry *earlier = case_find_exactly(c, entry.key);
    if (*entry.value && !earlier)
        return append_entry(c, entry, error);
    free_entry(&entry);
    return earlier ? REFUSE(error, SET_TWICE, key, earlier->line)
                   : REFUSE(error, "%s has no value", key);
}

static rfv_status apply_assignment(rfv_case *c, char *assignment, rfv_error *error)
{
    char *equals = strchr(assignment, '='), *dot = strchr(assignment, '.');
    if (!equals || !dot || dot > equals || strchr(assignment, '\n'))
        return REFUSE(error, "write it as section.key=value, such as grid.nx=400");
    *dot = '\0';
    const bool in_equations =
        equal_ignoring_case(assignment + strspn(assignment, " \t"), "equations");
    *dot = '.';
    if (!in_equations || !is_equation(dot + 1)) {
        *equals = '\0';
        return case_put(c, trim(assignment), equals + 1, 0, error);
    }
    char *equation = trim(dot + 1);
    equation_key key;
    TRY(read_equation_line(equation, &key, error));
    return case_put(c, key.chars, find_equals(equation)[1] ? equation : "", 0, error);
}

rfv_status case_set(rfv_case *c, const char *assignment, rfv_error *error)
{
    char *decoded = NULL;
    TRY(decode_text(assignment, strlen(assignment), &decoded, error));
    const rfv_status status = apply_assignment(c, decoded, error);
    if (status == RFV_BAD_INPUT)
        locate_failure(error, "override '%.200s'", assignment);
    free(decoded);
    return status;
}

static rfv_status put_array(rfv_case *c, const char *key, cell_array *array, rfv_error *error)
{
    TRY(case_put(c, key, name_cell_array(array).chars, 0, error));
    for (case_entry *entry = c->entries; entry < c->entries + c->count; entry++)
        if (entry->layer == c->layers)
            entry->array = share_cell_array(array);
    return RFV_OK;
}

rfv_status case_use_array(rfv_case *c, const char *key, const double *values, int rank,
                          const size_t *lengths, rfv_error *error)
{
    cell_array *array = NULL;
    char section[sizeof "initial." + 1];
    snprintf(section, sizeof section, "%s", key);
    spell_key(section);
    rfv_status status =
        is_in_section(section, "initial") || is_in_section(section, "fields") ||
                is_in_section(section, "tables")
            ? create_cell_array(values, rank, lengths, &array, error)
            : REFUSE(error, "only the keys of [initial], [fields] and [tables] take an array");
    if (status == RFV_OK)
        status = put_array(c, key, array, error);
    release_cell_array(array);
    if (status == RFV_BAD_INPUT)
        locate_failure(error, "%.100s", key);
    return status;
}

rfv_status use_copy_of_file(rfv_case *c, const case_entry *entry, const char *path,
                            rfv_error *error)
{
    char *copy = strdup(path);
    if (!copy)
        return OUT_OF_MEMORY(error);
    free(entry->copy);
    c->entries[entry - c->entries].copy = copy;
    return RFV_OK;
}

rfv_status case_copy(const rfv_case *original, rfv_case **created, rfv_error *error)
{
    TRY(case_create(created, error));
    rfv_case *c = *created;
    c->layers = original->layers;
    c->choice = original->choice;
    c->path = original->path ? strdup(original->path) : NULL;
    rfv_status status = original->path && !c->path
                            ? OUT_OF_MEMORY(error)
                            : copy_user_model(&original->model, &c->model, error);
    for (int n = 0; n < original->count && status == RFV_OK; n++) {
        case_entry entry = original->entries[n];
        entry.key = strdup(entry.key);
        entry.value = strdup(entry.value);
        entry.array = share_cell_array(entry.array);
        const bool has_replaced = entry.replaced, has_copy = entry.copy;
        entry.replaced = has_replaced ? strdup(entry.replaced) : NULL;
        entry.copy = has_copy ? strdup(entry.copy) : NULL;
        if ((has_replaced && !entry.replaced) || (has_copy && !entry.copy)) {
            free_entry(&entry);
            status = OUT_OF_MEMORY(error);
            break;
        }
        status = append_entry(c, entry, error);
    }
    if (status != RFV_OK) {
        case_destroy(c);
        *created = NULL;
    }
    return status;
}

/* `column` counts from the start of the value; 0 for none. */
static rfv_status blame(const rfv_case *c, const case_entry *entry, int column, rfv_status status,
                        rfv_error *error)
{
    const char *file = c->path ? c->path : "case";
    if (status != RFV_BAD_INPUT)
        return status;
    if (entry && entry->line && column)
        column += entry->column - 1;
    /* Scripts of the first release read "file:line: key: cause". */
    const bool column_leads = column && entry && entry->line && is_typed(c);
    if (column && !column_leads && error)
        describe_failure(error, status, "%s (column %d)", error->message, column);
    if (!entry) {
        locate_failure(error, "%s", file);
    } else if (column_leads) {
        locate_failure(error, "%s:%d:%d: %.100s", file, entry->line, column, entry->key);
    } else if (entry->array) {
        locate_failure(error, "%.100s", entry->key);
    } else if (entry->line) {
        locate_failure(error, "%s:%d: %.100s", file, entry->line, entry->key);
    } else {
        const bool is_whole = is_in_section(entry->key, "equations") && declares_name(entry->key);
        locate_failure(error, "override %.100s%c%.60s%s", is_whole ? "equations" : entry->key,
                       is_whole ? '.' : '=', entry->value, strlen(entry->value) > 60 ? "..." : "");
    }
    return status;
}

rfv_status case_blame(const rfv_case *c, const case_entry *entry, rfv_status status,
                      rfv_error *error)
{
    return blame(c, entry, 0, status, error);
}

rfv_status case_blame_at(const rfv_case *c, const case_entry *entry, size_t offset,
                         rfv_status status, rfv_error *error)
{
    return blame(c, entry, 1 + count_characters(entry->value, offset), status, error);
}
