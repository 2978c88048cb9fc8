#include "results/result_format.h"

#include "base/text.h"
#include "data/netcdf_file.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

const record_item_info record_items[RECORD_ITEMS] = {
    [RECORD_TIME] = {"time", "time", false},
    [RECORD_STEPS] = {"steps", "steps taken", false},
    [RECORD_GUARDED_STEPS] = {"guarded_steps", "steps redone with the positivity guard", false},
    [RECORD_RETRIES] = {"retries", "times that a step was redone with a smaller dt", false},
    [RECORD_TOTAL] = {"invariant_total", "integral of the invariant over the domain", true},
    [RECORD_INFLOW] = {"invariant_inflow", "boundary flux of the invariant, summed since time 0",
                       true},
    [RECORD_DRIFT] = {"invariant_drift", "total - initial total - inflow", true},
    [RECORD_STOPPED] = {"stopped", "1 if the run was stopped here, between output times", false},
    [RECORD_INFLOW_HIGH] = {"invariant_inflow_high", "inflow in cell volumes, leading part", true},
    [RECORD_INFLOW_LOW] = {"invariant_inflow_low", "inflow in cell volumes, trailing part", true},
    [RECORD_TIME_COPY] = {"relaxfv_time", "copy of time, for tools that round it to a date", false},
    [RECORD_CHECKSUM] = {"checksum", "CRC-32 of the rest of the record", false},
};

enum { CASE_TEXT_ROOM = 80 };

static const char *const axis_names[2] = {"x", "y"};

typedef struct {
    int time, axes[2], invariant, letter;
} dimension_ids;

bool is_in_version(record_item item, int version)
{
    return item != RECORD_TIME_COPY || version >= 2;
}

uint32_t add_to_checksum(uint32_t checksum, const double *values, size_t count)
{
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
                   "checksums are of little-endian bytes");
    return (uint32_t)crc32_z(checksum, (const Bytef *)values, count * sizeof *values);
}

uint32_t finish_checksum(uint32_t of_fields, const result_record *record, int invariants,
                         int version)
{
    uint32_t checksum = of_fields;
    for (int n = 0; n < RECORD_CHECKSUM; n++)
        if (is_in_version((record_item)n, version))
            checksum = add_to_checksum(checksum, record->items[n],
                                       record_items[n].per_invariant ? (size_t)invariants : 1);
    return checksum;
}

static int put_text(int file, int variable, const char *name, const char *value)
{
    return nc_put_att_text(file, variable, name, strlen(value), value);
}

static int define_double(int file, const char *name, const char *meaning, int rank,
                         const int *dimensions, int *id)
{
    NC_TRY(nc_def_var(file, name, NC_DOUBLE, rank, dimensions, id));
    return put_text(file, *id, "long_name", meaning ? meaning : name);
}

/* Padded with blanks to `length`. */
static int put_case_text(int file, const char *case_text, size_t length)
{
    text padded = {0};
    text_print(&padded, "%-*s", (int)length, case_text);
    const int code = padded.failed ? NC_ENOMEM : put_text(file, NC_GLOBAL, "case", padded.chars);
    free(padded.chars);
    return code;
}

int replace_case_text(const result_layout *layout, const char *case_text)
{
    size_t length = 0;
    NC_TRY(nc_inq_attlen(layout->file, NC_GLOBAL, "case", &length));
    return strlen(case_text) <= length ? put_case_text(layout->file, case_text, length) : NC_EINVAL;
}

/* What a reader needs to check the records of a copy that another tool has sorted or cut. */
static int describe_records(int file, const result_header *header)
{
    const problem *p = &header->settings->problem;
    text names = {0};
    for (int k = 0; k < p->variables; k++)
        text_print(&names, "%s%s", k ? " " : "", p->model->variables[k].name);
    char *joined = text_take(&names);
    const int code = joined ? put_text(file, NC_GLOBAL, "field_names", joined) : NC_ENOMEM;
    free(joined);
    NC_TRY(code);
    NC_TRY(nc_put_att_int(file, NC_GLOBAL, "invariant_count", NC_INT, 1, &header->accounts->count));
    return isnan(header->sides_checksum) ? NC_NOERR
                                         : nc_put_att_double(file, NC_GLOBAL, "sides_checksum",
                                                             NC_DOUBLE, 1, &header->sides_checksum);
}

static int define_attributes(int file, const settings *s)
{
    const problem *p = &s->problem;
    const int version = RESULT_FORMAT_VERSION;
    NC_TRY(put_text(file, NC_GLOBAL, "source", "relaxfv " RFV_VERSION));
    NC_TRY(put_text(file, NC_GLOBAL, "relaxfv_version", RFV_VERSION));
    NC_TRY(nc_put_att_int(file, NC_GLOBAL, "format_version", NC_INT, 1, &version));
    NC_TRY(put_text(file, NC_GLOBAL, "model", p->model->name));
    NC_TRY(put_text(file, NC_GLOBAL, "form", form_names[p->form]));
    NC_TRY(put_text(file, NC_GLOBAL, "scheme", p->scheme->info.name));
    NC_TRY(nc_put_att_double(file, NC_GLOBAL, "tau", NC_DOUBLE, 1, &p->physics.tau));
    if (s->source->model.source)
        NC_TRY(put_text(file, NC_GLOBAL, "model_source", s->source->model.source));
    return put_case_text(file, s->text, (strlen(s->text) / CASE_TEXT_ROOM + 2) * CASE_TEXT_ROOM);
}

