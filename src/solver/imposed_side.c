#include "solver/imposed_side.h"

#include "solver/bad_cells.h"

#include <stdlib.h>

/* In cells. It keeps a formula such as y > 0 true at the corner. */
static const double corner_margin = 1e-6;

static int count_faces(const imposed_side *s)
{
    return s->at.problem->grid.cells[1 - s->at.axis];
}

static size_t signals_size(const imposed_side *s)
{
    return 2 * (size_t)s->conditions.count * (size_t)count_faces(s);
}

/* The place, in cells along a side, at which the conditions of a cell's face are taken. A ghost's
 * is that of its image in a wall, and otherwise the corner, from just inside. */
static double place_of_cell(const imposed_side *s, int index)
{
    const int faces = count_faces(s);
    const boundary_kind past = s->at.problem->sides[1 - s->at.axis][index > 0];
    if (past == BOUNDARY_PERIODIC)
        return wrap_index(index, faces) + 0.5;
    const double margin = past == BOUNDARY_WALL ? 0.5 : corner_margin;
    return fmin(fmax(index + 0.5, margin), faces - margin);
}

side_face imposed_face(const imposed_side *s, int along, bool staggered, double time)
{
    const problem *p = s->at.problem;
    const grid *g = &p->grid;
    const int axis = s->at.axis, other = 1 - axis, faces = count_faces(s);
    const bool wraps = p->sides[other][0] == BOUNDARY_PERIODIC;
    side_face f = {s->at, &s->conditions, s->has_constant_modes ? &s->modes : NULL, {0}, {0}};
    staggered = staggered && g->dimensions == 2;
    /* The staggered face at a corner is the ghost's half too. */
    const bool at_corner = staggered && !wraps && (along == 0 || along == faces);
    for (int n = 0; n < 2; n++)
        f.ends[n] = grid_position(
            g, other, place_of_cell(s, along - (at_corner ? along == 0 : n * staggered)));
    f.place[axis] = s->at.side ? g->upper[axis] : g->lower[axis];
    f.place[other] = staggered && wraps ? grid_position(g, other, wrap_index(along, faces))
                                        : (f.ends[0] + f.ends[1]) / 2;
    f.place[TIME_AXIS] = time;
    return f;
}

side_face read_edge(const imposed_side *s, edge_set edges, int along, double time, double *u)
{
    const problem *p = s->at.problem;
    const side_face f = imposed_face(s, along, false, time);
    gather_cell(s->edges[edges] + (ptrdiff_t)along * p->law.shape.stored, 1, p->law.shape.stored,
                u);
    place_point(p, f.place, u, 1);
    return f;
}

static void take_edges(imposed_side *s, edge_set edges, const double *state)
{
    const problem *p = s->at.problem;
    const int axis = s->at.axis, stored = p->law.shape.stored, length = p->grid.cells[axis];
    const ptrdiff_t strides[2] = {1, p->grid.cells[0]}, size = (ptrdiff_t)grid_size(&p->grid);
    const ptrdiff_t inward = s->at.side ? -strides[axis] : strides[axis];
    for (int along = 0; along < count_faces(s); along++) {
        const double *cell = state + cell_at_side(&p->grid, axis, s->at.side, along, 0);
        double *edge = s->edges[edges] + (ptrdiff_t)along * stored, ghost[MAX_VARIABLES];
        for (int k = 0; k < stored; k++)
            edge[k] = cell[k * size] - one_sided_slope(cell + k * size, inward, length);
        read_edge(s, edges, along, 0, ghost);
        const double share = cell_defect(p, ghost).quantity ? 0 : 0.5;
        for (int k = 0; k < stored; k++)
            edge[k] = cell[k * size] + share * (ghost[k] - cell[k * size]);
    }
    s->rate_time = NAN;
}

void take_present_edges(imposed_side *s, const double *state)
{
    take_edges(s, PRESENT_EDGES, state);
}

rfv_status open_imposed_side(imposed_side *s, side_of_grid at, const side_conditions *conditions,
                             const double *initial, rfv_error *error)
{
    *s = (imposed_side){.at = at, .conditions = *conditions};
    const size_t edges_size = (size_t)count_faces(s) * (size_t)at.problem->law.shape.stored;
    const size_t signals = conditions->uses_time ? signals_size(s) : 0;
    s->edges[INITIAL_EDGES] = calloc(2 * edges_size + HELD_TIMES * signals, sizeof(double));
    if (!s->edges[INITIAL_EDGES])
        return OUT_OF_MEMORY(error);
    s->edges[PRESENT_EDGES] = s->edges[INITIAL_EDGES] + edges_size;
    for (size_t which = 0; which < HELD_TIMES; which++)
        s->signals[which] = s->edges[PRESENT_EDGES] + edges_size + which * signals;
    take_edges(s, INITIAL_EDGES, initial);
    take_edges(s, PRESENT_EDGES, initial);
    return RFV_OK;
}

