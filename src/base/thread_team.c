#include "base/thread_team.h"

#include "base/control_group.h"
#include "base/team_size.h"

#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    CACHE_LINE = 128, /* two lines, as processors fetch them in pairs */
    /* A thread takes 1/16 of what is left, so all end together, even if a few tasks have most of
     * the work. */
    CLAIMS_PER_RANGE = 16
};

/* The seconds between two readings of the threads' CPU clocks. Each is a system call, whose cost is
 * then negligible. */
static const double costing_interval = 2e-4;

typedef struct {
    _Alignas(CACHE_LINE) _Atomic uint64_t range; /* its unclaimed tasks: first | end << 32 */
} member;

struct thread_team {
    team_size size;
    int granted;
    double cost, costed_at; /* the CPU time of a recent loop's tasks, and when it began */
    member members[];
};

static bool claim_from(task_share *own, int owner)
{
    _Atomic uint64_t *range = &own->team->members[owner].range;
    for (uint64_t left = *range;;) {
        const int first = (int)(uint32_t)left, end = (int)(left >> 32);
        const int count = (end - first + CLAIMS_PER_RANGE - 1) / CLAIMS_PER_RANGE;
        const bool is_own = owner == own->thread;
        if (count == 0)
            return false;
        if (!atomic_compare_exchange_weak(
                range, &left, is_own ? left + (uint64_t)count : left - ((uint64_t)count << 32)))
            continue;
        own->next = is_own ? first : end - count;
        own->end = own->next + count;
        return true;
    }
}

static bool claim_any(task_share *own)
{
    for (int n = 0; own->team && n < own->team->size.now; n++)
        if (claim_from(own, (own->thread + n) % own->team->size.now))
            return true;
    return false;
}

int next_task(task_share *own)
{
    return own->next < own->end || claim_any(own) ? own->next++ : -1;
}

thread_team *create_team(int threads)
{
    const size_t bytes = sizeof(thread_team) + (size_t)threads * sizeof(member);
    thread_team *team = aligned_alloc(CACHE_LINE, bytes);
    if (!team)
        return NULL;
    memset(team, 0, bytes);
    team->size = start_team_size(threads);
    team->granted = 1;
    return team;
}

static int first_task_of(int thread, int threads, int tasks)
{
    return (int)((long long)tasks * thread / threads);
}

static double thread_cpu_time(void)
{
    struct timespec used = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

/* Linux may start or wake a thread on the caller's core while another is idle, and leave it there.
 * Each thread then spins away its time slices, waiting for the other. So such a thread moves itself
 * to another of its allowed cores, and then restores its affinity mask. */
static void leave_callers_core(int core)
{
    cpu_set_t allowed;
    if (omp_get_thread_num() == 0 || core < 0 || sched_getcpu() != core ||
        sched_getaffinity(0, sizeof allowed, &allowed) != 0 ||
        CPU_COUNT(&allowed) < omp_get_num_threads())
        return;
    cpu_set_t others = allowed;
    CPU_CLR((size_t)core, &others);
    if (sched_setaffinity(0, sizeof others, &others) == 0)
        sched_setaffinity(0, sizeof allowed, &allowed);
}

static void work_together(thread_team *team, int tasks, team_work *work, void *context, double now)
{
    const int threads = team->size.now, core = sched_getcpu();
    const bool is_costed = now > team->costed_at + costing_interval;
    double cost = 0;
    for (int n = 0; n < threads; n++) {
        const uint64_t first = (uint64_t)first_task_of(n, threads, tasks),
                       end = (uint64_t)first_task_of(n + 1, threads, tasks);
        atomic_store_explicit(&team->members[n].range, first | end << 32, memory_order_relaxed);
    }
#pragma omp parallel num_threads(threads) reduction(+ : cost)
    {
        leave_callers_core(core);
        const double before = is_costed ? thread_cpu_time() : 0;
        work(context, &(task_share){.team = team, .thread = omp_get_thread_num()});
        cost += is_costed ? thread_cpu_time() - before : 0;
        if (omp_get_thread_num() == 0 && threads == team->size.most &&
            team->granted != omp_get_num_threads())
            team->granted = omp_get_num_threads();
    }
    if (is_costed) {
        team->cost = cost;
        team->costed_at = now;
    }
}

void share_work(thread_team *team, int tasks, team_work *work, void *context)
{
    const double start = omp_get_wtime();
    if (team->size.now == 1)
        work(context, &(task_share){.end = tasks});
    else
        work_together(team, tasks, work, context, start);
    review_team_size(&team->size, omp_get_wtime() - start, team->cost);
}

void assign_work(thread_team *team, int tasks, team_work *work, void *context)
{
    const int core = sched_getcpu();
#pragma omp parallel num_threads(team->size.most)
    {
        leave_callers_core(core);
        const int thread = omp_get_thread_num(), threads = omp_get_num_threads();
        work(context, &(task_share){.thread = thread,
                                    .next = first_task_of(thread, threads, tasks),
                                    .end = first_task_of(thread + 1, threads, tasks)});
        if (thread == 0)
            team->granted = threads;
    }
}

int granted_threads(const thread_team *team)
{
    return team->granted;
}

static double cpu_quota;

static void read_cpu_quota(void)
{
    cpu_quota = control_group_limit(&own_control_groups, LIMIT_OF_CORES);
}

int usable_threads(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const int threads = omp_get_max_threads();
    if (getenv("OMP_NUM_THREADS") || threads != omp_get_num_procs())
        return threads;
    pthread_once(&once, read_cpu_quota);
    return (int)fmin(threads, ceil(cpu_quota));
}
