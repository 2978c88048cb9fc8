#include "solver/sweep.h"

#include "base/memory.h"
#include "base/sum.h"
#include "solver/subnormals.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

step_plan plan_step(const problem *p, double dt)
{
    step_plan plan = {
        .physics = p->physics, .dt = dt, .limiter = p->limiter, .tableau = &p->tableau};
    memcpy(plan.sides, p->sides, sizeof plan.sides);
    for (int axis = 0; axis < 2; axis++) {
        plan.cells[axis] = p->grid.cells[axis];
        plan.inverse_spacing[axis] = 1 / grid_spacing(&p->grid, axis);
    }
    return plan;
}

static bool touches_open_side(const problem *p, box tile)
{
    for (int axis = 0; axis < 2; axis++)
        if (p->sides[axis][0] != BOUNDARY_PERIODIC &&
            (tile.lo[axis] == 0 || tile.hi[axis] == p->grid.cells[axis]))
            return true;
    return false;
}

static bool allocate_inflows(sweeper *s)
{
    const int count = tile_count(&s->tiles);
    s->inflow_slots = malloc((size_t)count * sizeof *s->inflow_slots);
    if (!s->inflow_slots)
        return false;
    for (int index = 0; index < count; index++)
        s->inflow_slots[index] =
            touches_open_side(s->problem, tile_at(&s->tiles, index)) ? s->open_tiles++ : -1;
    s->inflows = allocate_doubles((size_t)s->open_tiles * RFV_MAX_VARIABLES);
    return s->inflows != NULL;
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
    const step_plan plan = plan_step(p, 0);
    *s = (sweeper){.problem = p, .halo = p->scheme->halo(&plan)};
    s->tiles = tile_grid(&p->grid, s->halo);
    s->threads = useful_threads(&s->tiles);
    const int rows = p->grid.dimensions == 2 ? s->tiles.size[1] + 2 * s->halo : 1;
    s->patch_size = (size_t)rows * (size_t)p->variables * PITCH;
    s->scratch_size = (size_t)p->scheme->scratch_lines(&plan, rows) * PITCH;
    return allocate_inflows(s) && allocate_scratch(s) ? RFV_OK : OUT_OF_MEMORY(error);
}

void sweeper_free(sweeper *s)
{
    for (int thread = 0; s->scratch && thread < s->threads; thread++)
        free(s->scratch[thread]);
    free(s->scratch);
    free(s->inflow_slots);
    free(s->inflows);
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

/* One thread's tiles, first <= index < end. Returns their peak rate. */
static double sweep_tiles(const sweeper *s, tile_job job, double *scratch,
                          void (*kernel)(tile_job *), const double *state, int first, int end)
{
    const uint64_t float_mode = flush_subnormals();
    job.peak_rate = scratch;
    job.old.data = scratch + PITCH;
    job.scratch = job.old.data + s->patch_size;
    memset(job.peak_rate, 0, (size_t)s->tiles.size[0] * sizeof(double));
    for (int index = first; index < end; index++) {
        job.tile = tile_at(&s->tiles, index);
        job.old.cells = box_grown(job.tile, s->problem->grid.dimensions, s->halo, s->halo);
        gather_tile(&job, state);
        kernel(&job);
        const ptrdiff_t slot = s->inflow_slots[index];
        if (slot >= 0) {
            memcpy(s->inflows + slot * RFV_MAX_VARIABLES, job.inflow, sizeof job.inflow);
            memset(job.inflow, 0, sizeof job.inflow);
        }
    }
    set_float_mode(float_mode);
    return largest_of_line(job.peak_rate, s->tiles.size[0]);
}

sweep_result sweep(const sweeper *s, const step_plan *plan, const boundaries *b,
                   void (*kernel)(tile_job *), const double *state, double *next)
{
    const tile_job job = {.plan = plan, .next = next, .fill_ghosts = fill_ghosts, .boundaries = b};
    const int count = tile_count(&s->tiles);
    double rate = 0;
    if (s->threads == 1) {
        rate = sweep_tiles(s, job, s->scratch[0], kernel, state, 0, count);
    } else {
#pragma omp parallel num_threads(s->threads) reduction(max : rate)
        {
            const long long thread = omp_get_thread_num(), team = omp_get_num_threads();
            rate = sweep_tiles(s, job, s->scratch[thread], kernel, state,
                               (int)(count * thread / team), (int)(count * (thread + 1) / team));
        }
    }
    sweep_result result = {.rate = rate};
    for (int k = 0; k < s->problem->variables; k++) {
        precise_sum inflow = {0};
        for (ptrdiff_t slot = 0; slot < s->open_tiles; slot++)
            sum_add(&inflow, s->inflows[slot * RFV_MAX_VARIABLES + k]);
        result.inflow[k] = sum_value(inflow);
    }
    return result;
}
