#include "solver/diffusion_couplings.h"

#include <string.h>

static const problem *problem_of(const coupled_state *s)
{
    return s->boundaries->problem;
}

void read_coupled_point(const coupled_state *s, int cell, double *u)
{
    read_point(problem_of(s), s->state, (size_t)cell, s->plan->time + s->plan->dt / 2, u);
}

/* Gives a point the place that lies one cell past `from`, towards a side. */
static void place_beside(const coupled_state *s, const double *from, int side, double *u)
{
    const int column = problem_of(s)->law.shape.coordinates[0];
    if (column >= 0)
        u[column] = from[column] + (side ? 1 : -1) * s->plan->spacing[0];
}

static void map_between(const coupled_state *s, int lower, int upper, thick_face_maps *maps)
{
    double below[MAX_VARIABLES], above[MAX_VARIABLES];
    read_coupled_point(s, lower, below);
    read_coupled_point(s, upper, above);
    problem_of(s)->kernels->thick->map_face(s->plan, below, above, maps);
}

void couple_neighbours(const coupled_state *s, int lower, int upper, flux_coupling seen[2])
{
    const int size = problem_of(s)->variables;
    thick_face_maps maps;
    map_between(s, lower, upper, &maps);
    for (int side = 0; side < 2; side++) {
        multiply(size, maps.carried[side], maps.shift[side], seen[side].own);
        multiply(size, maps.carried[side], maps.shift[!side], seen[side].other);
    }
}

/* The ghost is the cell itself, or at a wall its image. A wall is sealed as in hancock.h. */
static void couple_ghost(const coupled_state *s, int side, flux_coupling *seen)
{
    const problem *p = problem_of(s);
    const bool is_wall = p->sides[0][side] == BOUNDARY_WALL;
    double points[2][MAX_VARIABLES] = {{0}};
    real_matrix image = {{0}};
    thick_face_maps maps;
    for (int n = 0; n < 2; n++)
        read_coupled_point(s, side * (p->grid.cells[0] - 1), points[n]);
    place_beside(s, points[!side], side, points[side]);
    for (int j = 0; j < p->variables; j++) {
        double column[MAX_VARIABLES] = {0};
        column[j] = 1;
        if (is_wall)
            p->law.functions.reflect(0, column);
        scatter_cell(&image[0][j], MAX_VARIABLES, p->variables, column);
    }
    if (is_wall)
        p->law.functions.reflect(0, points[side]);
    p->kernels->thick->map_face(s->plan, points[0], points[1], &maps);
    multiply(p->variables, maps.shift[side], image, seen->own);
    for (int k = 0; k < p->variables; k++)
        for (int j = 0; j < p->variables; j++) {
            seen->own[k][j] += maps.shift[!side][k][j];
            image[k][j] = is_wall ? ((k == j) - image[k][j]) / 2 : k == j;
        }
    multiply(p->variables, maps.carried[!side], seen->own, seen->own);
    multiply(p->variables, image, seen->own, seen->own);
}

/* The modes of the mean state, or of the edge if that diffuses faster, since too weak a coupling is
 * unstable. */
static bool find_coupling_modes(const side_face *f, const double *edge, const double *held,
                                mode_set *modes)
{
    double mean[MAX_VARIABLES];
    for (int k = 0; k < f->at.problem->law.shape.columns; k++)
        mean[k] = (edge[k] + held[k]) / 2;
    const double at_edge = crossing_time(&f->at, edge), at_mean = crossing_time(&f->at, mean);
    return at_edge < at_mean
               ? find_decaying_modes(&f->at, edge, at_edge, f->conditions->count, modes)
               : find_decaying_modes(&f->at, mean, at_mean, f->conditions->count, modes);
}

/* The side's state is Ub = Ue + R a, with g(Ub, t) = 0. This finds R (g_U R)^-1, which turns a
 * change of g into the opposite of that of Ub. */
