/* The cells past each kind of side. */
#include "solver/bad_cells.h"
#include "solver/boundary.h"

/* No stage reads more ghosts than this. */
enum { WIDEST_STENCIL = 3 };

/* A line of a patch's cells that runs up to a side of the grid. */
typedef struct {
    const boundaries *b;
    const step_plan *plan;
    const patch *stage;
    int axis, side, along;
    int length;       /* without its ghosts */
    bool blends;      /* whether a new ghost is averaged with what is there */
    double *edge;     /* the last cell that is not a ghost */
    ptrdiff_t inward; /* from one cell to the next */
} ghost_line;

static double held_at(const ghost_line *line, int along, int k)
{
    const problem *p = line->b->problem;
    const int other = 1 - line->axis, faces = p->grid.cells[other];
    if (p->sides[other][0] == BOUNDARY_PERIODIC)
        along = wrap_index(along, faces);
    along = along < 0 ? 0 : along < faces ? along : faces - 1;
    double *const *held = line->b->held[line->axis][line->side];
    const ptrdiff_t at = (ptrdiff_t)along * p->law.shape.stored + k;
    return held[HELD_AT_START][at] +
           line->stage->phase * (held[HELD_AT_END][at] - held[HELD_AT_START][at]);
}

/* Extrapolates the solution linearly through the side's held state. A constant ghost would cost an
 * order at an inflow. Where the solution does not meet that state, minmod makes the ghost
 * constant. */
static void fixed_ghost(const ghost_line *line, int layer, double *u)
{
    const problem *p = line->b->problem;
    const bool staggered = line->stage->staggered;

    const double *first = line->edge + (staggered ? line->inward : 0);
    const double gap = staggered ? 1 : 0.5;
    double held[MAX_VARIABLES];
    for (int k = 0; k < p->law.shape.stored; k++) {
        const double *q = first + (ptrdiff_t)k * PITCH;
        u[k] = held[k] =
            (held_at(line, line->along, k) + held_at(line, line->along - staggered, k)) / 2;
        if (p->grid.cells[line->axis] >= 2)
            u[k] -= (layer - 1 + gap) * minmod((q[0] - held[k]) / gap, q[line->inward] - q[0]);
    }
    if (p->law.functions.positives && cell_defect(p, u).quantity)
        gather_cell(held, 1, p->law.shape.stored, u);
}

static void ghost_state(const ghost_line *line, int layer, double *u)
{
    const problem *p = line->b->problem;
    switch (p->sides[line->axis][line->side]) {
    case BOUNDARY_WALL:
        gather_cell(line->edge + (layer - !line->stage->staggered) * line->inward, PITCH,
                    p->law.shape.stored, u);
        p->law.functions.reflect(line->axis, u);
        break;
    case BOUNDARY_FIXED:
        fixed_ghost(line, layer, u);
        break;
    default:
        gather_cell(line->edge, PITCH, p->law.shape.stored, u);
    }
}

static double *ghost_at(const ghost_line *line, int layer)
{
    return line->edge - layer * line->inward;
}

static void load_coordinates(const ghost_line *line, int layer, double *u)
{
    const law_shape *shape = &line->b->problem->law.shape;
    gather_cell(ghost_at(line, layer) + (ptrdiff_t)shape->stored * PITCH, PITCH,
                shape->columns - shape->stored, u + shape->stored);
}

static void store_ghost(const ghost_line *line, int layer, const double *u)
{
    double *ghost = ghost_at(line, layer);
    for (ptrdiff_t k = 0; k < line->b->problem->law.shape.stored; k++)
        ghost[k * PITCH] = line->blends ? (u[k] + ghost[k * PITCH]) / 2 : u[k];
}

/* Finds the limited slope towards the side. Returns false if the line has one cell, or ends
 * flat. */
static bool find_outward_slope(const ghost_line *line, double *slope)
{
    bool varies = false;
    for (int k = 0; line->length > 1 && k < line->b->problem->law.shape.stored; k++) {
        const double *q = line->edge + (ptrdiff_t)k * PITCH, last = q[0] - q[line->inward];
        slope[k] = line->length > 2 ? minmod(last, q[line->inward] - q[2 * line->inward]) : last;
        varies |= last != 0;
    }
    return varies;
}

/* Outgoing waves are extrapolated linearly, and incoming ones are mirrored about the last cell.
 * Extrapolating those would keep their slope for ever and make the state drift. Holding them
 * constant would miss their curvature, and that adds up to a first-order error. */
