/* What every use of NetCDF needs: a lock, since it is not thread-safe, and files that are opened
 * through a descriptor, so that it never sees a user's path, which it could take for a URL. */
#ifndef DATA_NETCDF_FILE_H
#define DATA_NETCDF_FILE_H

#include "base/error.h"

void lock_netcdf(void);
void unlock_netcdf(void);

/* As nc__open and nc__create; they need the lock. A `buffer` of 0 is NetCDF's default. */
int open_netcdf(int descriptor, int mode, size_t buffer, int *file);
int create_netcdf(int descriptor, int mode, size_t buffer, int *file);
/* Sets a text attribute; it needs the lock too. */
int put_text(int file, int variable, const char *name, const char *value);

/* Turns a NetCDF code, whose positive values are errno's, into a failure with this status. */
rfv_status explain_write_failure(const char *path, int code, rfv_status status, rfv_error *error);

/* Returns a failed NetCDF call's code from the calling function. */
#define NC_TRY(call)                                                                               \
    do {                                                                                           \
        const int nc_code = (call);                                                                \
        if (nc_code != NC_NOERR)                                                                   \
            return nc_code;                                                                        \
    } while (0)

#endif
