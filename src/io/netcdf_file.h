/* What every use of NetCDF needs: a lock, since it is not thread-safe, and a path that it cannot
 * take for a URL. */
#ifndef IO_NETCDF_FILE_H
#define IO_NETCDF_FILE_H

void lock_netcdf(void);
void unlock_netcdf(void);

typedef struct {
    char chars[32];
} descriptor_path;

/* A name for a file that is already open. NetCDF never sees a user's path. */
descriptor_path path_of_descriptor(int descriptor);

/* Returns a failed NetCDF call's code from the calling function. */
#define NC_TRY(call)                                                                               \
    do {                                                                                           \
        const int nc_code = (call);                                                                \
        if (nc_code != NC_NOERR)                                                                   \
            return nc_code;                                                                        \
    } while (0)

#endif
