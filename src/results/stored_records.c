#include "results/stored_records.h"

#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"
#include "results/stored_case.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

netcdf_variable find_times(const netcdf_input *in)
{
    /* CDO takes every time for a date, which rounds it to a second or to zero. */
    const netcdf_variable time = find_variable(in, record_items[RECORD_TIME].name);
    const bool is_date = attribute_type(in, GLOBAL_ATTRIBUTES, "CDI") != NC_NAT &&
                         attribute_type(in, GLOBAL_ATTRIBUTES, "format_version") != NC_NAT;
    return is_date || time.id < 0 ? find_variable(in, record_items[RECORD_TIME_COPY].name) : time;
}

static rfv_status read_shape(stored_records *r, rfv_error *error)
{
    static const char *const keys[] = {"grid.nx", "grid.ny"};
    rfv_case *stored = NULL;
    const rfv_status status = read_stored_case(r->input, &r->version, &stored, error);
    for (int axis = 0; axis < 2 && status == RFV_OK; axis++) {
        const case_entry *entry = case_find(stored, keys[axis]);
        double cells = 1;
        r->dimensions += entry != NULL;
        r->cells[axis] =
            !entry || (parse_number(entry->value, &cells) && cells >= 1 && cells <= MAX_CELLS)
                ? (size_t)cells
                : 0;
    }
    case_destroy(stored);
    return status;
}

static rfv_status check_precision(const netcdf_variable *v, const char *name, rfv_error *error)
{
    if (v->id < 0)
        return REFUSE(error, "it has no variable %s", name);
    return v->type == NC_DOUBLE ? RFV_OK
                                : REFUSE(error, "%s is no longer stored in double precision", name);
}

static rfv_status add_field(stored_records *r, const char *name, rfv_error *error)
{
    const netcdf_variable v = find_variable(r->input, name);
    TRY(check_precision(&v, name, error));
    if (r->variables == MAX_VARIABLES)
        return REFUSE(error, "it has more than %d fields", MAX_VARIABLES);
    netcdf_field *f = &r->fields[r->variables++];
    TRY(open_field(f, r->input, &v, r->dimensions, error));
    for (int axis = 0; axis < 2; axis++)
        if (f->axes.cells[axis] != r->cells[axis])
            return REFUSE(error, "%s has %zu cells in %c, but the run had %zu", name,
                          f->axes.cells[axis], "xy"[axis], r -> cells[axis]);
    if (f->axes.members > MAX_MEMBERS)
        return REFUSE(error, "%s has more than %d members", name, MAX_MEMBERS);
    r->planes += (int)f->axes.members;
    r->count = r->fields[0].axes.records;
    return f->axes.records == r->count ? RFV_OK
                                       : REFUSE(error, "%s does not have every record", name);
}

static const rfv_model *find_built_in_model(const netcdf_input *in)
{
    if (attribute_type(in, GLOBAL_ATTRIBUTES, "model_source") != NC_NAT)
        return NULL;
    const netcdf_word name = read_word_attribute(in, GLOBAL_ATTRIBUTES, "model");
    for (int n = 0; built_in_kernels(n, ISA_BASELINE); n++)
        if (strcmp(built_in_kernels(n, ISA_BASELINE)->model->name, name.chars) == 0)
            return built_in_kernels(n, ISA_BASELINE)->model;
    return NULL;
}

static rfv_status add_listed_fields(stored_records *r, rfv_error *error)
{
    char *names = NULL;
    rfv_status status =
        read_text_attribute(r->input, GLOBAL_ATTRIBUTES, "field_names", &names, error);
    for (char *rest = names; rest && status == RFV_OK;)
        status = add_field(r, strsep(&rest, " "), error);
    free(names);
    return status;
}

/* Finds the variables in the order that the checksum takes them. A file of version 1 has no
 * list. */
static rfv_status add_fields(stored_records *r, const rfv_model *model, rfv_error *error)
{
    if (!model && r->version > 1)
        return add_listed_fields(r, error);
    model = model ? model : find_built_in_model(r->input);
    for (int k = 0; model && k < RFV_MAX_VARIABLES && model->variables[k].name; k++)
        TRY(add_field(r, model->variables[k].name, error));
    if (model)
        return RFV_OK;
    const int first = find_variable(r->input, "invariant_name").id + 1,
              end = find_variable(r->input, record_items[RECORD_TIME].name).id;
    if (first >= end || find_variable(r->input, record_items[RECORD_STEPS].name).id != end + 1)
        return REFUSE(error, "the order of its fields is lost");
    for (int id = first; id < end; id++)
        TRY(add_field(r, variable_at(r->input, id).name, error));
    return RFV_OK;
}

