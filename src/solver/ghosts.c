/* The cells past each kind of side. */
#include "law/levels.h"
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
    bool is_levelled; /* whether all its variables are those at the place of the last cell */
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

static void level_held(const ghost_line *line, double *held)
{
    const problem *p = line->b->problem;
    const int column = p->law.shape.coordinates[line->axis];
    double edge[MAX_VARIABLES] = {0};
    gather_cell(line->edge, PITCH, p->law.shape.columns, edge);
    for (int k = p->law.shape.stored; k < p->law.shape.columns; k++)
        held[k] = k != column ? edge[k] : (line->side ? p->grid.upper : p->grid.lower)[line->axis];
    level_to(&p->law, edge, held);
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
    for (int k = 0; k < p->law.shape.stored; k++)
        held[k] = (held_at(line, line->along, k) + held_at(line, line->along - staggered, k)) / 2;
    if (line->is_levelled)
        level_held(line, held);
    for (int k = 0; k < p->law.shape.stored; k++) {
        const double *q = first + (ptrdiff_t)k * PITCH;
        u[k] = held[k];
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

static bool fills_all_layers(boundary_kind kind)
{
    return kind == BOUNDARY_OUTFLOW ||
           kind == BOUNDARY_IMPOSED; /* which share most of their work */
}

/* Returns whether a dry cell or a bank lies among those that the ghosts are extrapolated from. */
static bool meets_shore(const ghost_line *line)
{
    const balance_law *law = &line->b->problem->law;
    double least = INFINITY, most = 0;
    for (int n = 0; law->properties.dry && n <= WIDEST_STENCIL && n < line->length; n++) {
        const double depth =
            line->edge[(ptrdiff_t)law->properties.depth * PITCH + n * line->inward];
        least = fmin(least, depth);
        most = fmax(most, depth);
    }
    return least <= BANK_SHARE * most;
}

static void fill_plain_layer(const ghost_line *line, int layer, int depth)
{
    double u[MAX_VARIABLES] = {0};
    const boundary_kind kind = line->plan->sides[line->axis][line->side];
    if (fills_all_layers(kind) && !meets_shore(line)) {
        if (layer == 1)
            (kind == BOUNDARY_OUTFLOW ? fill_outflow : fill_imposed)(line, depth);
        return;
    }
    load_coordinates(line, layer, u);
    ghost_state(line, layer, u);
    store_ghost(line, layer, u);
}

/* Fills ghosts in a copy of the line in which every cell is levelled to the last one's place. So a
 * state at rest goes on past the side as that state. */
static void fill_levelled_layer(const ghost_line *line, int layer, int depth)
{
    const problem *p = line->b->problem;
    const int columns = p->law.shape.columns;
    const bool fills_all = fills_all_layers(line->plan->sides[line->axis][line->side]);
    const int within = line->length <= WIDEST_STENCIL ? line->length - 1 : WIDEST_STENCIL,
              inner = fills_all || layer < within ? within : layer - !line->stage->staggered;
    double cells[MAX_VARIABLES * PITCH], edge[MAX_VARIABLES] = {0}, u[MAX_VARIABLES] = {0};
    ghost_line copy = *line;
    copy.edge = cells + depth;
    copy.inward = 1;
    copy.blends = false;
    copy.is_levelled = true;
    gather_cell(line->edge, PITCH, columns, edge);
    for (int n = -depth; n <= (inner > within ? inner : within); n++) {
        gather_cell(line->edge + n * line->inward, PITCH, columns, u);
        if (n > 0)
            level_to(&p->law, edge, u);
        scatter_cell(copy.edge + n, PITCH, columns, u);
    }
    fill_plain_layer(&copy, fills_all ? 1 : layer, fills_all ? layer : depth);
    double ghost[MAX_VARIABLES] = {0};
    gather_cell(ghost_at(&copy, layer), PITCH, columns, ghost);
    gather_cell(edge, 1, columns, u);
    gather_cell(ghost, 1, p->variables, u);
    level_to(&p->law, ghost, u);
    gather_cell(u, 1, p->variables, ghost);
    store_ghost(line, layer, ghost);
}

/* Where the variables are linear in the fields, only an outflow's projection would tilt a level. A
 * wall and a transmissive side repeat the fields, but not the coordinates. */
static bool needs_levelling(const ghost_line *line)
{
    const balance_law *law = &line->b->problem->law;
    const boundary_kind kind = line->plan->sides[line->axis][line->side];
    if (!law->properties.levelled || meets_shore(line))
        return false;
    if (kind == BOUNDARY_WALL || kind == BOUNDARY_TRANSMISSIVE)
        return law->properties.levelled >> law->shape.stored != 0;
    return kind == BOUNDARY_OUTFLOW || law->functions.defect || !law->functions.product;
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
                (needs_levelling(&line) ? fill_levelled_layer : fill_plain_layer)(&line, layer,
                                                                                  depth[side]);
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
