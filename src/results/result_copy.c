#include "results/result_copy.h"

#include "base/names.h"
#include "base/text.h"
#include "data/netcdf_file.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

/* The attributes that say how relaxfv's own variables were stored, or what CDO took them for. */
static const char *const dropped_attributes[] = {
    "_FillValue", "missing_value", "scale_factor", "add_offset",
    "_Encoding",  "axis",          "calendar",     "CDI"};

static bool is_added(const stored_records *r, const netcdf_variable *v)
{
    const char *const constants[] = {"invariant_name", "x", "y"};
    const int constant = find_name(v->name, constants, 1 + r->dimensions);
    bool is_own = constant >= 0 && find_variable(r->input, constants[constant]).id == v->id;
    is_own |= is_given_field(r, v->name) || is_derived(r, v->name) || describes_members(r, v->name);
    for (int k = 0; k < r->variables; k++)
        is_own |= r->fields[k].variable.id == v->id;
    for (int n = 0; n < RECORD_ITEMS; n++)
        is_own |= strcmp(v->name, record_items[n].name) == 0 || r->items[n].id == v->id;
    return !is_own;
}

/* Says why an added variable cannot be copied beside the field `f`; NULL if it can. */
static const char *why_it_would_be_lost(const netcdf_field *f, const netcdf_variable *v)
{
    if (v->type > NC_UINT64)
        return "holds neither numbers nor characters";
    if (v->rank < 0)
        return "has too many dimensions";
    if (find_dimension(v, "time") > 0)
        return "does not have time as its first dimension";
    for (int axis = 0; axis < 2; axis++)
        if (f->places[axis] && find_dimension(v, f->variable.dimensions[f->axes.along[axis]]) >= 0)
            return "lies on coordinates that do not rise";
    return NULL;
}

/* Refuses what a classic file cannot hold. Integers that are unsigned or of 64 bits need CDF-5. */
static rfv_status choose_format(const stored_records *r, int *format, rfv_error *error)
{
    const netcdf_input *in = r->input;
    *format = NC_64BIT_OFFSET;
    if (*first_group(in).chars)
        return REFUSE(error, "its group %s would be lost; keep that in another file",
                      first_group(in).chars);
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0; v = variable_at(in, v.id + 1)) {
        if (!is_added(r, &v))
            continue;
        const char *cause = why_it_would_be_lost(&r->fields[0], &v);
        if (cause)
            return REFUSE(error,
                          "its variable %s would be lost, as it %s; keep that in another file",
                          v.name, cause);
        *format = v.type > NC_DOUBLE ? NC_64BIT_DATA : *format;
    }
    return RFV_OK;
}

static int copy_strings(int from, int source, const char *name, size_t count, int to, int target)
{
    char **strings = calloc(count + 1, sizeof *strings);
    int code = strings ? nc_get_att_string(from, source, name, strings) : NC_ENOMEM;
    text lines = {0};
    for (size_t n = 0; n < count && code == NC_NOERR; n++)
        text_print(&lines, "%s%s", n ? "\n" : "", strings[n] ? strings[n] : "");
    if (code == NC_NOERR) {
        nc_free_string(count, strings);
        code =
            lines.failed ? NC_ENOMEM : nc_put_att_text(to, target, name, lines.length, lines.chars);
    }
    free(strings);
    free(lines.chars);
    return code;
}

static int copy_as_doubles(int from, int source, const char *name, size_t count, int to, int target)
{
    double *values = calloc(count + 1, sizeof *values);
    int code = values ? nc_get_att_double(from, source, name, values) : NC_ENOMEM;
    if (code == NC_NOERR)
        code = nc_put_att_double(to, target, name, NC_DOUBLE, count, values);
    free(values);
    return code;
}

/* Copies a variable's attributes, or the global ones. Those that relaxfv has just written stay. */
static int copy_attributes(int from, int source, bool is_own, int to, int target)
{
    int count = 0, format = 0;
    NC_TRY(nc_inq_varnatts(from, source, &count));
    NC_TRY(nc_inq_format(to, &format));
    for (int n = 0; n < count; n++) {
        char name[NETCDF_NAME_SIZE];
        nc_type type = NC_NAT;
        size_t length = 0;
        NC_TRY(nc_inq_attname(from, source, n, name));
        NC_TRY(nc_inq_att(from, source, name, &type, &length));
        if ((target == NC_GLOBAL && nc_inq_attid(to, target, name, NULL) == NC_NOERR) ||
            (is_own && find_name(name, dropped_attributes, COUNT_OF(dropped_attributes)) >= 0))
            continue;
        if (type == NC_STRING)
            NC_TRY(copy_strings(from, source, name, length, to, target));
        else if (type > NC_DOUBLE && format != NC_FORMAT_64BIT_DATA)
            NC_TRY(copy_as_doubles(from, source, name, length, to, target));
        else
            NC_TRY(nc_copy_att(from, source, name, to, target));
    }
    return NC_NOERR;
}