static void fill_outflow(const ghost_line *line, int depth)
{
    const problem *p = line->b->problem;
    const int stored = p->law.shape.stored;
    double edge[MAX_VARIABLES] = {0}, slope[MAX_VARIABLES] = {0}, last[MAX_VARIABLES] = {0};
    double leaving[MAX_VARIABLES][MAX_VARIABLES];
    gather_cell(line->edge, PITCH, p->law.shape.columns, edge);
    gather_cell(edge, 1, stored, last);
    bool goes_on = find_outward_slope(line, slope) &&
                   p->kernels->find_leaving_part(line->plan, line->axis, line->side, edge, leaving);
    for (int layer = 1; layer <= depth; layer++) {
        double u[MAX_VARIABLES], image[MAX_VARIABLES];
        goes_on = goes_on && layer <= WIDEST_STENCIL && layer < line->length;
        if (goes_on) {
            gather_cell(line->edge + layer * line->inward, PITCH, stored, image);
            for (int k = 0; k < stored; k++) {
                u[k] = k < p->variables ? image[k] : edge[k] + layer * slope[k];
                for (int j = 0; k < p->variables && j < p->variables; j++)
                    u[k] += leaving[k][j] * (edge[j] - image[j] + layer * slope[j]);
            }
            load_coordinates(line, layer, u);
            goes_on = !cell_defect(p, u).quantity;
        }
        if (goes_on)
            gather_cell(u, 1, stored, last);
        store_ghost(line, layer, last);
    }
}

/* Continues the last cell's one-sided slope, as far as that stays physical. These ghosts only shape
 * the slopes inside. They never see the side's own state, which may lie beyond an unresolved
 * layer. */
static void fill_imposed(const ghost_line *line, int depth)
{
    const problem *p = line->b->problem;
    const int stored = p->law.shape.stored;
    double last[MAX_VARIABLES] = {0}, slope[MAX_VARIABLES] = {0};
    gather_cell(line->edge, PITCH, stored, last);
    for (ptrdiff_t k = 0; k < stored; k++)
        slope[k] = one_sided_slope(line->edge + k * PITCH, line->inward, line->length);
    bool goes_on = true;
    for (int layer = 1; layer <= depth; layer++) {
        double u[MAX_VARIABLES] = {0};
        for (int k = 0; k < stored; k++)
            u[k] = last[k] - slope[k];
        load_coordinates(line, layer, u);
        goes_on = goes_on && layer <= WIDEST_STENCIL && !cell_defect(p, u).quantity;
        if (goes_on)
            gather_cell(u, 1, stored, last);
        store_ghost(line, layer, last);
    }
}

static void fill_layer(const ghost_line *line, int layer, int depth)
{
    double u[MAX_VARIABLES] = {0};
    const boundary_kind kind = line->plan->sides[line->axis][line->side];
    if (kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_IMPOSED) {
        if (layer == 1) /* their layers share most of their work */
            (kind == BOUNDARY_OUTFLOW ? fill_outflow : fill_imposed)(line, depth);
        return;
    }
    load_coordinates(line, layer, u);
    ghost_state(line, layer, u);
    store_ghost(line, layer, u);
}

/* Fills the ghosts past both sides of an axis, for the lines first <= along < end; with `blend`,
 * averages them with what is there. Layers go outwards on both sides in turn, because on a tiny
 * grid a wall mirrors the ghosts of the far side. */
static void fill_axis(const tile_job *job, const patch *stage, box interior, int axis, int first,
                      int end, bool blend)
{
    const boundaries *b = job->boundaries;
    const int columns = b->problem->law.shape.columns;
    const int depth[2] = {interior.lo[axis] - stage->cells.lo[axis],
                          stage->cells.hi[axis] - interior.hi[axis]};
    const ptrdiff_t stride = axis == 0 ? 1 : (ptrdiff_t)columns * PITCH;
    for (int layer = 1; layer <= depth[0] || layer <= depth[1]; layer++)
        for (int side = 0; side < 2; side++)
            for (int along = first; along < end && layer <= depth[side]; along++) {
                const int edge = side ? interior.hi[axis] - 1 : interior.lo[axis];
                const ghost_line line = {
                    .b = b,
                    .plan = job->plan,
                    .stage = stage,
                    .length = box_size(interior, axis),
                    .blends = blend,
                    .axis = axis,
                    .side = side,
                    .along = along,
                    .edge = patch_cell(stage, columns, axis ? along : edge, axis ? edge : along),
                    .inward = side ? -stride : stride};
                fill_layer(&line, layer, depth[side]);
            }
}

void fill_ghosts(const tile_job *job, const patch *stage)
{
    const box interior = patch_interior(stage, job->plan), all = stage->cells;
    fill_axis(job, stage, interior, 0, interior.lo[1], interior.hi[1], false);
    if (box_size(interior, 1) == box_size(all, 1))
        return;
    fill_axis(job, stage, interior, 1, all.lo[0], all.hi[0], false);
    /* A corner gets the mean of both orders, so that neither axis is preferred. */
    fill_axis(job, stage, interior, 0, all.lo[1], interior.lo[1], true);
    fill_axis(job, stage, interior, 0, interior.hi[1], all.hi[1], true);
}