static int define_dimensions(const result_layout *layout, const ledger *accounts,
                             dimension_ids *ids)
{
    size_t letters = 1;
    for (int n = 0; n < accounts->count; n++)
        letters = strlen(accounts->accounts[n].name) > letters ? strlen(accounts->accounts[n].name)
                                                               : letters;
    NC_TRY(nc_def_dim(layout->file, "time", NC_UNLIMITED, &ids->time));
    for (int axis = layout->grid.dimensions - 1; axis >= 0; axis--)
        NC_TRY(nc_def_dim(layout->file, axis_names[axis], (size_t)layout->grid.cells[axis],
                          &ids->axes[axis]));
    NC_TRY(nc_def_dim(layout->file, "invariant", (size_t)layout->invariants, &ids->invariant));
    return nc_def_dim(layout->file, "name_length", letters, &ids->letter);
}

static int define_records(result_layout *layout, const rfv_model *model, const dimension_ids *ids)
{
    const int file = layout->file, planar = layout->grid.dimensions == 2;
    const int field_shape[3] = {ids->time, ids->axes[planar], ids->axes[0]},
              item_shape[2] = {ids->time, ids->invariant};
    for (int k = 0; k < layout->variables; k++)
        NC_TRY(define_double(file, model->variables[k].name, model->variables[k].meaning,
                             2 + planar, field_shape, &layout->fields[k]));
    for (int n = 0; n < RECORD_ITEMS; n++) {
        NC_TRY(define_double(file, record_items[n].name, record_items[n].meaning,
                             1 + record_items[n].per_invariant, item_shape, &layout->items[n]));
        if (record_items[n].per_invariant)
            NC_TRY(put_text(file, layout->items[n], "coordinates", "invariant_name"));
    }
    /* ParaView finds time by this, and would take axis = "X" on x for a longitude. */
    return put_text(file, layout->items[RECORD_TIME], "axis", "T");
}

static int write_centres(const result_layout *layout, int axis)
{
    int id = 0;
    NC_TRY(nc_inq_varid(layout->file, axis_names[axis], &id));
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
                              .invariants = header->accounts->count};
    dimension_ids ids = {0};
    int id = 0;
    NC_TRY(define_attributes(file, s));
    NC_TRY(describe_records(file, header));
    NC_TRY(define_dimensions(layout, header->accounts, &ids));
    for (int axis = 0; axis < layout->grid.dimensions && axis < 2; axis++)
        NC_TRY(define_double(file, axis_names[axis], axis_names[axis], 1, &ids.axes[axis], &id));
    NC_TRY(nc_def_var(file, "invariant_name", NC_CHAR, 2, (int[]){ids.invariant, ids.letter}, &id));
    NC_TRY(put_text(file, id, "_Encoding", "utf-8"));
    return define_records(layout, s->problem.model, &ids);
}

int choose_fill_mode(const result_layout *layout)
{
    return nc_set_fill(layout->file, layout->has_added_variables ? NC_FILL : NC_NOFILL, &(int){0});
}

int begin_records(const result_layout *layout, const result_header *header)
{
    const ledger *accounts = header->accounts;
    const int file = layout->file;
    int names = 0;
    NC_TRY(choose_fill_mode(layout));
    NC_TRY(nc_enddef(file));
    for (int axis = 0; axis < layout->grid.dimensions && axis < 2; axis++)
        NC_TRY(write_centres(layout, axis));
    NC_TRY(nc_inq_varid(file, "invariant_name", &names));
    for (size_t n = 0; n < (size_t)accounts->count; n++) {
        const char *name = accounts->accounts[n].name;
        NC_TRY(nc_put_vara_text(file, names, (size_t[]){n, 0}, (size_t[]){1, strlen(name)}, name));
    }
    return NC_NOERR;
}

int write_record(const result_layout *layout, size_t index, const result_record *record)
{
    const grid *g = &layout->grid;
    const size_t start[3] = {index, 0, 0}, item_count[2] = {1, (size_t)layout->invariants};
    const size_t field_count[3] = {1, (size_t)g->cells[g->dimensions - 1], (size_t)g->cells[0]};
    for (int k = 0; k < layout->variables; k++)
        NC_TRY(nc_put_vara_double(layout->file, layout->fields[k], start, field_count,
                                  record->state + (size_t)k * grid_size(g)));
    for (int n = 0; n < RECORD_CHECKSUM; n++)
        if (is_in_version((record_item)n, layout->version))
            NC_TRY(nc_put_vara_double(layout->file, layout->items[n], start, item_count,
                                      record->items[n]));
    const uint32_t checksum =
        finish_checksum(add_to_checksum(0, record->state, (size_t)layout->variables * grid_size(g)),
                        record, layout->invariants, layout->version);
    NC_TRY(nc_put_vara_double(layout->file, layout->items[RECORD_CHECKSUM], start, item_count,
                              &(double){checksum}));
    /* Only now does the header count the record. */
    return nc_sync(layout->file);
}
