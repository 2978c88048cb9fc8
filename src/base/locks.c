#include "base/locks.h"

#include <pthread.h>

static pthread_mutex_t locks[GLOBAL_LOCKS] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER,
                                              PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER,
                                              PTHREAD_MUTEX_INITIALIZER};

void take_lock(global_lock which)
{
    pthread_mutex_lock(&locks[which]);
}

void release_lock(global_lock which)
{
    pthread_mutex_unlock(&locks[which]);
}
