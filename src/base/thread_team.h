/* A loop of tasks, shared among the threads of an OpenMP parallel region.
 *
 * Each thread starts on a range of its own, the same in every loop, which keeps its cache warm. It
 * then takes tasks from the far ends of the others' ranges. No region is open between two loops, so
 * a host's callback may fork, or open a region of its own. */
#ifndef BASE_THREAD_TEAM_H
#define BASE_THREAD_TEAM_H

typedef struct thread_team thread_team;

/* One thread's part in a loop. */
typedef struct {
    thread_team *team; /* NULL if it takes no further tasks */
    int thread;        /* 0 is the caller */
    int next, end;     /* the tasks that it holds */
} task_share;

/* Runs once on each thread, and has to call next_task until that gives -1. */
typedef void team_work(void *context, task_share *own);
int next_task(task_share *own);

/* NULL without memory. Release it with free(). */
thread_team *create_team(int threads);

/* Uses fewer threads for a while if they lose their cores to other programs; see team_size.h. */
void share_work(thread_team *team, int tasks, team_work *work, void *context);
/* Gives every thread the range that it starts on in share_work, and no other task. */
void assign_work(thread_team *team, int tasks, team_work *work, void *context);

/* How many threads OpenMP gave when it was last asked for the whole team. */
int granted_threads(const thread_team *team);

/* The number of threads that OpenMP would start. Unless the user has chosen that, it is cut to the
 * control group's CPU quota. */
int usable_threads(void);

#endif
