#include "results/result_format.h"

#include "base/float_mode.h"
#include "base/memory.h"
#include "base/text.h"
#include "data/netcdf_file.h"
#include "results/invariant_names.h"
#include "results/result_outline.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int along[DIMENSIONS], letter;
} dimension_ids;

int replace_case_text(const result_layout *layout, const char *case_text)
{
    size_t length = 0;
    NC_TRY(nc_inq_attlen(layout->file, NC_GLOBAL, "case", &length));
    if (strlen(case_text) > length)
        return NC_EINVAL;
    text padded = {0};
    text_print(&padded, "%-*s", (int)length, case_text);
    const int code =
        padded.failed ? NC_ENOMEM : put_text(layout->file, NC_GLOBAL, "case", padded.chars);
    free(padded.chars);
    return code;
}

static int define_attributes(int file, const result_header *header)
{
    attribute_list list = list_attributes(header);
    int code = list.is_incomplete ? NC_ENOMEM : NC_NOERR;
    for (const rfv_attribute *a = list.items; a < list.items + list.count && code == NC_NOERR; a++)
        code = a->text ? put_text(file, NC_GLOBAL, a->name, a->text)
                       : nc_put_att_double(file, NC_GLOBAL, a->name,
                                           a->is_integer ? NC_INT : NC_DOUBLE, 1, &a->number);
    free_attributes(&list);
    return code;
}

static int define_dimensions(const result_layout *layout, const ledger *accounts,
                             dimension_ids *ids)
{
    size_t letters = 1;
    for (int n = 0; n < layout->invariants; n++)
        letters = strlen(accounts->accounts[n].name) > letters ? strlen(accounts->accounts[n].name)
                                                               : letters;
    NC_TRY(nc_def_dim(layout->file, dimension_names[ALONG_TIME], NC_UNLIMITED,
                      &ids->along[ALONG_TIME]));
    for (int axis = layout->grid.dimensions - 1; axis >= 0; axis--)
        NC_TRY(nc_def_dim(layout->file, dimension_names[axis], (size_t)layout->grid.cells[axis],
                          &ids->along[axis]));
    if (layout->invariants == 0)
        return NC_NOERR;
    NC_TRY(nc_def_dim(layout->file, dimension_names[ALONG_INVARIANT], (size_t)layout->invariants,
                      &ids->along[ALONG_INVARIANT]));
    return nc_def_dim(layout->file, "name_length", letters, &ids->letter);
}

static int define_array(result_layout *layout, const array_outline *a, const dimension_ids *ids)
{
    int shape[3] = {0}, id = 0;
    for (int n = 0; n < a->rank; n++)
        shape[n] = ids->along[a->dimensions[n]];
    NC_TRY(nc_def_var(layout->file, a->name, NC_DOUBLE, a->rank, shape, &id));
    NC_TRY(put_text(layout->file, id, "long_name", a->meaning));
    if (a->kind == ARRAY_VARIABLE)
        layout->fields[a->index] = id;
    if (a->kind != ARRAY_ITEM)
        return NC_NOERR;
    layout->items[a->index] = id;
    if (a->index == RECORD_TIME) /* for ParaView, which would take axis = "X" for a longitude */
        return put_text(layout->file, id, "axis", "T");
    return record_items[a->index].per_invariant
               ? put_text(layout->file, id, "coordinates", "invariant_name")
               : NC_NOERR;
}

static int define_invariant_names(int file, const dimension_ids *ids)
{
    int id = 0;
    NC_TRY(nc_def_var(file, "invariant_name", NC_CHAR, 2,
                      (int[]){ids->along[ALONG_INVARIANT], ids->letter}, &id));
    return put_text(file, id, "_Encoding", "utf-8");
}

static int write_centres(const result_layout *layout, int axis)
{
    int id = 0;
    NC_TRY(nc_inq_varid(layout->file, dimension_names[axis], &id));
    enum { CHUNK = 4096 };
    const size_t cells = (size_t)layout->grid.cells[axis];
    for (size_t start = 0; start < cells; start += CHUNK) {
        double centres[CHUNK];
        const size_t count = cells - start < CHUNK ? cells - start : CHUNK;
        for (size_t n = 0; n < count; n++)
            centres[n] = grid_position(&layout->grid, axis, (double)(start + n) + 0.5);
        NC_TRY(nc_put_vara_double(layout->file, id, &start, &count, centres));
    }
    return NC_NOERR;
}

