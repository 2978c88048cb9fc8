#include "base/crew.h"

#include "base/forks.h"

#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CACHE_LINE = 128, CLAIMS_PER_RANGE = 4, SPINS_PER_LOOK = 16, NAP_NANOSECONDS = 1000000 };

/* In seconds: longer than a tile and the work between two steps, far shorter than a time slice. */
static const double spin_time = 2e-4;

/* A number that threads wait on, first spinning and then asleep. */
typedef struct {
    _Alignas(CACHE_LINE) atomic_uint value;
    atomic_int sleepers;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} beacon;

typedef struct {
    _Alignas(CACHE_LINE) _Atomic uint64_t range; /* its unclaimed tasks: first | end << 32 */
    crew *crew;
    pthread_t thread;
    int place; /* OpenMP's, or -1 */
} member;

struct crew {
    beacon begun, ended; /* count the bursts */
    _Alignas(CACHE_LINE) atomic_int unfinished;
    /* A member reads these two only while it holds a task, and so never as they change. */
    _Alignas(CACHE_LINE) crew_work *work;
    void *context;
    atomic_int callers_core;
    atomic_bool is_dismissed;
    bool is_started, spins;
    int size, running; /* with the caller */
    unsigned forks;    /* when the threads started */
    member members[];
};

static void reset_beacon(beacon *b)
{
    *b = (beacon){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
}

static void advance_beacon(beacon *b)
{
    b->value++;
    if (b->sleepers == 0)
        return;
    pthread_mutex_lock(&b->lock); /* a sleeper has then either seen the value, or is asleep */
    pthread_mutex_unlock(&b->lock);
    pthread_cond_broadcast(&b->changed);
}

static bool spin_for_change(const beacon *b, unsigned seen)
{
    for (double deadline = 0;;) {
        for (int n = 0; n < SPINS_PER_LOOK; n++) {
            if (b->value != seen)
                return true;
#ifdef __x86_64__
            __builtin_ia32_pause();
#endif
        }
        const double now = omp_get_wtime();
        if (deadline > 0 && now > deadline)
            return false;
        deadline = deadline > 0 ? deadline : now + spin_time;
    }
}

static void await_change(beacon *b, unsigned seen, bool spins)
{
    if (spins && spin_for_change(b, seen))
        return;
    pthread_mutex_lock(&b->lock);
    b->sleepers++;
    while (b->value == seen)
        pthread_cond_wait(&b->changed, &b->lock);
    b->sleepers--;
    pthread_mutex_unlock(&b->lock);
}

/* Claims get smaller towards the end of a range, so that the members finish together. */
static bool claim(shift *own, int owner)
{
    _Atomic uint64_t *range = &own->crew->members[owner].range;
    for (uint64_t left = *range;;) {
        const int first = (int)(uint32_t)left, end = (int)(left >> 32);
        const int count = (end - first + CLAIMS_PER_RANGE - 1) / CLAIMS_PER_RANGE;
        const bool is_own = owner == own->member;
        if (count == 0)
            return false;
        if (!atomic_compare_exchange_weak(
                range, &left, is_own ? left + (uint64_t)count : left - ((uint64_t)count << 32)))
            continue;
        own->next = is_own ? first : end - count;
        own->end = own->next + count;
        own->taken += count;
        return true;
    }
}

static bool claim_any(shift *own)
{
    for (int n = 0; own->crew && n < own->crew->size; n++)
        if (claim(own, (own->member + n) % own->crew->size))
            return true;
    return false;
}

int next_task(shift *own)
{
    return own->next < own->end || claim_any(own) ? own->next++ : -1;
}

/* Returns whether this ended the burst. */
static bool work_shift(crew *c, int index)
{
    shift own = {.crew = c, .member = index};
    if (!claim_any(&own))
        return false;
    c->work(c->context, &own);
    return atomic_fetch_sub(&c->unfinished, own.taken) == own.taken;
}

static void move_to_place(int place)
{
    int processors[CPU_SETSIZE];
    const int count = place < 0 ? 0 : omp_get_place_num_procs(place);
    if (count < 1 || count > CPU_SETSIZE)
        return;
    cpu_set_t set;
    CPU_ZERO(&set);
    omp_get_place_proc_ids(place, processors);
    for (int n = 0; n < count; n++)
        CPU_SET((size_t)processors[n], &set);
    sched_setaffinity(0, sizeof set, &set); /* where that fails, it runs beside its maker */
}

static void *serve(void *argument)
{
    const member *self = argument;
    crew *c = self->crew;
    move_to_place(self->place);
    for (unsigned seen = c->begun.value; !c->is_dismissed; seen = c->begun.value) {
        if (work_shift(c, (int)(self - c->members)))
            advance_beacon(&c->ended);
        /* On the caller's own core it could only spin in its way. It may wake on a free one. */
        const bool is_in_the_way = sched_getcpu() == c->callers_core && c->callers_core >= 0;
        if (is_in_the_way)
            nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
        await_change(&c->begun, seen, c->spins && !is_in_the_way);
    }
    return NULL;
}

static int place_of(int index, int size)
{
    const int places = omp_get_num_places(), own = omp_get_place_num();
    if (omp_get_proc_bind() == omp_proc_bind_false || places < 1 || own < 0)
        return -1;
    const bool spreads = omp_get_proc_bind() == omp_proc_bind_spread || size > places;
    return (own + (spreads ? (int)((long long)index * places / size) : index)) % places;
}

/* A thread that cannot start is like one that never gets a core: the others do its share. */
static void start_threads(crew *c)
{
    sigset_t all, before;
    reset_beacon(&c->begun);
    reset_beacon(&c->ended);
    c->is_started = true;
    c->forks = forks_so_far();
    c->spins = c->size <= omp_get_num_procs();
    sigfillset(&all); /* signals are for the host's threads */
    pthread_sigmask(SIG_SETMASK, &all, &before);
    for (c->running = 1; c->running < c->size; c->running++) {
        member *m = &c->members[c->running];
        m->crew = c;
        m->place = place_of(c->running, c->size);
        if (pthread_create(&m->thread, NULL, serve, m) != 0)
            break;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static bool has_threads(const crew *c)
{
    return c->is_started && c->forks == forks_so_far();
}

crew *create_crew(int size)
{
    size = size < omp_get_thread_limit() ? size : omp_get_thread_limit();
    const size_t bytes = sizeof(crew) + (size_t)size * sizeof(member);
    crew *c = aligned_alloc(CACHE_LINE, bytes);
    if (!c)
        return NULL;
    memset(c, 0, bytes);
    c->size = size;
    return c;
}

void destroy_crew(crew *c)
{
    if (c && has_threads(c)) {
        c->is_dismissed = true;
        advance_beacon(&c->begun);
        for (int n = 1; n < c->running; n++)
            pthread_join(c->members[n].thread, NULL);
    }
    free(c);
}

int share_work(crew *c, int tasks, crew_work *work, void *context)
{
    if (c->size == 1 || omp_get_active_level() >= omp_get_max_active_levels()) {
        work(context, &(shift){.end = tasks});
        return 1;
    }
    if (!has_threads(c))
        start_threads(c);
    const unsigned ended = c->ended.value;
    atomic_store_explicit(&c->callers_core, sched_getcpu(), memory_order_relaxed);
    c->work = work;
    c->context = context;
    c->unfinished = tasks;
    for (uint64_t n = 0, size = (uint64_t)c->size; n < size; n++)
        c->members[n].range = (uint64_t)tasks * n / size | (uint64_t)tasks * (n + 1) / size << 32;
    advance_beacon(&c->begun);
    if (!work_shift(c, 0))
        await_change(&c->ended, ended, c->spins);
    return c->running;
}