static int define_added(int from, const netcdf_variable *v, int to)
{
    int dimensions[MAX_INPUT_RANK], id = 0;
    for (int n = 0; n < v->rank; n++) {
        size_t length = v->lengths[n];
        if (nc_inq_dimid(to, v->dimensions[n], &dimensions[n]) != NC_NOERR)
            NC_TRY(nc_def_dim(to, v->dimensions[n], length, &dimensions[n]));
        else if (strcmp(v->dimensions[n], "time") != 0)
            NC_TRY(nc_inq_dimlen(to, dimensions[n], &length));
        if (length != v->lengths[n])
            return NC_EDIMSIZE;
    }
    NC_TRY(nc_def_var(to, v->name, v->type, v->rank, dimensions, &id));
    NC_TRY(copy_attributes(from, v->id, false, to, id));
    /* xarray masks the records that are still to come only if the fill value is spelled out. */
    if (find_dimension(v, "time") < 0 || v->type == NC_CHAR ||
        nc_inq_attid(to, id, "_FillValue", NULL) == NC_NOERR)
        return NC_NOERR;
    uint64_t fill = 0;
    NC_TRY(nc_inq_var_fill(to, id, NULL, &fill));
    return nc_put_att(to, id, "_FillValue", v->type, 1, &fill);
}

static int copy_added(int from, const netcdf_variable *v, size_t records, int to)
{
    const int time = find_dimension(v, "time");
    size_t size = 0, start[MAX_INPUT_RANK] = {0}, count[MAX_INPUT_RANK];
    int id = 0;
    NC_TRY(nc_inq_varid(to, v->name, &id));
    NC_TRY(nc_inq_type(from, v->type, NULL, &size));
    memcpy(count, v->lengths, sizeof count);
    count[0] = time == 0 ? 1 : count[0];
    void *values = calloc((size_t)count_values(v, time) + 1, size);
    int code = values ? NC_NOERR : NC_ENOMEM;
    for (; start[0] < (time == 0 ? records : 1) && code == NC_NOERR; start[0]++) {
        code = nc_get_vara(from, v->id, start, count, values);
        code = code ? code : nc_put_vara(to, id, start, count, values);
    }
    free(values);
    return code;
}

static rfv_status explain(int code, const char *what, rfv_error *error)
{
    return code == NC_NOERR ? RFV_OK
                            : FAIL(error, code == NC_ENOMEM ? RFV_NO_MEMORY : RFV_BAD_INPUT,
                                   "cannot copy %s: %s", what, nc_strerror(code));
}

static rfv_status define_additions(const stored_records *r, result_writer *w, rfv_error *error)
{
    const netcdf_input *in = r->input;
    const int to = w->layout.file;
    lock_netcdf();
    int code = copy_attributes(in->file, NC_GLOBAL, true, to, NC_GLOBAL), id = 0;
    unlock_netcdf();
    TRY(explain(code, "its attributes", error));
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0; v = variable_at(in, v.id + 1)) {
        const bool added = is_added(r, &v),
                   is_date = strcmp(v.name, "time") == 0 && r->items[RECORD_TIME].id != v.id;
        lock_netcdf();
        if (added)
            code = define_added(in->file, &v, to);
        else if (!is_date && nc_inq_varid(to, v.name, &id) == NC_NOERR)
            code = copy_attributes(in->file, v.id, true, to, id);
        unlock_netcdf();
        TRY(explain(code, v.name, error));
        w->layout.has_added_variables |= added;
    }
    return RFV_OK;
}

rfv_status copy_result(stored_records *from, size_t count, const result_header *header,
                       double *spare, result_writer *to, rfv_error *error)
{
    const netcdf_input *in = from->input;
    int format = 0;
    TRY(choose_format(from, &format, error));
    TRY(writer_define(to, header, format, error));
    TRY(define_additions(from, to, error));
    TRY(writer_begin(to, header, error));
    for (size_t index = 0; index < count; index++) {
        result_record record;
        TRY(read_record(from, index, &record, spare, &(bool){false}, error));
        record.items[RECORD_TIME_COPY][0] = record.items[RECORD_TIME][0];
        record.settings = header->settings;
        record.field_planes = header->field_planes;
        TRY(writer_copy(to, &record, error));
    }
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0; v = variable_at(in, v.id + 1)) {
        if (!is_added(from, &v))
            continue;
        lock_netcdf();
        const int code = copy_added(in->file, &v, count, to->layout.file);
        unlock_netcdf();
        TRY(explain(code, v.name, error));
    }
    return RFV_OK;
}