void close_imposed_side(imposed_side *s)
{
    free(s->edges[INITIAL_EDGES]);
    *s = (imposed_side){0};
}

void settle_modes(imposed_side *s)
{
    const balance_law *law = &s->at.problem->law;
    double u[MAX_VARIABLES];
    read_edge(s, INITIAL_EDGES, 0, 0, u);
    s->has_constant_modes = (law->properties.is_linear ||
                             (law->properties.has_linear_flux && law->shape.unknowns == 0)) &&
                            find_crossing_modes(&s->at, u, s->conditions.count, &s->modes);
}

rfv_status read_imposed_signals(imposed_side *s, held_time which, double time, rfv_error *error)
{
    double *signal = s->signals[which];
    for (int along = 0; s->conditions.uses_time && along < count_faces(s); along++) {
        double u[MAX_VARIABLES];
        condition_values values;
        const side_face f = read_edge(s, PRESENT_EDGES, along, time, u);
        /* A table of the state is judged at the side's own state, which is not known yet. */
        if (read_conditions(&f, u, &values, error) != RFV_OK && !s->conditions.tables_read_state) {
            locate_failure(error, "on the %s side at t = %.9g", side_names[s->at.axis][s->at.side],
                           time);
            return RFV_BAD_INPUT;
        }
        for (int n = 0; n < s->conditions.count; n++) {
            *signal++ = isfinite(values.quantities[n]) ? values.quantities[n] : 0;
            *signal++ = isfinite(values.targets[n]) ? values.targets[n] : 0;
        }
    }
    return RFV_OK;
}

void list_imposed_signals(imposed_side *s, timed_signals *signals)
{
    const size_t count = s->conditions.uses_time ? 2 * (size_t)s->conditions.count : 0;
    for (size_t n = 0; n < count; n++)
        signals->list[signals->count++] = (timed_signal){s->signals, n, signals_size(s), count, 0};
}

/* In a thick cell a state on the way to the side's may be faster; see upwind/thick_jumps.h. */
static double rate_at_face(const imposed_side *s, int along, double time)
{
    const problem *p = s->at.problem;
    double edge[MAX_VARIABLES] = {0}, u[MAX_VARIABLES] = {0};
    const side_face f = read_edge(s, PRESENT_EDGES, along, time, edge);
    gather_cell(edge, 1, p->law.shape.columns, u);
    if (find_side_state(&f, u, NULL) == SIDE_FAILS)
        return 0;
    double rate = explicit_rate(p, u);
    for (int left = p->law.properties.treats_thick_cells ? LANES - 1 : 0; left > 1; left--) {
        for (int k = 0; k < p->variables; k++)
            u[k] += (edge[k] - u[k]) / left;
        rate = fmax(rate, explicit_rate(p, u));
    }
    return rate;
}

/* Finds the faces where each condition's misfit is lowest and highest. Elsewhere the side's state
 * is nearer to the interior's, whose speeds are known. */
static void find_worst_faces(const imposed_side *s, double time, int *faces)
{
    double extremes[2 * MAX_VARIABLES] = {0};
    for (int along = 0; along < count_faces(s); along++) {
        double u[MAX_VARIABLES];
        condition_values values;
        const side_face f = read_edge(s, PRESENT_EDGES, along, time, u);
        read_conditions(&f, u, &values, NULL);
        for (int n = 0; n < 2 * s->conditions.count; n++) {
            const double misfit =
                (n % 2 ? 1 : -1) * (values.quantities[n / 2] - values.targets[n / 2]);
            if (along > 0 && !(misfit > extremes[n]))
                continue;
            extremes[n] = misfit;
            faces[n] = along;
        }
    }
}

double imposed_rate(imposed_side *s, double time)
{
    const problem *p = s->at.problem;
    const bool reads_time = s->conditions.uses_time || problem_uses_time(p);
    const law_properties *known = &p->law.properties;
    if (known->treats_thick_cells ? known->is_linear : known->has_linear_flux)
        return 0;
    if (reads_time ? time == s->rate_time : !isnan(s->rate_time))
        return s->rate;
    int faces[2 * MAX_VARIABLES] = {0};
    if (count_faces(s) > 1)
        find_worst_faces(s, time, faces);
    s->rate = 0;
    for (int n = 0; n == 0 || n < 2 * s->conditions.count; n++)
        if (n == 0 || faces[n] != faces[n - 1])
            s->rate = fmax(s->rate, rate_at_face(s, faces[n], time));
    s->rate_time = time;
    return s->rate;
}
