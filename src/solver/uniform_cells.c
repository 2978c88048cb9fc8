#include "solver/uniform_cells.h"

#include "solver/boundary.h"
#include "solver/fixed_columns.h"

#include <string.h>

enum {
    /* In a thinner box, the ghosts past a side would be extrapolated from fewer cells. */
    THINNEST_BOX = 4,
    /* A sample is the first cell of a grid this wide, whose other side no halo reaches. */
    SAMPLE_GRID = (PITCH - TILE_WIDTH) / 2
};

bool may_be_uniform(const problem *p)
{
    return !p->families && p->law.shape.coordinates[0] < 0 && p->law.shape.coordinates[1] < 0;
}

size_t sample_room(const problem *p)
{
    return (size_t)p->law.shape.stored * SAMPLE_GRID * (p->grid.dimensions == 2 ? SAMPLE_GRID : 1);
}

void start_uniform_cells(uniform_cells *u, const problem *p, const double *state, int halo,
                         double *room)
{
    u->room = room;
    u->problem = p;
    u->state = state;
    u->halo = halo;
    u->count = 0;
}

static void fill_patch(const problem *p, const patch *stage, const double *u)
{
    for (int j = stage->cells.lo[1]; j < stage->cells.hi[1]; j++)
        for (ptrdiff_t k = 0; k < p->law.shape.stored; k++)
            p->kernels->fill_line(patch_cell(stage, p->law.shape.columns, stage->cells.lo[0], j) +
                                      k * PITCH,
                                  box_size(stage->cells, 0), u[k]);
}

static void repeat_first_cell(const tile_job *job, const patch *stage)
{
    const problem *p = ((const boundaries *)job->boundaries)->problem;
    double u[MAX_VARIABLES] = {0};
    gather_cell(patch_cell(stage, p->law.shape.columns, 0, 0), PITCH, p->law.shape.stored, u);
    fill_patch(p, stage, u);
}

/* Takes a sample with the scratch of `job`, and leaves its results as they were. */
static void take_sample(const uniform_cells *u, const tile_job *job, uniform_sample *sample)
{
    const problem *p = u->problem;
    const int dimensions = p->grid.dimensions;
    _Alignas(64) double rates[2 * LANES] = {0};
    step_plan plan = *job->plan;
    plan.prefetches = false;
    plan.cells[0] = SAMPLE_GRID;
    plan.cells[1] = dimensions == 2 ? SAMPLE_GRID : 1;
    for (int n = 0; n < 4; n++)
        plan.sides[n / 2][n % 2] =
            n / 2 == sample->axis ? BOUNDARY_TRANSMISSIVE : BOUNDARY_PERIODIC;
    const box tile = {.hi = {1, 1}};
    tile_job own = {.plan = &plan,
                    .tile = tile,
                    .old = {job->old.data, box_grown(tile, dimensions, u->halo, u->halo)},
                    .scratch = job->scratch,
                    .next = u->room,
                    .fill_ghosts = repeat_first_cell,
                    .fill_fields = job->fill_fields,
                    .boundaries = job->boundaries,
                    .peak_rate = rates};
    fill_patch(p, &own.old, sample->before);
    if (p->law.shape.columns > p->law.shape.stored)
        place_patch(p, &plan, &own.old);
    p->scheme->advance(&own);
    sample->rate = own.fallbacks ? INFINITY : rates[0];
    for (ptrdiff_t k = 0; k < p->variables; k++) {
        sample->after[k] = u->room[k * plan.cells[0] * plan.cells[1]];
        sample->inflow[k] = own.booked[BOOKED_INFLOW][k];
        if (own.booked[BOOKED_SOURCE][k] != 0)
            sample->rate = INFINITY;
    }
}

static const uniform_sample *find_sample(uniform_cells *u, const tile_job *job, const double *state,
                                         int axis)
{
    const size_t bytes = (size_t)u->problem->law.shape.stored * sizeof *state;
    for (int n = 0; n < u->count && n < KEPT_SAMPLES; n++)
        if (u->samples[n].axis == axis && memcmp(u->samples[n].before, state, bytes) == 0)
            return &u->samples[n];
    uniform_sample *sample = &u->samples[u->count++ % KEPT_SAMPLES];
    sample->axis = axis;
    memcpy(sample->before, state, bytes);
    take_sample(u, job, sample);
    return sample;
}

static bool is_periodic(const problem *p, int axis)
{
    return p->sides[axis][0] == BOUNDARY_PERIODIC;
}

static bool touches(const problem *p, box cells, int axis, int side)
{
    return !is_periodic(p, axis) &&
           (side ? cells.hi[axis] == p->grid.cells[axis] : cells.lo[axis] == 0);
}

/* Steps cells that all have this state, if a sample can stand for them. */
static bool step_alike(uniform_cells *u, tile_job *job, const double *state, box cells)
{
    const problem *p = u->problem;
    const int faces[2] = {box_size(cells, 1) * (touches(p, cells, 0, 0) - touches(p, cells, 0, 1)),
                          box_size(cells, 0) * (touches(p, cells, 1, 0) - touches(p, cells, 1, 1))};
    const int axis = faces[1] != 0; /* no such box has a corner of the grid */
    const uniform_sample *sample = find_sample(u, job, state, axis);
    if (isinf(sample->rate))
        return false;
    job->peak_rate[0] = greater(job->peak_rate[0], sample->rate);
    for (size_t k = 0; k < (size_t)p->variables; k++) {
        double *plane = job->next + k * grid_size(&p->grid) + cells.lo[0];
        for (ptrdiff_t j = cells.lo[1]; j < cells.hi[1]; j++)
            p->kernels->fill_line(plane + j * p->grid.cells[0], box_size(cells, 0),
                                  sample->after[k]);
        job->booked[BOOKED_INFLOW][k] += faces[axis] * sample->inflow[k];
    }
    return true;
}

