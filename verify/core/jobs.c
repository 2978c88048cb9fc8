/* Most runs of the harness are too small to share among threads, so the threads share the runs. */
#include "verify/core/harness.h"

#include <omp.h>

void run_jobs(harness *h, int count, job_function *job, const void *context)
{
    const int first_turn = h->turns;
    int done = 0;
#pragma omp parallel num_threads(rfv_usable_threads())
    {
        omp_set_num_threads(1); /* for the solvers that this thread makes */
#pragma omp for schedule(dynamic)
        for (int index = 0; index < count; index++) {
            take_turn(first_turn + index);
            job(h, context, index);
#pragma omp critical(relaxfv_progress)
            mark_progress(h, ++done, count);
        }
    }
    h->turns += count;
    take_turn(h->turns);
}
