#include "io/netcdf_file.h"

#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t netcdf_lock = PTHREAD_MUTEX_INITIALIZER;

void lock_netcdf(void)
{
    pthread_mutex_lock(&netcdf_lock);
}

void unlock_netcdf(void)
{
    pthread_mutex_unlock(&netcdf_lock);
}

descriptor_path path_of_descriptor(int descriptor)
{
    descriptor_path path;
    snprintf(path.chars, sizeof path.chars, "/proc/self/fd/%d", descriptor);
    return path;
}
