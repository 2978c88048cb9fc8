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

/* The indices' dimensions follow with their first arrays. */
static int define_dimensions(const result_layout *layout, const ledger *accounts)
{
    size_t letters = 1;
    for (int n = 0; n < layout->invariants; n++)
        letters = strlen(accounts->accounts[n].name) > letters ? strlen(accounts->accounts[n].name)
                                                               : letters;
    NC_TRY(nc_def_dim(layout->file, "time", NC_UNLIMITED, &(int){0}));
    for (int axis = layout->grid.dimensions - 1; axis >= 0; axis--)
        NC_TRY(nc_def_dim(layout->file, axis ? "y" : "x", (size_t)layout->grid.cells[axis],
                          &(int){0}));
    if (layout->invariants == 0)
        return NC_NOERR;
    NC_TRY(nc_def_dim(layout->file, "invariant", (size_t)layout->invariants, &(int){0}));
    return nc_def_dim(layout->file, "name_length", letters, &(int){0});
}

int define_shaped(int file, const char *name, const array_shape *shape, int *id)
{
    int dimensions[MAX_ARRAY_RANK] = {0};
    for (int n = 0; n < shape->rank; n++)
        if (nc_inq_dimid(file, shape->names[n], &dimensions[n]) != NC_NOERR)
            NC_TRY(nc_def_dim(file, shape->names[n], shape->lengths[n], &dimensions[n]));
    return nc_def_var(file, name, NC_DOUBLE, shape->rank, dimensions, id);
}

int access_row(int file, int id, size_t row, const double *written, double *read)
{
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    size_t start[MAX_ARRAY_RANK] = {row}, count[MAX_ARRAY_RANK] = {1};
    NC_TRY(nc_inq_var(file, id, NULL, NULL, &rank, dimensions, NULL));
    if (rank > MAX_ARRAY_RANK)
        return NC_EMAXDIMS;
    for (int n = 1; n < rank; n++)
        NC_TRY(nc_inq_dimlen(file, dimensions[n], &count[n]));
    return written ? nc_put_vara_double(file, id, start, count, written)
                   : nc_get_vara_double(file, id, start, count, read);
}

/* A plot of phase space takes these for its axis. */
static int define_speeds(int file, int id, const problem *p, int column)
{
    const family_law *f = p->families;
    return f && f->columns[column].rank > 0
               ? nc_put_att_double(file, id, "speeds", NC_DOUBLE, (size_t)f->plan.count,
                                   f->plan.speeds[0] + f->first[column])
               : NC_NOERR;
}

static int define_array(result_layout *layout, const problem *p, const array_outline *a)
{
    int id = 0;
    NC_TRY(define_shaped(layout->file, a->name, &a->shape, &id));
    if (a->kind == ARRAY_VARIABLE && p->grid.dimensions == 1)
        NC_TRY(define_speeds(layout->file, id, p, a->index));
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

static int define_invariant_names(int file)
{
    int id = 0, dimensions[2] = {0};
    NC_TRY(nc_inq_dimid(file, "invariant", &dimensions[0]));
    NC_TRY(nc_inq_dimid(file, "name_length", &dimensions[1]));
    NC_TRY(nc_def_var(file, "invariant_name", NC_CHAR, 2, dimensions, &id));
    return put_text(file, id, "_Encoding", "utf-8");
}

static int write_centres(const result_layout *layout, int axis)
{
    int id = 0;
    NC_TRY(nc_inq_varid(layout->file, axis ? "y" : "x", &id));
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
                              .planes = first_plane(&s->problem, s->problem.variables),
                              .invariants = header->invariants};
    NC_TRY(define_attributes(file, header));
    NC_TRY(define_dimensions(layout, header->accounts));
    array_outline arrays[MAX_ARRAYS];
    for (int n = 0, count = outline_arrays(header, arrays); n < count; n++) {
        if (n == layout->grid.dimensions && layout->invariants > 0) /* after the axes */
            NC_TRY(define_invariant_names(file));
        NC_TRY(define_array(layout, &s->problem, &arrays[n]));
    }
    return NC_NOERR;
}

int choose_fill_mode(const result_layout *layout)
{
    return nc_set_fill(layout->file, layout->has_added_variables ? NC_FILL : NC_NOFILL, &(int){0});
}

static int write_member_arrays(int file, const result_header *header)
{
    USE_OWN_FLOAT_MODE;
    array_outline arrays[MAX_ARRAYS];
    double values[MAX_MEMBERS];
    for (int n = 0, id = 0, count = outline_arrays(header, arrays); n < count; n++) {
        if (arrays[n].kind < ARRAY_INDEX)
            continue;
        if (fill_member_array(header->settings, &arrays[n], values, NULL) != RFV_OK)
            return NC_ENOMEM;
        NC_TRY(nc_inq_varid(file, arrays[n].name, &id));
        NC_TRY(nc_put_var_double(file, id, values));
    }
    return NC_NOERR;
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
        NC_TRY(nc_put_var_double(file, id, planes_of_field(header, n)));
    }
    if (p->families)
        NC_TRY(write_member_arrays(file, header));
    return layout->invariants > 0 ? write_invariant_names(layout, header->accounts) : NC_NOERR;
}

static int write_derived(int file, size_t index, const result_record *record, int n)
{
    USE_OWN_FLOAT_MODE;
    const settings *s = record->settings;
    const derived_output *output = &s->derived.items[n];
    double *planes =
        allocate_doubles(grid_size(&s->problem.grid) * (size_t)members_of(&s->problem, output->of));
    int id = 0,
        code = planes && evaluate_output(s, n, record->state, record->field_planes,
                                         record->items[RECORD_TIME][0], planes, NULL) == RFV_OK
                   ? nc_inq_varid(file, output->name, &id)
                   : NC_ENOMEM;
    code = code ? code : access_row(file, id, index, planes, NULL);
    free(planes);
    return code;
}

int write_record(const result_layout *layout, size_t index, const result_record *record)
{
    const problem *p = &record->settings->problem;
    const size_t start[2] = {index, 0}, item_count[2] = {1, (size_t)layout->invariants};
    for (int k = 0; k < layout->variables; k++)
        NC_TRY(access_row(layout->file, layout->fields[k], index,
                          record->state + (size_t)first_plane(p, k) * grid_size(&p->grid), NULL));
    for (int n = 0; n < record->settings->derived.count; n++)
        NC_TRY(write_derived(layout->file, index, record, n));
    for (int n = 0; n < RECORD_CHECKSUM; n++)
        if (has_item((record_item)n, layout->version, layout->invariants))
            NC_TRY(nc_put_vara_double(layout->file, layout->items[n], start, item_count,
                                      record->items[n]));
    const uint32_t checksum =
        checksum_of_record(record, problem_state_size(p), layout->invariants, layout->version);
    NC_TRY(nc_put_vara_double(layout->file, layout->items[RECORD_CHECKSUM], start, item_count,
                              &(double){checksum}));
    /* Only now does the header count the record. */
    return nc_sync(layout->file);
}
