#include "io/record_check.h"

#include <netcdf.h>
#include <string.h>
#include <zlib.h>

enum { CHUNK = 4096 };

uint32_t add_to_checksum(uint32_t checksum, const double *values, size_t count)
{
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
                   "checksums are of little-endian bytes");
    return (uint32_t)crc32_z(checksum, (const Bytef *)values, count * sizeof *values);
}

static rfv_status add_variable(const netcdf_input *in, const netcdf_variable *v, size_t index,
                               uint32_t *checksum, rfv_error *error)
{
    const int last = v->rank - 1;
    const size_t rows = v->rank == 3 ? v->lengths[1] : 1, width = last > 0 ? v->lengths[last] : 1;
    for (size_t row = 0; row < rows; row++)
        for (size_t first = 0; first < width; first += CHUNK) {
            double values[CHUNK];
            size_t start[3] = {index, row, 0}, count[3] = {1, 1, 1};
            if (last > 0) {
                start[last] = first;
                count[last] = width - first < CHUNK ? width - first : CHUNK;
            }
            TRY(read_values(in, v, start, count, values, error));
            *checksum = add_to_checksum(*checksum, values, count[last]);
        }
    return RFV_OK;
}

rfv_status check_record(const netcdf_input *in, size_t index, rfv_error *error)
{
    const netcdf_variable stored = find_variable(in, "checksum");
    double number = 0;
    if (!in->extent.is_classic || stored.id < 0 || stored.rank != 1 ||
        read_number_attribute(in, stored.id, "_FillValue", &number, 1) > 0 ||
        read_number_attribute(in, GLOBAL_ATTRIBUTES, "format_version", &number, 1) == 0)
        return RFV_OK;
    uint32_t checksum = 0;
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0 && v.id < stored.id;
         v = variable_at(in, v.id + 1))
        if (v.type == NC_DOUBLE && v.rank >= 1 && v.rank <= 3 &&
            strcmp(v.dimensions[0], "time") == 0)
            TRY(add_variable(in, &v, index, &checksum, error));
    TRY(read_values(in, &stored, &index, (size_t[]){1}, &number, error));
    return number == checksum ? RFV_OK
                              : REFUSE(error,
                                       "record %zu is damaged: its checksum is wrong (after a "
                                       "deliberate edit, remove the variable 'checksum')",
                                       index);
}
