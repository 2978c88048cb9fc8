#include "solver/sweep.h"

#include "base/float_mode.h"
#include "base/memory.h"
#include "base/names.h"
#include "base/sum.h"
#include "solver/family_cells.h"
#include "solver/imposed_flux.h"
#include "solver/uniform_cells.h"

#include <stdlib.h>
#include <string.h>

/* Both copies of a state of this many doubles fit a second-level cache. */
enum { CACHED_VALUES = 1 << 16, MAX_GROUPS = 1024 };

struct thread_space {
    _Alignas(128) double *scratch; /* first touched by its own thread, so that it is near */
    double rate;                   /* this and what follows are those of the current pass */
    double thick_peaks[THICK_PEAKS];
    long long fallbacks;
    index_set side_outcomes[2][2];
    rfv_error side_failure;
    bool is_cleared; /* the scratch; this outlasts a pass */
};

step_plan plan_step(const problem *p, double time, double dt)
{
    step_plan plan = {.law = &p->law.constants,
                      .members = p->families ? &p->families->plan : NULL,
                      .time = time,
                      .dt = dt,
                      .limiter = p->limiter,
                      .tableau = &p->tableau,
                      .thick = problem_thick_mode(p)};
    plan.prefetches = problem_state_size(p) > CACHED_VALUES;
    memcpy(plan.sides, p->sides, sizeof plan.sides);
    for (int axis = 0; axis < 2; axis++) {
        plan.cells[axis] = p->grid.cells[axis];
        plan.spacing[axis] = grid_spacing(&p->grid, axis);
        plan.inverse_spacing[axis] = 1 / plan.spacing[axis];
    }
    return plan;
}

/* A thread's scratch holds its peak rates, the old patch, the scheme's rows, one more line for
 * vector reads past the end, and the room for a uniform sample. */
static size_t space_size(const sweeper *s)
{
    return PITCH + s->patch_size + s->scratch_size + PITCH + sample_room(s->problem);
}

static bool allocate_spaces(sweeper *s)
{
    s->spaces = aligned_alloc(_Alignof(thread_space), (size_t)s->threads * sizeof *s->spaces);
    bool complete = s->spaces;
    for (int thread = 0; s->spaces && thread < s->threads; thread++) {
        s->spaces[thread] = (thread_space){.scratch = allocate_doubles(space_size(s))};
        complete = complete && s->spaces[thread].scratch;
    }
    return complete;
}

static rfv_status choose_skipping(sweeper *s, rfv_error *error)
{
    static const char *const answers[] = {"no", "yes"};
    const char *wanted = getenv("RELAXFV_SKIP");
    int answer = 1;
    if (wanted && *wanted)
        TRY(choose_name("RELAXFV_SKIP", wanted, answers, COUNT_OF(answers), &answer, error));
    s->skips = answer && may_be_uniform(s->problem);
    return RFV_OK;
}

rfv_status sweeper_init(sweeper *s, const problem *p, rfv_error *error)
{
    const step_plan plan = plan_step(p, 0, 0);
    *s = (sweeper){.problem = p, .halo = p->scheme->halo(&plan)};
    TRY(choose_skipping(s, error));
    s->tiles = p->families ? tile_for_members(&p->grid)
                           : tile_grid(&p->grid, s->halo.width, p->has_widest_vectors);
    s->threads = useful_threads(&s->tiles, p->families ? p->families->plan.count : 1, p->threads);
    const int rows = p->grid.dimensions == 2 ? s->tiles.size[1] + 2 * s->halo.width : 1;
    const size_t row_size = p->families ? RFV_LINE_LENGTH : (size_t)p->law.shape.columns * PITCH;
    s->patch_size = p->families ? 0 : (size_t)rows * row_size;
    s->scratch_size = (size_t)p->scheme->scratch_rows(&plan, rows) * row_size;
    s->groups = tile_count(&s->tiles) < MAX_GROUPS ? tile_count(&s->tiles) : MAX_GROUPS;
    s->booked = (bookings *)allocate_doubles((size_t)s->groups * BOOKINGS * MAX_VARIABLES);
    s->team = create_team(s->threads);
    return s->booked && s->team && allocate_spaces(s) ? RFV_OK : OUT_OF_MEMORY(error);
}

