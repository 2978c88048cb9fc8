#include "data/netcdf_file.h"

#include "base/file_descriptors.h"
#include "base/locks.h"

#include <dlfcn.h>
#include <netcdf.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* HDF5 prints each failure, even those that NetCDF expects. NetCDF turns that off only on the
 * thread that uses it first. HDF5 is looked up, since NetCDF can be built without it. */
static struct {
    bool looked_up;
    int (*get_printer)(int64_t stack, void **printer, void **context);
    int (*set_printer)(int64_t stack, void *printer, void *context);
    void *host_printer, *host_context;
} hdf5;

void lock_netcdf(void)
{
    take_lock(NETCDF_LOCK);
    if (!hdf5.looked_up) {
        nc_initialize(); /* first, or unlock_netcdf would undo its silencing of HDF5 */
        hdf5.get_printer = dlsym(RTLD_DEFAULT, "H5Eget_auto2");
        hdf5.set_printer = dlsym(RTLD_DEFAULT, "H5Eset_auto2");
        hdf5.looked_up = true;
    }
    if (hdf5.get_printer && hdf5.get_printer(0, &hdf5.host_printer, &hdf5.host_context) >= 0 &&
        hdf5.host_printer)
        hdf5.set_printer(0, NULL, NULL);
}

void unlock_netcdf(void)
{
    if (hdf5.host_printer)
        hdf5.set_printer(0, hdf5.host_printer, hdf5.host_context);
    hdf5.host_printer = NULL;
    release_lock(NETCDF_LOCK);
}

int open_netcdf(int descriptor, int mode, size_t buffer, int *file)
{
    const unsigned plugged = plug_closed_streams();
    const int code = nc__open(path_of_descriptor(descriptor).chars, mode, &buffer, file);
    unplug_streams(plugged);
    return code;
}

int create_netcdf(int descriptor, int mode, size_t buffer, int *file)
{
    const unsigned plugged = plug_closed_streams();
    const int code = nc__create(path_of_descriptor(descriptor).chars, mode, 0, &buffer, file);
    unplug_streams(plugged);
    return code;
}

int put_text(int file, int variable, const char *name, const char *value)
{
    return nc_put_att_text(file, variable, name, strlen(value), value);
}

rfv_status explain_write_failure(const char *path, int code, rfv_status status, rfv_error *error)
{
    if (code == NC_NOERR)
        return RFV_OK;
    return FAIL(error, code == NC_ENOMEM ? RFV_NO_MEMORY : status, "%s: cannot write: %s", path,
                nc_strerror(code));
}
