#include "solver/problem.h"

const char *const limiter_names[LIMITER_COUNT] = {[LIMITER_MINMOD] = "minmod",
                                                  [LIMITER_MC] = "mc",
                                                  [LIMITER_UNO] = "uno",
                                                  [LIMITER_NONE] = "none",
                                                  [LIMITER_MC_SMOOTH] = "mc-smooth",
                                                  [LIMITER_SUPERBEE] = "superbee",
                                                  [LIMITER_SHARP] = "sharp"};

const char *const boundary_names[BOUNDARY_COUNT] = {
    [BOUNDARY_PERIODIC] = "periodic", [BOUNDARY_TRANSMISSIVE] = "transmissive",
    [BOUNDARY_WALL] = "wall",         [BOUNDARY_FIXED] = "fixed",
    [BOUNDARY_OUTFLOW] = "outflow",   [BOUNDARY_IMPOSED] = "imposed"};

const char *const side_names[2][2] = {{"left", "right"}, {"bottom", "top"}};

/* Returns whether the explicit part is of third order on linear problems. If it is not, it
 * amplifies the waves that WENO hardly damps, and needs a lower CFL number. */
static bool has_cubic_term(const imex_tableau *t)
{
    double sum = 0;
    for (int i = 0; i < t->stages; i++)
        for (int j = 0; j < i; j++)
            for (int k = 0; k < j; k++)
                sum += t->explicit_rows[t->stages][i] * t->explicit_rows[i][j] *
                       t->explicit_rows[j][k];
    return fabs(sum - 1. / 6) < 1e-8;
}

bool problem_is_plain(const problem *p)
{
    const rfv_law_functions *f = &p->law.functions;
    return !p->families && p->law.shape.columns == p->variables && !f->source && !f->product &&
           !f->primitives && !problem_has_side(p, BOUNDARY_IMPOSED);
}

/* Splitting would upset a balance between the axes and a source, a product or a field. What a fixed
 * or an imposed side holds is not the state between the two sweeps, which would cost an order. */
bool problem_may_split(const problem *p)
{
    return p->law.shape.dimensions == 2 && p->law.shape.unknowns == 0 && problem_is_plain(p) &&
           !problem_has_side(p, BOUNDARY_FIXED);
}

bool problem_splits(const problem *p)
{
    return p->scheme->takes_one_axis && p->cfl > p->scheme->info.cfl_limit[1] &&
           problem_may_split(p);
}

double problem_cfl_limit(const problem *p)
{
    const double limit = p->scheme->info.cfl_limit[problem_splits(p) ? 0 : p->grid.dimensions - 1];
    return p->tableau_name && !has_cubic_term(&p->tableau) ? fmin(limit, 0.5) : limit;
}

double problem_time_reach(const problem *p)
{
    double reach = 1 + p->scheme->overshoot;
    for (int i = 0; p->tableau_name && i < p->tableau.stages; i++) {
        double explicit_sum = 0, implicit_sum = 0;
        for (int j = 0; j <= i; j++) {
            explicit_sum += p->tableau.explicit_rows[i][j];
            implicit_sum += p->tableau.implicit_rows[i][j];
        }
        reach = fmax(reach, fmax(explicit_sum, implicit_sum));
    }
    return reach > 1 + 1e-9 ? reach : 1; /* the coefficients are rounded */
}

bool problem_uses_time(const problem *p)
{
    return p->law.shape.coordinates[TIME_AXIS] >= 0;
}

int first_plane(const problem *p, int column)
{
    return p->families ? p->families->first[column] : column;
}

subscripts subscripts_of(const problem *p, int column)
{
    return p->families ? p->families->columns[column] : (subscripts){0};
}

int members_of(const problem *p, subscripts of)
{
    return p->families ? count_members(&p->families->indices, of) : 1;
}

member_name name_plane(const problem *p, int plane)
{
    const family_law *f = p->families;
    const int column = f ? column_of_plane(f, plane) : plane;
    return name_member(f ? &f->indices : NULL, p->law.column_names[column],
                       subscripts_of(p, column), plane - first_plane(p, column));
}

size_t problem_state_size(const problem *p)
{
    return grid_size(&p->grid) * (size_t)first_plane(p, p->variables);
}

bool problem_has_wall(const problem *p, int axis)
{
    return p->sides[axis][0] == BOUNDARY_WALL || p->sides[axis][1] == BOUNDARY_WALL;
}

bool problem_has_side(const problem *p, boundary_kind kind)
{
    return p->sides[0][0] == kind || p->sides[0][1] == kind || p->sides[1][0] == kind ||
           p->sides[1][1] == kind;
}

bool problem_has_open_side(const problem *p)
{
    return p->sides[0][0] != BOUNDARY_PERIODIC || p->sides[1][0] != BOUNDARY_PERIODIC;
}

size_t problem_stored_size(const problem *p)
{
    return grid_size(&p->grid) * (size_t)first_plane(p, p->law.shape.stored);
}

int problem_field_count(const problem *p)
{
    return problem_named_columns(p) - p->variables;
}

int problem_named_columns(const problem *p)
{
    return p->law.shape.stored - p->law.averaged_parts;
}

thick_speeds problem_speeds(const problem *p, int axis, const double *u)
{
    if (!p->law.properties.treats_thick_cells) {
        const double speed = wave_speed(&p->law, axis, u);
        return (thick_speeds){speed, speed};
    }
    const step_plan plan = {.law = &p->law.constants,
                            .spacing = {grid_spacing(&p->grid, 0), grid_spacing(&p->grid, 1)}};
    return p->kernels->thick->speeds(&plan, axis, u);
}

double rate_of_speeds(const grid *g, const double *speeds)
{
    double rate = 0;
    for (int axis = 0; axis < g->dimensions; axis++) {
        const double along = speeds[axis] * (1 / grid_spacing(g, axis));
        if (isnan(along))
            return along;
        rate = fmax(rate, along);
    }
    return rate;
}

double explicit_rate(const problem *p, const double *u)
{
    double speeds[2] = {0};
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        speeds[axis] = problem_speeds(p, axis, u).step;
    return rate_of_speeds(&p->grid, speeds);
}

void place_point(const problem *p, const double *coordinates, double *u, ptrdiff_t stride)
{
    for (int axis = 0; axis <= TIME_AXIS; axis++)
        if (p->law.shape.coordinates[axis] >= 0)
            u[p->law.shape.coordinates[axis] * stride] = coordinates[axis];
}

void read_point(const problem *p, const double *planes, size_t cell, double time, double *u)
{
    const grid *g = &p->grid;
    gather_cell(planes + cell, (ptrdiff_t)grid_size(g), p->law.shape.stored, u);
    place_point(p, (double[]){grid_centre(g, 0, cell), grid_centre(g, 1, cell), time}, u, 1);
}

void relax_point(const problem *p, const law_constants *law, double dt, double *u)
{
    double row[MAX_VARIABLES * PITCH];
    for (int lane = 0; lane < LANES; lane++)
        scatter_cell(row + lane, PITCH, p->law.shape.columns, u);
    p->kernels->relax(law, dt, row, 1);
    gather_cell(row, PITCH, p->variables, u);
}
