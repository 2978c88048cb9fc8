#include "solver/sweep.h"

#include "base/float_mode.h"
#include "base/memory.h"
#include "base/sum.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* Both copies of a state of this many doubles fit a second-level cache. */
enum { CACHED_VALUES = 1 << 16, MAX_GROUPS = 1024 };

step_plan plan_step(const problem *p, double time, double dt)
{
    step_plan plan = {.law = &p->law.constants,
                      .time = time,
                      .dt = dt,
                      .limiter = p->limiter,
                      .tableau = &p->tableau};
    plan.prefetches = problem_state_size(p) > CACHED_VALUES;
    memcpy(plan.sides, p->sides, sizeof plan.sides);
    for (int axis = 0; axis < 2; axis++) {
        plan.cells[axis] = p->grid.cells[axis];
        plan.spacing[axis] = grid_spacing(&p->grid, axis);
        plan.inverse_spacing[axis] = 1 / plan.spacing[axis];
    }
    return plan;
}

static bool allocate_scratch(sweeper *s)
{
    s->scratch = calloc((size_t)s->threads, sizeof *s->scratch);
    if (!s->scratch)
        return false;
    /* Peak rates, the old patch, the scheme's own, and a line for reads past the last lane. */
    const size_t size = PITCH + s->patch_size + s->scratch_size + PITCH;
    bool complete = true;
#pragma omp parallel for num_threads(s->threads) schedule(static, 1) reduction(&& : complete)
    for (int thread = 0; thread < s->threads; thread++) {
        s->scratch[thread] = allocate_doubles(size);
        complete = complete && s->scratch[thread];
        if (s->scratch[thread])
            memset(s->scratch[thread], 0, size * sizeof(double));
    }
    return complete;
}

rfv_status sweeper_init(sweeper *s, const problem *p, rfv_error *error)
{
    const step_plan plan = plan_step(p, 0, 0);
    *s = (sweeper){.problem = p, .halo = p->scheme->halo(&plan)};
    s->tiles = tile_grid(&p->grid, s->halo.width);
    s->threads = useful_threads(&s->tiles, p->threads);
    const int rows = p->grid.dimensions == 2 ? s->tiles.size[1] + 2 * s->halo.width : 1;
    const size_t row_size = (size_t)p->law.shape.columns * PITCH;
    s->patch_size = (size_t)rows * row_size;
    s->scratch_size = (size_t)p->scheme->scratch_rows(&plan, rows) * row_size;
    s->groups = tile_count(&s->tiles) < MAX_GROUPS ? tile_count(&s->tiles) : MAX_GROUPS;
    s->booked = (bookings *)allocate_doubles((size_t)s->groups * BOOKINGS * RFV_MAX_VARIABLES);
    return s->booked && allocate_scratch(s) ? RFV_OK : OUT_OF_MEMORY(error);
}

void sweeper_free(sweeper *s)
{
    for (int thread = 0; s->scratch && thread < s->threads; thread++)
        free(s->scratch[thread]);
    free(s->scratch);
    free(s->booked);
    *s = (sweeper){0};
}

static double largest_of_line(const double *line, int count)
{
    double lanes[LANES] = {0}, largest = 0;
    for (int i = 0; i < count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] = greater(lanes[lane], line[i + lane]);
    for (int lane = 0; lane < LANES; lane++)
        largest = greater(largest, lanes[lane]);
    return largest;
}

static void announce_tile(const sweeper *s, tile_job *job, const double *state, int index)
{
    const grid *g = &s->problem->grid;
    box read = box_grown(tile_at(&s->tiles, index), g->dimensions, s->halo.width, s->halo.width);
    for (int axis = 0; axis < 2; axis++) {
        read.lo[axis] = read.lo[axis] > 0 ? read.lo[axis] : 0;
        read.hi[axis] = read.hi[axis] < g->cells[axis] ? read.hi[axis] : g->cells[axis];
    }
    job->upcoming = state + (ptrdiff_t)read.lo[1] * g->cells[0] + read.lo[0];
    job->upcoming_rows = box_size(read, 1);
    job->upcoming_width = box_size(read, 0);
}

static int first_tile_of(const sweeper *s, long long group)
{
    return (int)(tile_count(&s->tiles) * group / s->groups);
}

static bool books_anything(const problem *p)
{
    return problem_has_open_side(p) || p->model->source;
}

/* One thread's share of the groups. Returns their peak rate, and adds to `fallbacks`. */
static double sweep_share(const sweeper *s, tile_job job, void (*kernel)(tile_job *),
                          const double *state, int thread, int team, long long *fallbacks)
{
    const uint64_t float_mode = enter_stepping_mode();
    const int first = s->groups * thread / team, end = s->groups * (thread + 1) / team,
              last_tile = first_tile_of(s, end) - 1;
    double *scratch = s->scratch[thread];
    job.peak_rate = scratch;
    job.old.data = scratch + PITCH + (-s->halo.lead & (LANES - 1));
    job.scratch = scratch + PITCH + s->patch_size;
    memset(job.peak_rate, 0, (size_t)s->tiles.size[0] * sizeof(double));
    for (int group = first, index = first_tile_of(s, first); group < end; group++) {
        for (const int stop = first_tile_of(s, group + 1); index < stop; index++) {
            job.tile = tile_at(&s->tiles, index);
            job.old.cells =
                box_grown(job.tile, s->problem->grid.dimensions, s->halo.width, s->halo.width);
            gather_tile(&job, state);
            job.upcoming_rows = 0;
            if (job.plan->prefetches && index < last_tile)
                announce_tile(s, &job, state, index + 1);
            kernel(&job);
        }
        if (books_anything(s->problem)) {
            memcpy(s->booked[group], job.booked, sizeof job.booked);
            memset(job.booked, 0, sizeof job.booked);
        }
    }
    const double rate = largest_of_line(job.peak_rate, s->tiles.size[0]);
    *fallbacks += job.fallbacks;
    leave_stepping_mode(float_mode);
    return rate;
}

sweep_result sweep(sweeper *s, const step_plan *plan, const boundaries *b,
                   void (*kernel)(tile_job *), const double *state, double *next)
{
    const tile_job job = {.plan = plan,
                          .next = next,
                          .fill_ghosts = fill_ghosts,
                          .furnish = furnish_patch,
                          .boundaries = b};
    double rate = 0;
    int team = 1;
    long long fallbacks = 0;
    if (s->threads == 1) {
        rate = sweep_share(s, job, kernel, state, 0, 1, &fallbacks);
    } else {
#pragma omp parallel num_threads(s->threads) reduction(max : rate, team) reduction(+ : fallbacks)
        {
            team = omp_get_num_threads();
            rate = sweep_share(s, job, kernel, state, omp_get_thread_num(), team, &fallbacks);
        }
    }
    s->team = team;
    sweep_result result = {.rate = rate, .fallbacks = fallbacks};
    for (int kind = 0; kind < BOOKINGS && books_anything(s->problem); kind++)
        for (int k = 0; k < s->problem->variables; k++) {
            precise_sum sum = {0};
            for (int group = 0; group < s->groups; group++)
                sum_add(&sum, s->booked[group][kind][k]);
            result.booked[kind][k] = sum_value(sum);
        }
    return result;
}