/* As the kernels' count_equal, in a row that goes on periodically. */
static int count_in_row(const problem *p, const double *row, int first, int way, int most,
                        double value)
{
    const int width = p->grid.cells[0];
    for (int count = 0; count < most;) {
        const int from = wrap_index(first + way * count, width),
                  room = way > 0 ? width - from : from + 1;
        const int length = most - count < room ? most - count : room;
        const int equal = p->kernels->count_equal(row + from, way, length, value);
        count += equal;
        if (equal < length)
            return count;
    }
    return most;
}

/* How many columns or rows at one end of `seen` have the state of its corner there. The count stops
 * early if it cannot reach `least`. */
static int count_uniform(const uniform_cells *u, box seen, int axis, int side, int least,
                         double *state)
{
    const problem *p = u->problem;
    const int width = p->grid.cells[0], height = p->grid.cells[1], way = 1 - 2 * side;
    const int column = side ? seen.hi[0] - 1 : seen.lo[0], row = side ? seen.hi[1] - 1 : seen.lo[1];
    const size_t plane = grid_size(&p->grid);
    gather_cell(u->state + (ptrdiff_t)wrap_index(row, height) * width + wrap_index(column, width),
                (ptrdiff_t)plane, p->law.shape.stored, state);
    int columns = box_size(seen, 0);
    for (int n = 0; n < box_size(seen, 1); n++)
        for (size_t k = 0; k < (size_t)p->law.shape.stored; k++) {
            const double *line =
                u->state + k * plane + (ptrdiff_t)wrap_index(row + way * n, height) * width;
            columns = count_in_row(p, line, column, way, columns, state[k]);
            if (columns < (axis ? box_size(seen, 0) : least))
                return axis ? n : 0;
        }
    return axis ? box_size(seen, 1) : columns;
}

/* Whether a side's ghosts just repeat a uniform state. */
static bool is_passive(const problem *p, int axis, int side)
{
    const boundary_kind kind = p->sides[axis][side];
    return kind == BOUNDARY_PERIODIC || kind == BOUNDARY_TRANSMISSIVE ||
           (kind == BOUNDARY_OUTFLOW && !p->law.properties.levelled);
}

/* Whether a box has cells that no sample stands for: those near a side that is not passive, and the
 * corners of the grid, which have their own weights in the ledger. */
static bool is_special(const uniform_cells *u, box cells)
{
    const problem *p = u->problem;
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        if ((!is_passive(p, axis, 0) && cells.lo[axis] <= u->halo) ||
            (!is_passive(p, axis, 1) && cells.hi[axis] >= p->grid.cells[axis] - u->halo))
            return true;
    return (touches(p, cells, 0, 0) || touches(p, cells, 0, 1)) &&
           (touches(p, cells, 1, 0) || touches(p, cells, 1, 1));
}

/* Takes the thickest slab that it can off one end of the tile. Along x it cuts at multiples of
 * LANES, since fewer cells take no less time. */
static void trim_end(uniform_cells *u, tile_job *job, int axis, int side)
{
    const problem *p = u->problem;
    const box tile = job->tile;
    const int unit = axis ? 1 : LANES, size = box_size(tile, axis);
    box seen = box_grown(tile, p->grid.dimensions, u->halo, u->halo);
    for (int n = 0; n < 2; n++) {
        seen.lo[n] = is_periodic(p, n) || seen.lo[n] > 0 ? seen.lo[n] : 0;
        seen.hi[n] =
            is_periodic(p, n) || seen.hi[n] < p->grid.cells[n] ? seen.hi[n] : p->grid.cells[n];
    }
    double state[MAX_VARIABLES];
    const int outside = side ? seen.hi[axis] - tile.hi[axis] : tile.lo[axis] - seen.lo[axis];
    const int count = count_uniform(u, seen, axis, side, outside + u->halo + unit, state);
    for (int depth = count == box_size(seen, axis) ? size : count - outside - u->halo; depth > 0;
         depth--) {
        const int cut = side ? size - depth : depth;
        if (depth != size && (cut % unit != 0 || size - depth < THINNEST_BOX))
            continue;
        box slab = tile;
        (side ? slab.lo : slab.hi)[axis] = tile.lo[axis] + cut;
        if (is_special(u, slab))
            continue;
        if (step_alike(u, job, state, slab))
            (side ? job->tile.hi : job->tile.lo)[axis] = tile.lo[axis] + cut;
        return;
    }
}

/* Whether a row of the tile begins, or ends, with two equal values. Data that vary everywhere pay
 * for nothing but this test. */
static bool may_trim(const uniform_cells *u, box tile, int side)
{
    const double *row =
        u->state + (ptrdiff_t)(side ? tile.hi[1] - 1 : tile.lo[1]) * u->problem->grid.cells[0];
    const int first = side ? tile.hi[0] - 2 : tile.lo[0];
    return box_size(tile, 0) < 2 || row[first] == row[first + 1];
}

bool trim_tile(uniform_cells *u, tile_job *job)
{
    for (int n = 0; n < 2 * u->problem->grid.dimensions; n++) {
        if (!may_trim(u, job->tile, n % 2))
            continue;
        trim_end(u, job, n / 2, n % 2);
        if (box_size(job->tile, n / 2) == 0)
            return false;
    }
    return true;
}