void sweeper_free(sweeper *s)
{
    free(s->team);
    for (int thread = 0; s->spaces && thread < s->threads; thread++)
        free(s->spaces[thread].scratch);
    free(s->spaces);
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

typedef struct {
    const sweeper *sweeper;
    double *state;
} first_touch;

static void clear_tile(const problem *p, box tile, double *state)
{
    for (size_t k = 0; k < (size_t)first_plane(p, p->law.shape.stored); k++)
        for (ptrdiff_t j = tile.lo[1]; j < tile.hi[1]; j++)
            memset(state + k * grid_size(&p->grid) + j * p->grid.cells[0] + tile.lo[0], 0,
                   (size_t)box_size(tile, 0) * sizeof *state);
}

static void touch_groups(void *context, task_share *own)
{
    const first_touch *touch = context;
    const sweeper *s = touch->sweeper;
    for (int group = next_task(own); group >= 0; group = next_task(own))
        for (int index = first_tile_of(s, group); index < first_tile_of(s, group + 1); index++)
            clear_tile(s->problem, tile_at(&s->tiles, index), touch->state);
}

void touch_state(const sweeper *s, double *state)
{
    assign_work(s->team, s->groups, touch_groups, &(first_touch){s, state});
}

static bool books_anything(const problem *p)
{
    return problem_has_open_side(p) || p->law.functions.source || p->families;
}

typedef struct {
    const sweeper *sweeper;
    tile_job job; /* the members that all tiles share */
    void (*kernel)(tile_job *);
} pass;

/* `uniform` is NULL if every cell has to be stepped. */
static void sweep_group(const pass *p, tile_job *job, uniform_cells *uniform, int group)
{
    const sweeper *s = p->sweeper;
    for (int index = first_tile_of(s, group), end = first_tile_of(s, group + 1); index < end;
         index++) {
        job->tile = tile_at(&s->tiles, index);
        if (uniform && !trim_tile(uniform, job))
            continue;
        job->old.cells =
            box_grown(job->tile, s->problem->grid.dimensions, s->halo.width, s->halo.width);
        if (!s->problem->families) /* whose kernels read the state row by row */
            gather_tile(job, p->job.state);
        job->upcoming_rows = 0;
        if (job->plan->prefetches && index + 1 < tile_count(&s->tiles))
            announce_tile(s, job, p->job.state, index + 1);
        p->kernel(job);
    }
    if (books_anything(s->problem)) {
        memcpy(s->booked[group], job->booked, sizeof job->booked);
        memset(job->booked, 0, sizeof job->booked);
    }
}

static void sweep_groups(void *context, task_share *own)
{
    const uint64_t float_mode = enter_stepping_mode();
    const pass *p = context;
    const sweeper *s = p->sweeper;
    thread_space *space = &s->spaces[own->thread];
    tile_job job = p->job;
    job.peak_rate = space->scratch;
    job.side_failure = &space->side_failure;
    job.old.data =
        space->scratch + PITCH + (-s->problem->scheme->halo(job.plan).lead & (LANES - 1));
    job.scratch = space->scratch + PITCH + s->patch_size;
    memset(space->scratch, 0,
           (space->is_cleared ? (size_t)s->tiles.size[0] : space_size(s)) * sizeof(double));
    space->is_cleared = true;
    uniform_cells uniform;
    start_uniform_cells(&uniform, s->problem, p->job.state, s->halo.width,
                        job.scratch + s->scratch_size + PITCH);
    const bool skips =
        s->skips && p->kernel == s->problem->scheme->advance && job.plan->thick == NOT_THICK;
    for (int group = next_task(own); group >= 0; group = next_task(own))
        sweep_group(p, &job, skips ? &uniform : NULL, group);
    space->rate = greater(space->rate, largest_of_line(job.peak_rate, s->tiles.size[0]));
    for (int n = 0; job.plan->thick != NOT_THICK && n < THICK_PEAKS; n++)
        space->thick_peaks[n] = greater(space->thick_peaks[n], job.thick_peaks[n]);
    space->fallbacks += job.fallbacks;
    for (int n = 0; n < 4; n++)
        space->side_outcomes[n / 2][n % 2] |= job.side_outcomes[n / 2][n % 2];
    leave_stepping_mode(float_mode);
}

sweep_result sweep(sweeper *s, const step_plan *plan, const boundaries *b,
                   void (*kernel)(tile_job *), const double *state, double *next)
{
    pass whole = {.sweeper = s,
                  .kernel = kernel,
                  .job = {.plan = plan,
                          .next = next,
                          .state = state,
                          .fill_ghosts = fill_ghosts,
                          .fill_fields = fill_patch_fields,
                          .imposed_flux = find_imposed_flux,
                          .outside_state = find_outside_state,
                          .boundaries = b}};
    sweep_result result = {0};
    share_work(s->team, s->groups, sweep_groups, &whole);
    for (thread_space *space = s->spaces; space < s->spaces + s->threads; space++) {
        result.rate = greater(result.rate, space->rate);
        result.fallbacks += space->fallbacks;
        for (int n = 0; plan->thick != NOT_THICK && n < THICK_PEAKS; n++) {
            result.thick_peaks[n] = greater(result.thick_peaks[n], space->thick_peaks[n]);
            space->thick_peaks[n] = 0;
        }
        space->rate = 0;
        space->fallbacks = 0;
        for (int n = 0; n < 4; n++) {
            result.side_outcomes[n / 2][n % 2] |= space->side_outcomes[n / 2][n % 2];
            if (is_among(space->side_outcomes[n / 2][n % 2], SIDE_FAILS))
                result.side_failure = &space->side_failure;
        }
        memset(space->side_outcomes, 0, sizeof space->side_outcomes);
    }
    const int entries = plan->members ? plan->members->invariants : s->problem->variables;
    for (int kind = 0; kind < BOOKINGS && books_anything(s->problem); kind++)
        for (int k = 0; k < entries; k++) {
            precise_sum sum = {0};
            for (int group = 0; group < s->groups; group++)
                sum_add(&sum, s->booked[group][kind][k]);
            result.booked[kind][k] = sum_value(sum);
        }
    return result;
}
