#include "case/case.h"

#include "base/text.h"
#include "base/text_file.h"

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

const case_entry *case_find(const rfv_case *c, const char *key)
{
    for (int n = 0; n < c->count; n++)
        if (equal_ignoring_case(c->entries[n].key, key))
            return &c->entries[n];
    return NULL;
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

rfv_status case_put(rfv_case *c, const char *key, const char *value, int line, rfv_error *error)
{
    case_entry entry = {
        .key = strdup(key), .value = strdup(value), .line = line, .layer = line ? 0 : ++c->layers};
    const case_entry *earlier = case_find(c, key);
    const int replaced = earlier ? (int)(earlier - c->entries) : -1;
    if (entry.key && entry.value) {
        for (char *letter = entry.key; *letter; letter++)
            *letter = lower_case(*letter);
        unquote(entry.value);
    }
    if (entry.value && !*entry.value) {
        free_entry(&entry);
        if (line)
            return REFUSE(error, "%s has no value", key);
    } else {
        TRY(append_entry(c, entry, error));
    }
    if (replaced >= 0)
        remove_entry(c, replaced);
    return RFV_OK;
}

rfv_status case_set(rfv_case *c, const char *assignment, rfv_error *error)
{
    char *decoded = NULL;
    TRY(decode_text(assignment, strlen(assignment), &decoded, error));
    char *equals = strchr(decoded, '='), *dot = strchr(decoded, '.');
    rfv_status status = RFV_OK;
    if (!equals || !dot || dot > equals || strchr(decoded, '\n')) {
        status =
            REFUSE(error, "override '%.200s': write it as section.key=value, such as grid.nx=400",
                   assignment);
    } else {
        *equals = '\0';
        const char *key = trim(decoded);
        /* Removing what is not set is a slip. Not so the limiter: scripts remove it from shipped
         * cases, which in the first release named one. */
        if (!*trim(equals + 1) && !case_find(c, key) && !equal_ignoring_case(key, "scheme.limiter"))
            status = REFUSE(
                error, "override '%.200s': an empty value removes a setting, but %.100s is not set",
                assignment, key);
        else
            status = case_put(c, key, equals + 1, 0, error);
    }
    free(decoded);
    return status;
}

static bool copy_string(const char *original, char **copy)
{
    *copy = original ? strdup(original) : NULL;
    return *copy || !original;
}

rfv_status case_copy(const rfv_case *original, rfv_case **created, rfv_error *error)
{
    TRY(case_create(created, error));
    rfv_case *c = *created;
    c->layers = original->layers;
    c->model.kernels = original->model.kernels;
    const bool copied = copy_string(original->path, &c->path) &&
                        copy_string(original->model.path, &c->model.path) &&
                        copy_string(original->model.folder, &c->model.folder) &&
                        copy_string(original->model.source, &c->model.source);
    rfv_status status = copied ? RFV_OK : OUT_OF_MEMORY(error);
    for (int n = 0; n < original->count && status == RFV_OK; n++) {
        case_entry entry = original->entries[n];
        entry.key = strdup(entry.key);
        entry.value = strdup(entry.value);
        status = append_entry(c, entry, error);
    }
    if (status != RFV_OK) {
        case_destroy(c);
        *created = NULL;
    }
    return status;
}

rfv_status case_blame(const rfv_case *c, const case_entry *entry, rfv_status status,
                      rfv_error *error)
{
    const char *file = c->path ? c->path : "case";
    if (status != RFV_BAD_INPUT)
        return status;
    if (!entry)
        locate_failure(error, "%s", file);
    else if (entry->line)
        locate_failure(error, "%s:%d: %.100s", file, entry->line, entry->key);
    else
        locate_failure(error, "override %.100s=%.60s%s", entry->key, entry->value,
                       strlen(entry->value) > 60 ? "..." : "");
    return status;
}
