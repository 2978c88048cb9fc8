/* Loops that OpenMP's threads share. */
#include "base/team_size.h"
#include "base/thread_team.h"
#include "support.h"

#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

enum { MOST_TASKS = 200 };

typedef struct {
    atomic_int done[MOST_TASKS], finished, strangers;
    int doers[MOST_TASKS];
    int tasks, stalled; /* that thread stalls in its first task, until others have done most */
} tally;

static void count_tasks(void *context, task_share *own)
{
    tally *t = context;
    t->strangers += own->thread > 0 && own->thread != omp_get_thread_num();
    for (int task = next_task(own); task >= 0; task = next_task(own)) {
        while (own->thread == t->stalled && t->finished < 3 * t->tasks / 4)
            usleep(100);
        t->doers[task] = own->thread;
        t->done[task]++;
        t->finished++;
    }
}

static int assert_each_done_once(thread_team *team, int tasks, int stalled)
{
    tally t = {.tasks = tasks, .stalled = stalled};
    share_work(team, tasks, count_tasks, &t);
    for (int task = 0; task < MOST_TASKS; task++)
        if (t.done[task] != (task < tasks))
            cr_assert_fail("task %d of %d was done %d times", task, tasks, t.done[task]);
    cr_assert_eq(t.strangers, 0, "a thread is not OpenMP's");
    return granted_threads(team);
}

Test(thread_team, does_every_task_once)
{
    uint64_t seed = 5;
    for (int size = 1; size <= 9; size += size < 3 ? 1 : 3) {
        thread_team *team = create_team(size);
        for (int loop = 0; loop < 400; loop++) {
            const int tasks = 1 + (int)(pow(random_unit(&seed), 3) * MOST_TASKS);
            cr_assert_eq(assert_each_done_once(team, tasks, -1), size);
        }
        free(team);
    }
}

/* With fixed shares it would never end. */
Test(thread_team, a_free_thread_takes_a_slow_ones_tasks, .timeout = 60)
{
    for (int stalled = 0; stalled < 2; stalled++) {
        thread_team *team = create_team(2);
        cr_assert_eq(assert_each_done_once(team, MOST_TASKS, stalled), 2);
        free(team);
    }
}

Test(thread_team, assigned_tasks_stay_with_their_threads)
{
    thread_team *team = create_team(4);
    tally t = {.stalled = -1};
    assign_work(team, MOST_TASKS, count_tasks, &t);
    for (int task = 0; task < MOST_TASKS; task++)
        cr_assert(t.done[task] == 1 && t.doers[task] == task / (MOST_TASKS / 4));
    free(team);
}

Test(thread_team, works_alone_inside_a_hosts_parallel_region)
{
    thread_team *team = create_team(4);
    int threads = 0;
    omp_set_max_active_levels(1);
#pragma omp parallel num_threads(2)
#pragma omp master
    threads = assert_each_done_once(team, 50, -1);
    cr_assert_eq(threads, 1);
    free(team);
}

typedef struct {
    int core, allowed;
} whereabouts;

static void note_whereabouts(void *context, task_share *own)
{
    cpu_set_t allowed;
    const int core = sched_getcpu();
    sched_getaffinity(0, sizeof allowed, &allowed);
    ((whereabouts *)context)[own->thread] = (whereabouts){core, CPU_COUNT(&allowed)};
}

/* The system may put it back at any moment, so most trials must do. */
Test(thread_team, a_thread_leaves_the_callers_core_and_keeps_its_affinity)
{
    cpu_set_t all, one;
    sched_getaffinity(0, sizeof all, &all);
    if (CPU_COUNT(&all) < 2)
        cr_skip_test("there is only one core");
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    thread_team *team = create_team(2);
    int apart = 0;
    for (int trial = 0; trial < 20; trial++) {
        whereabouts found[2];
#pragma omp parallel num_threads(2)
        {
            sched_setaffinity(0, sizeof one, &one);
            if (omp_get_thread_num() == 1)
                sched_setaffinity(0, sizeof all, &all);
        }
        assign_work(team, 2, note_whereabouts, found);
        cr_assert(found[0].allowed == 1 && found[1].allowed == CPU_COUNT(&all));
        apart += found[0].core != found[1].core;
    }
    cr_assert_geq(apart, 17);
    free(team);
}

/* On a modelled machine, where a loop of 100 microseconds waits for a time slice if the team has
 * more threads than there are free cores. Returns the time over that of the best team. */
static double time_over_best(team_size *size, int free_cores)
{
    const double cost = 1e-4, slice = 4e-3, best = cost / fmin(free_cores, size->most);
    double total = 0;
    int loops = 0;
    for (; total < 30; loops++) {
        const double elapsed = cost / size->now + (size->now > free_cores ? slice : 0);
        review_team_size(size, elapsed, cost);
        total += elapsed;
    }
    return total / loops / best;
}

Test(team_size, follows_the_free_cores)
{
    team_size pair = start_team_size(2), many = start_team_size(16);
    assert_near(time_over_best(&pair, 2), 1, 1e-6);
    cr_assert_lt(time_over_best(&pair, 1), 1.05);
    cr_assert_lt(time_over_best(&pair, 2), 1.1);
    cr_assert_lt(time_over_best(&many, 8), 1.05);
    cr_assert_lt(time_over_best(&many, 1), 1.05);
    time_over_best(&many, 16);
    cr_assert_eq(many.now, 16);
    review_team_size(&many, 0.03, 1e-4); /* a hiccup */
    cr_assert_eq(many.now, 16);
}
