/* Keeps the library usable in a child that the host forks. */
#include "base/file_descriptors.h"
#include "base/locks.h"

#include <omp.h>
#include <pthread.h>

static void before_fork(void)
{
    /* In the child, GCC's runtime would wait for threads that are gone. It starts new ones when it
     * next needs them. LLVM's runtime has fork handlers of its own. */
#ifndef KMP_VERSION_MAJOR
    omp_pause_resource_all(omp_pause_soft);
#endif
    for (int n = 0; n < GLOBAL_LOCKS; n++)
        take_lock((global_lock)n);
}

static void in_parent(void)
{
    for (int n = 0; n < GLOBAL_LOCKS; n++)
        release_lock((global_lock)n);
}

static void in_child(void)
{
    disown_held_files();
    in_parent();
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(before_fork, in_parent, in_child);
}