int define_result(result_layout *layout, const result_header *header)
{
    const settings *s = header->settings;
    const int file = layout->file;
    *layout = (result_layout){.file = file,
                              .version = RESULT_FORMAT_VERSION,
                              .grid = s->problem.grid,
                              .variables = s->problem.variables,
                              .invariants = header->invariants};
    dimension_ids ids = {0};
    NC_TRY(define_attributes(file, header));
    NC_TRY(define_dimensions(layout, header->accounts, &ids));
    array_outline arrays[MAX_ARRAYS];
    for (int n = 0, count = outline_arrays(header, arrays); n < count; n++) {
        if (n == layout->grid.dimensions && layout->invariants > 0) /* after the axes */
            NC_TRY(define_invariant_names(file, &ids));
        NC_TRY(define_array(layout, &arrays[n], &ids));
    }
    return NC_NOERR;
}

int choose_fill_mode(const result_layout *layout)
{
    return nc_set_fill(layout->file, layout->has_added_variables ? NC_FILL : NC_NOFILL, &(int){0});
}

int begin_records(const result_layout *layout, const result_header *header)
{
    const int file = layout->file;
    const problem *p = &header->settings->problem;
    int id = 0;
    /* NetCDF writes the padding after the invariants' names only in fill mode. */
    NC_TRY(nc_set_fill(file, NC_FILL, &(int){0}));
    NC_TRY(nc_enddef(file));
    NC_TRY(choose_fill_mode(layout));
    for (int axis = 0; axis < layout->grid.dimensions && axis < 2; axis++)
        NC_TRY(write_centres(layout, axis));
    for (int n = 0; n < problem_field_count(p); n++) {
        NC_TRY(nc_inq_varid(file, p->law.column_names[p->variables + n], &id));
        NC_TRY(nc_put_var_double(file, id, header->field_planes + (size_t)n * grid_size(&p->grid)));
    }
    return layout->invariants > 0 ? write_invariant_names(layout, header->accounts) : NC_NOERR;
}

static int write_derived(int file, const result_record *record, const size_t *start,
                         const size_t *count)
{
    USE_OWN_FLOAT_MODE;
    const settings *s = record->settings;
    double *plane = allocate_doubles(grid_size(&s->problem.grid));
    int code = plane ? NC_NOERR : NC_ENOMEM, id = 0;
    for (int n = 0; n < s->derived.count && code == NC_NOERR; n++) {
        const case_entry *definition = s->derived.definitions[n];
        code = evaluate_derived(&s->problem, s->source, definition, record->state,
                                record->field_planes, record->items[RECORD_TIME][0], plane,
                                NULL) == RFV_OK
                   ? nc_inq_varid(file, name_of_entry(definition), &id)
                   : NC_ENOMEM;
        code = code ? code : nc_put_vara_double(file, id, start, count, plane);
    }
    free(plane);
    return code;
}

int write_record(const result_layout *layout, size_t index, const result_record *record)
{
    const grid *g = &layout->grid;
    const size_t start[3] = {index, 0, 0}, item_count[2] = {1, (size_t)layout->invariants};
    const size_t field_count[3] = {1, (size_t)g->cells[g->dimensions - 1], (size_t)g->cells[0]};
    for (int k = 0; k < layout->variables; k++)
        NC_TRY(nc_put_vara_double(layout->file, layout->fields[k], start, field_count,
                                  record->state + (size_t)k * grid_size(g)));
    if (record->settings->derived.count > 0)
        NC_TRY(write_derived(layout->file, record, start, field_count));
    for (int n = 0; n < RECORD_CHECKSUM; n++)
        if (has_item((record_item)n, layout->version, layout->invariants))
            NC_TRY(nc_put_vara_double(layout->file, layout->items[n], start, item_count,
                                      record->items[n]));
    const uint32_t checksum = checksum_of_record(record, (size_t)layout->variables * grid_size(g),
                                                 layout->invariants, layout->version);
    NC_TRY(nc_put_vara_double(layout->file, layout->items[RECORD_CHECKSUM], start, item_count,
                              &(double){checksum}));
    /* Only now does the header count the record. */
    return nc_sync(layout->file);
}
