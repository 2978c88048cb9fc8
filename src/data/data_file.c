#include "data/data_file.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

rfv_status read_data_file(const data_request *request, rfv_error *error)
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
    return (is_netcdf ? read_netcdf_data : read_csv_data)(request, error);
}
