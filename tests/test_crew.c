/* Threads that share bursts of work. */
#include "base/crew.h"
#include "support.h"

#include <omp.h>
#include <stdatomic.h>
#include <unistd.h>

enum { MOST_TASKS = 200 };

typedef struct {
    atomic_int done[MOST_TASKS], finished;
    int tasks, stalled; /* that member stalls in its first task, until others have done most */
} tally;

static void count_tasks(void *context, shift *own)
{
    tally *t = context;
    for (int task = next_task(own); task >= 0; task = next_task(own)) {
        while (own->member == t->stalled && t->finished < 3 * t->tasks / 4)
            usleep(100);
        t->done[task]++;
        t->finished++;
    }
}

static int assert_each_done_once(crew *c, int tasks, int stalled)
{
    tally t = {.tasks = tasks, .stalled = stalled};
    const int threads = share_work(c, tasks, count_tasks, &t);
    for (int task = 0; task < MOST_TASKS; task++)
        if (t.done[task] != (task < tasks))
            cr_assert_fail("task %d of %d was done %d times", task, tasks, t.done[task]);
    return threads;
}

Test(crew, does_every_task_once)
{
    uint64_t seed = 5;
    for (int size = 1; size <= 9; size += size < 3 ? 1 : 3) {
        crew *c = create_crew(size);
        for (int burst = 0; burst < 400; burst++) {
            const int tasks = 1 + (int)(pow(random_unit(&seed), 3) * MOST_TASKS);
            cr_assert_eq(assert_each_done_once(c, tasks, -1), size);
            if (burst % 100 == 0)
                usleep(2000); /* so that the members fall asleep */
        }
        destroy_crew(c);
    }
}

/* With fixed shares it would never end. */
Test(crew, a_free_thread_takes_a_slow_ones_tasks, .timeout = 60)
{
    crew *c = create_crew(2);
    for (int burst = 0; burst < 10; burst++)
        cr_assert_eq(assert_each_done_once(c, MOST_TASKS, burst % 2), 2);
    destroy_crew(c);
}

Test(crew, works_alone_inside_a_hosts_parallel_region)
{
    crew *c = create_crew(4);
    int threads = 0;
    omp_set_max_active_levels(1);
#pragma omp parallel num_threads(2)
#pragma omp master
    threads = assert_each_done_once(c, 50, -1);
    cr_assert_eq(threads, 1);
    cr_assert_eq(assert_each_done_once(c, 50, -1), 4);
    destroy_crew(c);
}
