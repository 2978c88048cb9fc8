#include "results/memory_result.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static size_t size_of_array(const rfv_result *result, int n)
{
    return size_of_shape(&result->outlines[n].shape);
}

static rfv_status open_array(rfv_result *result, int n, const result_header *header,
                             rfv_error *error)
{
    const grid *g = &header->settings->problem.grid;
    const array_outline *outline = &result->outlines[n];
    rfv_array *a = &result->arrays[n];
    *a = (rfv_array){.name = strdup(outline->name), .meaning = strdup(outline->meaning)};
    show_shape(&outline->shape, a);
    const size_t size = size_of_array(result, n);
    a->values = has_records(outline) ? NULL : allocate_doubles(size);
    if (!a->name || !a->meaning || !(a->values || has_records(outline)))
        return OUT_OF_MEMORY(error);
    if (outline->kind >= ARRAY_INDEX)
        return fill_member_array(header->settings, outline, a->values, error);
    for (size_t i = 0; i < size && a->values; i++)
        a->values[i] = outline->kind == ARRAY_AXIS
                           ? grid_position(g, outline->index, (double)i + 0.5)
                           : planes_of_field(header, outline->index)[i];
    return RFV_OK;
}

rfv_status open_memory_result(rfv_result *result, const result_header *header, rfv_error *error)
{
    *result = (rfv_result){.attributes = list_attributes(header),
                           .case_text = strdup(header->settings->text),
                           .last_time = -INFINITY};
    if (result->attributes.is_incomplete || !result->case_text)
        return OUT_OF_MEMORY(error);
    result->count = outline_arrays(header, result->outlines);
    for (int n = 0; n < result->count; n++)
        TRY(open_array(result, n, header, error));
    return open_gauge_arrays(&result->gauges, header->settings, error);
}

void close_memory_result(rfv_result *result)
{
    for (rfv_array *a = result->arrays; a < result->arrays + result->count; a++) {
        free((char *)a->name);
        free((char *)a->meaning);
        free(a->values);
    }
    close_gauge_arrays(&result->gauges);
    free_attributes(&result->attributes);
    free(result->case_text);
}

rfv_status reserve_records(rfv_result *result, double more, rfv_error *error)
{
    const double records = (double)result->next + more;
    if (records <= (double)result->capacity)
        return RFV_OK;
    double bytes = 0;
    for (int n = 0; n < result->count; n++)
        if (has_records(&result->outlines[n]))
            bytes += records * (double)size_of_array(result, n) * sizeof(double);
    if (check_memory(bytes, error) != RFV_OK) {
        locate_failure(error, "output.every: keeping %.0f records", records);
        return RFV_BAD_INPUT;
    }
    for (int n = 0; n < result->count; n++) {
        if (!has_records(&result->outlines[n]))
            continue;
        rfv_array *a = &result->arrays[n];
        const size_t size = size_of_array(result, n);
        double *grown = allocate_doubles((size_t)records * size);
        if (!grown)
            return OUT_OF_MEMORY(error);
        if (a->values)
            memcpy(grown, a->values, a->lengths[0] * size * sizeof *grown);
        free(a->values);
        a->values = grown;
    }
    result->capacity = (size_t)records;
    return RFV_OK;
}

static rfv_status fill_record(rfv_result *result, int n, const result_record *record,
                              rfv_error *error)
{
    const settings *s = record->settings;
    const array_outline *outline = &result->outlines[n];
    const size_t size = size_of_array(result, n);
    double *values = result->arrays[n].values + result->next * size;
    if (outline->kind == ARRAY_DERIVED)
        return evaluate_output(s, outline->index, record->state, record->field_planes,
                               record->items[RECORD_TIME][0], values, error);
    memcpy(values,
           outline->kind == ARRAY_ITEM
               ? record->items[outline->index]
               : record->state +
                     (size_t)first_plane(&s->problem, outline->index) * grid_size(&s->problem.grid),
           size * sizeof *values);
    return RFV_OK;
}

rfv_status keep_record(rfv_result *result, const result_record *record, rfv_error *error)
{
    if (result->next == result->capacity)
        TRY(reserve_records(result, ceil(0.5 * (double)result->next) + 2, error));
    const problem *p = &record->settings->problem;
    result_record sealed = *record;
    sealed.items[RECORD_CHECKSUM][0] = checksum_of_record(
        record, problem_state_size(p), p->invariants.count, RESULT_FORMAT_VERSION);
    rfv_status status = RFV_OK;
    for (int n = 0; n < result->count && status == RFV_OK; n++)
        if (has_records(&result->outlines[n]))
            status = fill_record(result, n, &sealed, error);
    for (int n = 0; n < result->count; n++)
        if (has_records(&result->outlines[n]))
            result->arrays[n].lengths[0] = result->next + (status == RFV_OK);
    if (status == RFV_OK && record->items[RECORD_STOPPED][0] == 0) {
        result->next++;
        result->last_time = record->items[RECORD_TIME][0];
    }
    return status;
}
