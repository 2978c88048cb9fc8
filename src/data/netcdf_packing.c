#include "data/netcdf_packing.h"

#include "base/memory.h"
#include "base/text.h"
#include "solver/grid.h"

#include <netcdf.h>
#include <stdlib.h>

/* `unwritten` is NetCDF's default fill value. `wrap` makes a negative number unsigned. */
static const struct {
    double unwritten, wrap;
    int bytes;
} number_types[] = {[NC_BYTE] = {NC_FILL_BYTE, 0x1p8, 1},
                    [NC_UBYTE] = {NC_FILL_UBYTE, 0, 1},
                    [NC_SHORT] = {NC_FILL_SHORT, 0x1p16, 2},
                    [NC_USHORT] = {NC_FILL_USHORT, 0, 2},
                    [NC_INT] = {NC_FILL_INT, 0x1p32, 4},
                    [NC_UINT] = {NC_FILL_UINT, 0, 4},
                    [NC_INT64] = {(double)NC_FILL_INT64, 0x1p64, 8},
                    [NC_UINT64] = {(double)NC_FILL_UINT64, 0, 8},
                    [NC_FLOAT] = {NC_FILL_FLOAT, 0, 4},
                    [NC_DOUBLE] = {NC_FILL_DOUBLE, 0, 8}};

static bool is_real(int type)
{
    return type == NC_FLOAT || type == NC_DOUBLE;
}

static double wrapped(const packing *p, double stored)
{
    return stored < 0 ? stored + p->wrap : stored;
}

/* Leaves `values` as they are if there is no such attribute. */
static rfv_status read_numbers(const netcdf_input *in, const netcdf_variable *v, const char *name,
                               double *values, size_t count, rfv_error *error)
{
    if (attribute_type(in, v->id, name) == NC_NAT ||
        read_number_attribute(in, v->id, name, values, count) == count ||
        (count == 1 && parse_number(read_word_attribute(in, v->id, name).chars, values)))
        return RFV_OK;
    return REFUSE(error, "the attribute %s of %s must be %s", name, v->name,
                  count == 1 ? "one number" : "two numbers");
}

static rfv_status read_valid_range(const netcdf_input *in, const netcdf_variable *v, packing *p,
                                   rfv_error *error)
{
    static const char *const names[] = {"valid_range", "valid_min", "valid_max"};
    for (int n = 0; n < 3; n++) {
        const int type = attribute_type(in, v->id, names[n]), first = n == 2, count = n ? 1 : 2;
        TRY(read_numbers(in, v, names[n], p->valid + first, (size_t)count, error));
        for (int end = first; end < first + count && type == v->type; end++)
            p->valid[end] = wrapped(p, p->valid[end]);
        /* CF asks for packed limits, but much real data has them unpacked. */
        p->valid_may_be_unpacked |= p->is_packed && is_real(type);
    }
    for (int end = 0; end < 2 && v->type == NC_FLOAT; end++)
        p->valid[end] = (float)p->valid[end];
    return RFV_OK;
}

static rfv_status read_missing_values(const netcdf_input *in, const netcdf_variable *v, packing *p,
                                      rfv_error *error)
{
    const int bytes = number_types[v->type].bytes;
    if (read_number_attribute(in, v->id, "_FillValue", p->missing, 1) != 1) {
        const bool may_be_data = bytes == 1 || (bytes == 2 && p->is_packed);
        p->missing[0] = may_be_data ? NAN : number_types[v->type].unwritten;
        p->default_fill = may_be_data ? wrapped(p, number_types[v->type].unwritten) : NAN;
    }
    size_t listed =
        read_number_attribute(in, v->id, "missing_value", p->missing + 1, MAX_MISSING_VALUES);
    if (listed > MAX_MISSING_VALUES)
        return REFUSE(error, "%s lists more than %d missing values", v->name, MAX_MISSING_VALUES);
    if (listed == 0)
        listed =
            parse_number(read_word_attribute(in, v->id, "missing_value").chars, p->missing + 1);
    p->missing_count = 1 + listed;
    for (size_t n = 0; n < p->missing_count; n++)
        p->missing[n] = v->type == NC_FLOAT ? (float)p->missing[n] : wrapped(p, p->missing[n]);
    return RFV_OK;
}

rfv_status read_packing(const netcdf_input *in, const netcdf_variable *v, packing *p,
                        rfv_error *error)
{
    *p = (packing){.scale = 1, .valid = {-INFINITY, INFINITY}, .default_fill = NAN};
    if (!holds_numbers(v))
        return REFUSE(error, "cannot read %s: it does not hold numbers", v->name);
    TRY(read_numbers(in, v, "scale_factor", &p->scale, 1, error));
    TRY(read_numbers(in, v, "add_offset", &p->offset, 1, error));
    p->is_packed = p->scale != 1 || p->offset != 0;
    if (equal_ignoring_case(read_word_attribute(in, v->id, "_Unsigned").chars, "true"))
        p->wrap = number_types[v->type].wrap;
    TRY(read_valid_range(in, v, p, error));
    return read_missing_values(in, v, p, error);
}

static bool is_valid(const packing *p, double value)
{
    return value >= p->valid[0] && value <= p->valid[1];
}

void unpack(packing *p, double *values, size_t count)
{
    for (size_t at = 0; at < count; at++) {
        const double stored = wrapped(p, values[at]),
                     value = p->is_packed ? stored * p->scale + p->offset : stored;
        bool is_missing = !is_valid(p, stored) && !(p->valid_may_be_unpacked && is_valid(p, value));
        for (size_t n = 0; n < p->missing_count; n++)
            is_missing |= stored == p->missing[n];
        p->met_default_fill |= stored == p->default_fill;
        values[at] = is_missing ? NAN : value;
    }
}

rfv_status read_unpacked(const netcdf_input *in, const netcdf_variable *v, double **values,
                         rfv_error *error)
{
    *values = NULL;
    packing p;
    TRY(read_packing(in, v, &p, error));
    const double count = count_values(v, -1);
    if (count > MAX_CELLS)
        return REFUSE(error, "%s has more than %d values", v->name, MAX_CELLS);
    *values = allocate_doubles((size_t)count);
    if (!*values)
        return OUT_OF_MEMORY(error);
    TRY(read_at_index(in, v, -1, 0, *values, error));
    unpack(&p, *values, (size_t)count);
    return RFV_OK;
}
