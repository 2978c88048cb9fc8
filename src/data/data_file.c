#include "data/data_file.h"

#include "base/text.h"
#include "data/data_formats.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const data_format *format_of(const data_request *request)
{
    char magic[4] = "";
    struct stat status;
    FILE *file = stat(request->path, &status) == 0 && S_ISREG(status.st_mode)
                     ? fopen(request->path, "rbe")
                     : NULL;
    const bool has_magic = file && fread(magic, 1, sizeof magic, file) == sizeof magic;
    if (file)
        fclose(file);
    const char *extension = strrchr(request->path, '.');
    const bool is_netcdf = (has_magic && (memcmp(magic, "\211HDF", 4) == 0 ||
                                          (memcmp(magic, "CDF", 3) == 0 && magic[3] < ' '))) ||
                           (extension && equal_ignoring_case(extension, ".nc"));
    return is_netcdf ? &netcdf_format : &text_format;
}

rfv_status read_data_file(const data_request *request, rfv_error *error)
{
    return format_of(request)->read(request, error);
}

rfv_status find_data_grid(const data_request *request, grid *found, rfv_error *error)
{
    *found = *request->grid;
    return format_of(request)->find_grid(request, found, error);
}

/* A pipe can be read only once, so it is not looked into beforehand. */
static column_list list_columns(const data_request *request)
{
    struct stat status;
    const bool is_regular = stat(request->path, &status) == 0 && S_ISREG(status.st_mode);
    return is_regular ? format_of(request)->list_columns(request) : (column_list){0};
}

unsigned find_named_columns(const data_request *request)
{
    return list_columns(request).named;
}

bool has_wanted_columns(const data_request *request)
{
    return list_columns(request).has_wanted;
}
