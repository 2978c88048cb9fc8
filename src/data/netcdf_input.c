#include "data/netcdf_input.h"

#include "base/file_descriptors.h"
#include "base/text.h"
#include "data/netcdf_file.h"

#include <errno.h>
#include <fcntl.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { MAX_TEXT_ATTRIBUTE = 1 << 22 };

static rfv_status open_checked(netcdf_input *in, truncation_policy policy, rfv_error *error)
{
    in->descriptor = open_private(in->path, O_RDONLY, 0);
    if (in->descriptor < 0)
        return REFUSE(error, "cannot read: %s", strerror(errno));
    TRY(measure_classic_file(in->descriptor, &in->extent, error));
    if (policy == REQUIRE_ALL_RECORDS && in->extent.whole_records < in->extent.records)
        return REFUSE(error, "the file is truncated: only %llu of its %llu records are whole",
                      (unsigned long long)in->extent.whole_records,
                      (unsigned long long)in->extent.records);
    lock_netcdf();
    const int code = open_netcdf(in->descriptor, NC_NOWRITE, 0, &in->file);
    unlock_netcdf();
    in->is_open = code == NC_NOERR;
    if (code == NC_EHDFERR && flock(in->descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return REFUSE(error, "another program has it open for writing");
    return in->is_open ? RFV_OK
                       : REFUSE(error, "the file is truncated or damaged (%s)", nc_strerror(code));
}

rfv_status open_netcdf_input(netcdf_input *in, const char *path, truncation_policy policy,
                             rfv_error *error)
{
    *in = (netcdf_input){.path = path};
    const rfv_status status = open_checked(in, policy, error);
    if (status != RFV_OK)
        locate_failure(error, "%s", path);
    return status;
}

void close_netcdf_input(netcdf_input *in)
{
    if (in->is_open) {
        lock_netcdf();
        nc_close(in->file);
        unlock_netcdf();
    }
    if (in->path && in->descriptor >= 0)
        close(in->descriptor);
    *in = (netcdf_input){0};
}

static int inquire(const netcdf_input *in, netcdf_variable *v)
{
    int dimensions[MAX_INPUT_RANK];
    NC_TRY(nc_inq_var(in->file, v->id, v->name, &v->type, &v->rank, NULL, NULL));
    if (v->rank > MAX_INPUT_RANK) {
        v->rank = -1;
        return NC_NOERR;
    }
    NC_TRY(nc_inq_vardimid(in->file, v->id, dimensions));
    for (int n = 0; n < v->rank; n++)
        NC_TRY(nc_inq_dim(in->file, dimensions[n], v->dimensions[n], &v->lengths[n]));
    return NC_NOERR;
}

netcdf_variable variable_at(const netcdf_input *in, int id)
{
    netcdf_variable v = {.id = id};
    lock_netcdf();
    const int code = inquire(in, &v);
    unlock_netcdf();
    return code == NC_NOERR ? v : (netcdf_variable){.id = -1};
}

netcdf_variable find_variable(const netcdf_input *in, const char *name)
{
    netcdf_variable found = {.id = -1};
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0; v = variable_at(in, v.id + 1)) {
        if (strcmp(v.name, name) == 0)
            return v;
        if (found.id < 0 && equal_ignoring_case(v.name, name))
            found = v;
    }
    return found;
}

int find_dimension(const netcdf_variable *v, const char *name)
{
    for (int n = 0; n < v->rank; n++)
        if (strcmp(v->dimensions[n], name) == 0)
            return n;
    return -1;
}

double count_values(const netcdf_variable *v, int left_out)
{
    double count = 1;
    for (int n = 0; n < v->rank; n++)
        count *= n == left_out ? 1 : (double)v->lengths[n];
    return count;
}

bool holds_numbers(const netcdf_variable *v)
{
    return v->id >= 0 && v->rank >= 0 && v->type >= NC_BYTE && v->type <= NC_UINT64 &&
           v->type != NC_CHAR;
}

bool is_record_dimension(const netcdf_input *in, const char *name)
{
    int unlimited = -1, named = -1;
    lock_netcdf();
    const bool found = nc_inq_unlimdim(in->file, &unlimited) == NC_NOERR &&
                       nc_inq_dimid(in->file, name, &named) == NC_NOERR;
    unlock_netcdf();
    return found && named == unlimited;
}

netcdf_word first_group(const netcdf_input *in)
{
    netcdf_word name = {""};
    int count = 0;
    lock_netcdf();
    nc_inq_grps(in->file, &count, NULL);
    int *groups = count > 0 ? calloc((size_t)count, sizeof *groups) : NULL;
    if (count > 0 && (!groups || nc_inq_grps(in->file, NULL, groups) != NC_NOERR ||
                      nc_inq_grpname(groups[0], name.chars) != NC_NOERR))
        name = (netcdf_word){"?"};
    unlock_netcdf();
    free(groups);
    return name;
}

rfv_status read_at_index(const netcdf_input *in, const netcdf_variable *v, int dimension,
                         size_t index, double *values, rfv_error *error)
{
    size_t start[MAX_INPUT_RANK] = {0}, count[MAX_INPUT_RANK];
    memcpy(count, v->lengths, sizeof count);
    if (dimension >= 0) {
        start[dimension] = index;
        count[dimension] = 1;
    }
    lock_netcdf();
    const int code = nc_get_vara_double(in->file, v->id, start, count, values);
    unlock_netcdf();
    if (code == NC_NOERR)
        return RFV_OK;
    return FAIL(error, code == NC_ENOMEM ? RFV_NO_MEMORY : RFV_BAD_INPUT, "cannot read %s: %s",
                v->name, nc_strerror(code));
}

void read_label(const netcdf_input *in, const netcdf_variable *v, size_t row, char *label,
                size_t size)
{
    memset(label, 0, size);
    if (v->id < 0)
        return;
    char *string = NULL;
    lock_netcdf();
    if (v->type == NC_CHAR && v->rank == 2)
        nc_get_vara_text(in->file, v->id, (size_t[]){row, 0},
                         (size_t[]){1, v->lengths[1] < size ? v->lengths[1] : size - 1}, label);
    if (v->rank == 1 && nc_get_var1_string(in->file, v->id, &row, &string) == NC_NOERR && string) {
        strncpy(label, string, size - 1);
        nc_free_string(1, &string);
    }
    unlock_netcdf();
}

int attribute_type(const netcdf_input *in, int id, const char *name)
{
    nc_type type = NC_NAT;
    lock_netcdf();
    const int code = nc_inq_atttype(in->file, id, name, &type);
    unlock_netcdf();
    return code == NC_NOERR ? type : NC_NAT;
}

size_t read_number_attribute(const netcdf_input *in, int id, const char *name, double *values,
                             size_t room)
{
    size_t count = 0;
    lock_netcdf();
    if (nc_inq_attlen(in->file, id, name, &count) != NC_NOERR ||
        (count <= room && nc_get_att_double(in->file, id, name, values) != NC_NOERR))
        count = 0;
    unlock_netcdf();
    return count;
}

/* NetCDF-4 has strings as well as characters. Copies the text if it fits in `room`, with its NUL,
 * and returns its length. */
static size_t copy_text_attribute(const netcdf_input *in, int id, const char *name, char *chars,
                                  size_t room)
{
    nc_type type = NC_NAT;
    size_t count = 0, length = 0;
    char *string = NULL;
    lock_netcdf();
    nc_inq_att(in->file, id, name, &type, &count);
    if (type == NC_CHAR) {
        length = count;
        if (length < room)
            chars[nc_get_att_text(in->file, id, name, chars) == NC_NOERR ? length : 0] = '\0';
    } else if (type == NC_STRING && count == 1 &&
               nc_get_att_string(in->file, id, name, &string) == NC_NOERR && string) {
        length = strlen(string);
        if (length < room)
            memcpy(chars, string, length + 1);
        nc_free_string(1, &string);
    }
    unlock_netcdf();
    return length;
}

rfv_status read_text_attribute(const netcdf_input *in, int id, const char *name, char **chars,
                               rfv_error *error)
{
    const size_t length = copy_text_attribute(in, id, name, NULL, 0),
                 room = length > MAX_TEXT_ATTRIBUTE ? 1 : length + 1;
    *chars = calloc(room, 1);
    if (!*chars)
        return OUT_OF_MEMORY(error);
    copy_text_attribute(in, id, name, *chars, room);
    return RFV_OK;
}

netcdf_word read_word_attribute(const netcdf_input *in, int id, const char *name)
{
    netcdf_word word = {""};
    copy_text_attribute(in, id, name, word.chars, sizeof word.chars);
    const char *trimmed = trim(word.chars); /* Fortran pads with blanks */
    memmove(word.chars, trimmed, strlen(trimmed) + 1);
    return word;
}
