/* Threads that share short bursts of work, also on a machine that others use.
 *
 * An OpenMP region waits for every thread, even for one that is off its core and has done nothing.
 * Here the caller waits only for tasks that another thread has begun. Each member starts on a range
 * of its own, which keeps its cache warm, and then takes from the others' far ends. Their number
 * and places follow OpenMP's settings. */
#ifndef BASE_CREW_H
#define BASE_CREW_H

typedef struct crew crew;

/* One member's part in a burst. */
typedef struct {
    crew *crew;
    int member;    /* 0 is the caller */
    int next, end; /* the tasks that it holds */
    int taken;
} shift;

/* A member may run it more than once in a burst. It has to call next_task until that gives -1. */
typedef void crew_work(void *context, shift *own);
int next_task(shift *own);

/* NULL without memory. Threads start when first needed, and again after a fork. */
crew *create_crew(int size);
void destroy_crew(crew *c);

/* Returns how many threads could take part. */
int share_work(crew *c, int tasks, crew_work *work, void *context);

#endif