static rfv_status add_items(stored_records *r, rfv_error *error)
{
    for (int n = 0; n < RECORD_ITEMS; n++)
        r->items[n] = find_variable(r->input, record_items[n].name);
    const netcdf_variable times = find_times(r->input);
    if (r->items[RECORD_TIME].id >= 0 && times.id < 0)
        return REFUSE(error, "CDO has turned its times into dates, and it has no copy of them");
    r->items[RECORD_TIME] = times;
    if (r->items[RECORD_TIME_COPY].id < 0)
        r->items[RECORD_TIME_COPY] = r->items[RECORD_TIME];
    const netcdf_variable *totals = &r->items[RECORD_TOTAL];
    double invariants = count_values(totals, find_dimension(totals, "time"));
    read_number_attribute(r->input, GLOBAL_ATTRIBUTES, "invariant_count", &invariants, 1);
    r->invariants =
        invariants >= (r->version < 3) && invariants <= MAX_VARIABLES ? (int)invariants : 1;
    for (int n = 0; n < RECORD_ITEMS; n++) {
        const netcdf_variable *v = &r->items[n];
        /* A model of an older version may have a variable of a newer item's name. */
        if (n != RECORD_TIME_COPY && !has_item((record_item)n, r->version, r->invariants))
            r->items[n].id = -1;
        if (v->id < 0 &&
            (n == RECORD_CHECKSUM || !has_item((record_item)n, r->version, r->invariants)))
            continue;
        TRY(check_precision(v, record_items[n].name, error));
        const int time = find_dimension(v, "time");
        if (v->rank < 0 || (time < 0 ? 1 : v->lengths[time]) != r->count ||
            count_values(v, time) != (record_items[n].per_invariant ? r->invariants : 1))
            return REFUSE(error, "its variable %s has the wrong shape", v->name);
    }
    return RFV_OK;
}

/* xarray gives every variable a fill value. */
static bool comes_from_xarray(const stored_records *r)
{
    return attribute_type(r->input, r->items[RECORD_STEPS].id, "_FillValue") != NC_NAT;
}

/* NCO and CDO add the attribute `history`. */
static bool has_history(const stored_records *r)
{
    return attribute_type(r->input, GLOBAL_ATTRIBUTES, "history") != NC_NAT;
}

bool is_given_field(const stored_records *r, const char *name)
{
    return is_listed(r->given_names, name);
}

bool is_derived(const stored_records *r, const char *name)
{
    return is_listed(r->derived_names, name);
}

bool describes_members(const stored_records *r, const char *name)
{
    return is_listed(r->index_names, name) || is_listed(r->member_names, name);
}

static int count_indices(const stored_records *r, const netcdf_variable *v)
{
    int count = 0;
    for (int n = 0; n < v->rank; n++)
        count += is_listed(r->index_names, v->dimensions[n]);
    return count;
}

static void judge_layout(stored_records *r)
{
    const classic_extent *extent = &r->input->extent;
    int id =
        r->dimensions + (r->invariants > 0); /* past the coordinates and the invariants' names */
    bool same = extent->is_classic && extent->records == r->count && !comes_from_xarray(r);
    for (const netcdf_field *f = r->fields; f < r->fields + r->variables; f++, id++)
        same = same && f->variable.id == id &&
               f->variable.rank == r->dimensions + 1 + f->axes.rank && f->axes.time == 0 &&
               is_in_plane_order(f) && !f->packing.is_packed;
    for (int n = 0; n < RECORD_ITEMS; n++) {
        const netcdf_variable *v = &r->items[n];
        if (!has_item((record_item)n, r->version, r->invariants))
            continue;
        same = same && v->id == id && v->rank == 1 + record_items[n].per_invariant &&
               find_dimension(v, "time") == 0;
        id++;
    }
    while (is_given_field(r, variable_at(r->input, id).name))
        id++;
    for (const char *at = r->derived_names; *at; at += strcspn(at, " "), at += strspn(at, " ")) {
        const netcdf_variable v = variable_at(r->input, id++);
        same = same && is_derived(r, v.name) && v.type == NC_DOUBLE &&
               v.rank == r->dimensions + 1 + count_indices(r, &v);
    }
    while (describes_members(r, variable_at(r->input, id).name))
        id++;
    r->is_as_written = same && is_record_dimension(r->input, "time");
    r->is_untouched = r->is_as_written && !has_history(r);
    r->has_added_variables = r->is_as_written && variable_at(r->input, id).id >= 0;
}

