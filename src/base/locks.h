/* The library's process-wide locks. */
#ifndef BASE_LOCKS_H
#define BASE_LOCKS_H

/* A thread that holds one may take only those further down. A fork waits for all of them. */
typedef enum {
    NETCDF_LOCK,
    FFTW_LOCK,
    LOADER_LOCK,
    DESCRIPTOR_LOCK,
    RULES_LOCK,
    GLOBAL_LOCKS
} global_lock;

void take_lock(global_lock which);
void release_lock(global_lock which);

#endif
