#include "case/case_tables.h"

#include "base/float_mode.h"

#include <stdio.h>

rfv_status rfv_case_create(rfv_case **created, rfv_error *error)
{
    return case_create(created, error);
}

rfv_status rfv_case_read(const char *path, rfv_case **created, rfv_error *error)
{
    return case_read(path, created, error);
}

rfv_status rfv_case_parse(const char *content, size_t size, const char *path, rfv_case **created,
                          rfv_error *error)
{
    return case_from_bytes(content, size, path, created, error);
}

rfv_status rfv_case_copy(const rfv_case *original, rfv_case **created, rfv_error *error)
{
    return case_copy(original, created, error);
}

rfv_status rfv_case_set(rfv_case *c, const char *assignment, rfv_error *error)
{
    return case_set(c, assignment, error);
}

rfv_status rfv_case_use_array(rfv_case *c, const char *key, const double *values, int rank,
                              const size_t *lengths, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return case_use_array(c, key, values, rank, lengths, error);
}

bool rfv_case_data_file(const rfv_case *c, char *path, size_t size)
{
    const case_entry *entry = case_find(c, "initial.file");
    const path_text found = entry ? path_of_entry(c, entry) : (path_text){""};
    return *found.chars && (size_t)snprintf(path, size, "%s", found.chars) < size;
}

rfv_status rfv_case_use_data_copy(rfv_case *c, const char *path, rfv_error *error)
{
    const case_entry *entry = case_find(c, "initial.file");
    return entry ? use_copy_of_file(c, entry, path, error)
                 : REFUSE(error, "%s: the case has no initial.file that this could be a copy of",
                          path);
}

bool rfv_case_table_file(const rfv_case *c, int index, char *path, size_t size)
{
    const case_entry *entry = table_file_entry(c, index);
    const path_text found = entry ? path_of_table(c, entry) : (path_text){""};
    return *found.chars && (size_t)snprintf(path, size, "%s", found.chars) < size;
}

rfv_status rfv_case_use_table_copy(rfv_case *c, int index, const char *path, rfv_error *error)
{
    const case_entry *entry = table_file_entry(c, index);
    return entry ? use_copy_of_file(c, entry, path, error)
                 : REFUSE(error,
                          "%s: the case has no table file number %d that this could be a copy of",
                          path, index);
}

rfv_status rfv_case_use_tableau(rfv_case *c, const rfv_tableau *tableau, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return case_use_tableau(c, tableau, error);
}

rfv_status rfv_case_use_model_file(rfv_case *c, const char *path, rfv_text_fn *show_messages,
                                   void *context, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return load_model_file(&c->model, path, show_messages, context, error);
}

void rfv_case_destroy(rfv_case *c)
{
    case_destroy(c);
}