static bool invert_conditions(const side_face *f, const double *edge, const double *held,
                              const condition_values *values, real_matrix correction)
{
    const problem *p = f->at.problem;
    const int count = f->conditions->count;
    mode_set modes;
    real_matrix slopes = {{0}}, inverse;
    if (f->constant_modes)
        modes = *f->constant_modes;
    else if (!find_coupling_modes(f, edge, held, &modes))
        return false;
    for (int n = 0; n < count * count; n++)
        for (int k = 0; k < p->variables; k++)
            slopes[n / count][n % count] +=
                values->slopes[n / count][k] * modes.vectors[n % count][k];
    if (!invert(count, slopes, (const double[MAX_VARIABLES]){0}, inverse))
        return false;
    for (int k = 0; k < p->variables; k++)
        for (int n = 0; n < count * count; n++)
            correction[k][n % count] += modes.vectors[n / count][k] * inverse[n / count][n % count];
    return true;
}

/* Ue is extrapolated from the last two cells, and its fast part follows their difference. */
static void extrapolate_edge(const coupled_state *s, int side, real_matrix by_edge,
                             flux_coupling *seen)
{
    const problem *p = problem_of(s);
    const int lower = side * (p->grid.cells[0] - 2);
    thick_face_maps maps;
    map_between(s, lower, lower + 1, &maps);
    for (int k = 0; k < p->variables; k++) {
        maps.shift[side][k][k] += 1.5;
        maps.shift[!side][k][k] -= 0.5;
    }
    multiply(p->variables, by_edge, maps.shift[side], seen->own);
    multiply(p->variables, by_edge, maps.shift[!side], seen->other);
}

static bool couple_imposed(const coupled_state *s, int side, flux_coupling *seen)
{
    const problem *p = problem_of(s);
    const double *times = s->boundaries->times;
    double edge[MAX_VARIABLES] = {0}, held[MAX_VARIABLES];
    side_face f = read_edge(&s->boundaries->imposed[side], PRESENT_EDGES, 0,
                            (times[HELD_AT_START] + times[HELD_AT_END]) / 2, edge);
    memcpy(held, edge, sizeof held);
    if (find_side_state(&f, held, NULL) != SIDE_AS_LISTED)
        return false;
    condition_values ends[2];
    for (int end = 0; end < 2; end++) {
        f.place[TIME_AXIS] = times[end ? HELD_AT_END : HELD_AT_START];
        read_conditions(&f, held, &ends[end], NULL);
    }
    real_matrix correction = {{0}}, by_edge;
    thick_cell_maps cell;
    if (!invert_conditions(&f, edge, held, &ends[1], correction))
        return false;
    inward_jacobian(&(side_of_grid){p, 0, 0}, held, by_edge);
    p->kernels->thick->map_cell(s->plan, edge, &cell);
    multiply(p->variables, cell.settled, by_edge, by_edge);
    multiply(p->variables, by_edge, correction, correction);
    for (int k = 0; k < p->variables; k++)
        for (int n = 0; n < f.conditions->count; n++) {
            seen->drift[k] -= correction[k][n] * ((ends[1].quantities[n] - ends[1].targets[n]) -
                                                  (ends[0].quantities[n] - ends[0].targets[n]));
            for (int j = 0; j < p->variables; j++)
                by_edge[k][j] -= correction[k][n] * ends[1].slopes[n][j];
        }
    extrapolate_edge(s, side, by_edge, seen);
    /* The cells' changes have no fast part, whose large entries would only add rounding error. */
    multiply(p->variables, seen->own, cell.settled, seen->own);
    multiply(p->variables, seen->other, cell.settled, seen->other);
    return true;
}

bool couple_side(const coupled_state *s, int side, flux_coupling *seen)
{
    *seen = (flux_coupling){0};
    if (problem_of(s)->sides[0][side] == BOUNDARY_IMPOSED)
        return couple_imposed(s, side, seen);
    couple_ghost(s, side, seen);
    return true;
}
