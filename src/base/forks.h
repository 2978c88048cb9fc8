/* The library's process-wide locks, and what keeps it usable in a child that the host forks. */
#ifndef BASE_FORKS_H
#define BASE_FORKS_H

/* A thread that holds one may take only those further down. A fork waits for all of them. */
typedef enum { NETCDF_LOCK, FFTW_LOCK, LOADER_LOCK, DESCRIPTOR_LOCK, GLOBAL_LOCKS } global_lock;

void take_lock(global_lock which);
void release_lock(global_lock which);

#endif
