#include "io/result_reader.h"

#include "base/text.h"
#include "io/record_check.h"

#include <stdlib.h>
#include <string.h>

static bool may_differ(const char *key)
{
    return strcmp(key, "time.end") == 0 || strcmp(key, "output.every") == 0 ||
           strncmp(key, "exact.", 6) == 0;
}

static bool same_but_for_blanks(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " \t");
        b += strspn(b, " \t");
        if (!*a || lower_case(*a) != lower_case(*b))
            return !*a && !*b;
    }
}

static rfv_status compare_cases(const rfv_case *stored, const rfv_case *wanted, rfv_error *error)
{
    for (int n = 0; n < wanted->count + stored->count; n++) {
        const char *key =
            n < wanted->count ? wanted->entries[n].key : stored->entries[n - wanted->count].key;
        const case_entry *before = case_find(stored, key), *now = case_find(wanted, key);
        if (may_differ(key) ||
            (before && now &&
             (strcmp(key, "initial.file") == 0 || same_but_for_blanks(before->value, now->value))))
            continue;
        return REFUSE(error, "%s is %.200s in the file, but %.200s in the case", key,
                      before ? before->value : "not set", now ? now->value : "not set");
    }
    return RFV_OK;
}

/* Takes over `content`. */
static rfv_status parse_text(char *content, rfv_case **c, rfv_error *error)
{
    rfv_status status = content ? rfv_case_create(c, error) : OUT_OF_MEMORY(error);
    if (status == RFV_OK)
        status = case_parse(*c, content, error);
    free(content);
    return status;
}

rfv_status read_stored_case(const netcdf_input *in, rfv_case **stored, rfv_error *error)
{
    double version = 0;
    if (!in->extent.is_classic ||
        read_number_attribute(in, GLOBAL_ATTRIBUTES, "format_version", &version, 1) != 1)
        return REFUSE(error, "this is not a result file as relaxfv writes them");
    if (version != RESULT_FORMAT_VERSION)
        return REFUSE(error, "its format is version %g, and this relaxfv knows only version %d",
                      version, RESULT_FORMAT_VERSION);
    char *stored_text = NULL;
    TRY(read_text_attribute(in, GLOBAL_ATTRIBUTES, "case", &stored_text, error));
    return parse_text(stored_text, stored, error);
}

rfv_status check_same_case(const netcdf_input *in, const rfv_case *stored, const settings *s,
                           rfv_error *error)
{
    char *source = NULL;
    rfv_case *wanted = NULL;
    rfv_status status = parse_text(strdup(s->text), &wanted, error);
    if (status == RFV_OK)
        status = compare_cases(stored, wanted, error);
    rfv_case_destroy(wanted);
    TRY(status);
    TRY(read_text_attribute(in, GLOBAL_ATTRIBUTES, "model_source", &source, error));
    const bool same_model =
        strcmp(source, s->source->model.source ? s->source->model.source : "") == 0;
    free(source);
    return same_model ? RFV_OK
                      : REFUSE(error, "--model-file is not the model that made it, whose source is "
                                      "in its attribute model_source");
}

/* `lengths` are those after time. */
static rfv_status locate(const netcdf_input *in, const char *name, int rank, const size_t *lengths,
                         int *id, rfv_error *error)
{
    const netcdf_variable v = find_variable(in, name);
    *id = v.id;
    if (v.id < 0 || v.rank != rank || v.lengths[0] != in->extent.records ||
        memcmp(v.lengths + 1, lengths, (size_t)(rank - 1) * sizeof *lengths) != 0)
        return REFUSE(
            error, "the file is damaged: its variable %s is missing or has the wrong shape", name);
    return RFV_OK;
}

rfv_status locate_variables(const netcdf_input *in, const rfv_model *model, result_layout *layout,
                            rfv_error *error)
{
    const grid *g = &layout->grid;
    const size_t cells[2] = {(size_t)g->cells[g->dimensions - 1], (size_t)g->cells[0]},
                 invariants = (size_t)layout->invariants;
    for (int k = 0; k < layout->variables; k++)
        TRY(locate(in, model->variables[k].name, 1 + g->dimensions, cells, &layout->fields[k],
                   error));
    for (int n = 0; n < RECORD_ITEMS; n++)
        TRY(locate(in, record_items[n].name, 1 + record_items[n].per_invariant, &invariants,
                   &layout->items[n], error));
    return RFV_OK;
}

rfv_status count_sound_records(const netcdf_input *in, size_t *count, rfv_error *error)
{
    *count = 0;
    for (size_t index = 0; index < in->extent.whole_records; index++) {
        const rfv_status status = check_record(in, index, error);
        if (status == RFV_NO_MEMORY)
            return status;
        if (status == RFV_OK && *count < index)
            return REFUSE(
                error,
                "record %zu is damaged, and going back to it would discard sound ones after it",
                *count);
        *count += status == RFV_OK;
    }
    return *count > 0
               ? RFV_OK
               : REFUSE(error,
                        "the file is truncated or damaged: not even its first record is sound");
}

rfv_status read_record(const netcdf_input *in, const result_layout *layout, size_t index,
                       result_record *record, double *state, rfv_error *error)
{
    const size_t start[3] = {index, 0, 0};
    for (int n = 0; n < layout->variables + RECORD_ITEMS; n++) {
        const bool is_field = n < layout->variables;
        netcdf_variable v =
            variable_at(in, is_field ? layout->fields[n] : layout->items[n - layout->variables]);
        v.lengths[0] = 1;
        TRY(read_values(in, &v, start, v.lengths,
                        is_field ? state + (size_t)n * grid_size(&layout->grid)
                                 : record->items[n - layout->variables],
                        error));
    }
    return RFV_OK;
}