rfv_status open_stored_records(const netcdf_input *in, const rfv_model *model,
                               stored_records **opened, rfv_error *error)
{
    stored_records *r = *opened = calloc(1, sizeof *r);
    if (!r)
        return OUT_OF_MEMORY(error);
    r->input = in;
    r->last_checked = SIZE_MAX;
    TRY(read_shape(r, error));
    TRY(add_fields(r, model, error));
    TRY(add_items(r, error));
    TRY(read_text_attribute(in, GLOBAL_ATTRIBUTES, "given_names", &r->given_names, error));
    TRY(read_text_attribute(in, GLOBAL_ATTRIBUTES, "derived_names", &r->derived_names, error));
    TRY(read_text_attribute(in, GLOBAL_ATTRIBUTES, "index_names", &r->index_names, error));
    TRY(read_text_attribute(in, GLOBAL_ATTRIBUTES, "member_names", &r->member_names, error));
    judge_layout(r);
    return RFV_OK;
}

void close_stored_records(stored_records *r)
{
    for (int k = 0; r && k < r->variables; k++)
        close_field(&r->fields[k]);
    free(r ? r->given_names : NULL);
    free(r ? r->derived_names : NULL);
    free(r ? r->index_names : NULL);
    free(r ? r->member_names : NULL);
    free(r);
}

rfv_status read_record(stored_records *r, size_t index, result_record *record, double *state,
                       bool *is_sound, rfv_error *error)
{
    rfv_status status = RFV_OK;
    uint32_t checksum = 0;
    for (size_t k = 0, first = 0; k < (size_t)r->variables && status == RFV_OK; k++) {
        const size_t size = r->cells[0] * r->cells[1] * r->fields[k].axes.members;
        double *spare = state ? NULL : allocate_doubles(size),
               *planes = state ? state + first : spare;
        status = planes ? read_plane(&r->fields[k], index, planes, error) : OUT_OF_MEMORY(error);
        checksum = status == RFV_OK ? add_to_checksum(checksum, planes, size) : 0;
        first += size;
        free(spare);
    }
    TRY(status);
    *record = (result_record){.state = state};
    for (int n = 0; n < RECORD_ITEMS; n++)
        if (r->items[n].id >= 0)
            TRY(read_at_index(r->input, &r->items[n], find_dimension(&r->items[n], "time"), index,
                              record->items[n], error));
    *is_sound = r->items[RECORD_CHECKSUM].id < 0 ||
                record->items[RECORD_CHECKSUM][0] ==
                    finish_checksum(checksum, record, r->invariants, r->version);
    return RFV_OK;
}

rfv_status open_record_check(const netcdf_input *in, stored_records **opened, rfv_error *error)
{
    const rfv_status status = open_stored_records(in, NULL, opened, NULL);
    if (status != RFV_OK || (*opened)->items[RECORD_CHECKSUM].id < 0) {
        close_stored_records(*opened);
        *opened = NULL;
    }
    return status == RFV_NO_MEMORY ? OUT_OF_MEMORY(error) : RFV_OK;
}

rfv_status check_record(stored_records *r, size_t index, rfv_error *error)
{
    if (!r || index == r->last_checked || index >= r->count)
        return RFV_OK;
    result_record record;
    bool is_sound = false;
    TRY(read_record(r, index, &record, NULL, &is_sound, error));
    const bool may_be_edited =
        comes_from_xarray(r) || (!r->input->extent.is_classic && has_history(r));
    if (!is_sound && !may_be_edited)
        return REFUSE(error, WRONG_CHECKSUM, index);
    if (!is_sound)
        describe_failure(&r->warning, RFV_OK, "%s: " WRONG_CHECKSUM, r->input->path, index);
    r->last_checked = index;
    return RFV_OK;
}

rfv_status check_last_record(const netcdf_input *in, rfv_error *warning, rfv_error *error)
{
    stored_records *records = NULL;
    TRY(open_record_check(in, &records, error));
    const rfv_status status = records ? check_record(records, records->count - 1, error) : RFV_OK;
    if (records)
        *warning = records->warning;
    close_stored_records(records);
    return status;
}
