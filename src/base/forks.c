#include "base/forks.h"

#include "base/descriptors.h"

#include <omp.h>
#include <pthread.h>

static pthread_mutex_t locks[GLOBAL_LOCKS] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER,
                                              PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

void take_lock(global_lock which)
{
    pthread_mutex_lock(&locks[which]);
}

void release_lock(global_lock which)
{
    pthread_mutex_unlock(&locks[which]);
}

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
