#include "solver/implicit_diffusion.h"

#include "base/memory.h"
#include "solver/diffusion_couplings.h"

#include <stdlib.h>
#include <string.h>

static const double diagonal = 1 - M_SQRT1_2;

typedef struct {
    diffusion_solver *solver;
    const problem *problem;
    coupled_state old;
    int cells, variables;
    bool is_periodic;
    double ratio;                /* dt/dx */
    double sizes[MAX_VARIABLES]; /* the unknowns are changes over these, so that pivots are fair */
    double *first, *second, *right_side;
    flux_coupling sides[2];
    double side_gains[2][MAX_VARIABLES]; /* b, in the cells at the sides */
} linear_step;

void free_diffusion_solver(diffusion_solver *d)
{
    free_banded(&d->matrix);
    free(d->vectors);
    free(d->trial);
    *d = (diffusion_solver){0};
}

static bool allocate_solver(diffusion_solver *d, const problem *p)
{
    const size_t size = problem_state_size(p);
    const int blocks = p->sides[0][0] == BOUNDARY_PERIODIC ? 3 : 2;
    if (d->trial)
        return true;
    d->vectors = allocate_doubles(3 * size);
    d->trial = allocate_doubles(problem_stored_size(p));
    if (d->vectors && d->trial && allocate_banded(&d->matrix, size, blocks * p->variables - 1))
        return true;
    free_diffusion_solver(d);
    return false;
}

/* The first of a cell's unknowns. A periodic grid is folded in two, so that its ends stay within
 * the band. */
static ptrdiff_t place_of(const linear_step *s, int cell)
{
    const int mirrored = s->cells - 1 - cell;
    return (ptrdiff_t)s->variables * (!s->is_periodic    ? cell
                                      : cell <= mirrored ? 2 * cell
                                                         : 2 * mirrored + 1);
}

static void apply(int size, real_matrix matrix, const double *v, double *product)
{
    for (int k = 0; k < size; k++) {
        product[k] = 0;
        for (int j = 0; j < size; j++)
            product[k] += matrix[k][j] * v[j];
    }
}

/* Adds to a cell's rows the part of -g Z that comes from another cell, through one face. */
static void add_block(const linear_step *s, int cell, int from, int face, real_matrix response,
                      real_matrix coupling)
{
    const double factor = (face ? diagonal : -diagonal) * s->ratio;
    const ptrdiff_t row = place_of(s, cell), column = place_of(s, from);
    for (int k = 0; k < s->variables; k++)
        for (int j = 0; j < s->variables; j++) {
            double sum = 0;
            for (int l = 0; l < s->variables; l++)
                sum += response[k][l] * coupling[l][j];
            *banded_entry(&s->solver->matrix, row + k, column + j) +=
                factor * sum * (s->sizes[j] / s->sizes[k]);
        }
}

/* Sets a cell's rows of the matrix, and of d. `faces` are the couplings that it sees. */
static void add_cell(linear_step *s, int cell, thick_cell_maps *maps, flux_coupling *faces[2],
                     const double *predicted)
{
    const int size = s->variables;
    double change[MAX_VARIABLES], slow[MAX_VARIABLES];
    for (int face = 0; face < 2; face++) {
        const bool at_side = faces[face] == &s->sides[face];
        const int other = wrap_index(cell + (face != at_side ? 1 : -1), s->cells);
        add_block(s, cell, cell, face, maps->response, faces[face]->own);
        add_block(s, cell, other, face, maps->response, faces[face]->other);
        if (at_side)
            apply(size, maps->response, faces[face]->drift, s->side_gains[face]);
    }
    for (ptrdiff_t k = 0; k < size; k++)
        change[k] = predicted[k * s->cells + cell] - s->old.state[k * s->cells + cell];
    apply(size, maps->settled, change, slow);
    for (ptrdiff_t k = 0; k < size; k++)
        s->right_side[place_of(s, cell) + k] = slow[k] / s->sizes[k];
}

static bool assemble(linear_step *s, const double *predicted)
{
    const bool is_linear = s->problem->law.properties.is_linear; /* so that all cells are alike */
    flux_coupling pairs[2][2];
    thick_cell_maps maps;
    for (int side = 0; side < 2 && !s->is_periodic; side++)
        if (!couple_side(&s->old, side, &s->sides[side]))
            return false;
    set_to_identity(&s->solver->matrix);
    if (s->is_periodic || is_linear)
        couple_neighbours(&s->old, s->cells - 1, 0, pairs[1]);
    for (int cell = 0; cell < s->cells; cell++) {
        flux_coupling *faces[2] = {&pairs[~cell & 1][1], &pairs[cell & 1][0]};
        if (cell == 0 || !is_linear) {
            double u[MAX_VARIABLES];
            read_coupled_point(&s->old, cell, u);
            s->problem->kernels->thick->map_cell(s->old.plan, u, &maps);
            couple_neighbours(&s->old, cell, (cell + 1) % s->cells, pairs[cell & 1]);
        }
        for (int side = 0; side < 2 && !s->is_periodic; side++)
            faces[side] = cell == side * (s->cells - 1) ? &s->sides[side] : faces[side];
        add_cell(s, cell, &maps, faces, predicted);
    }
    return factor_banded(&s->solver->matrix);
}

static void add_side_gains(const linear_step *s, double share, double *vector)
{
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < s->variables; k++)
            vector[place_of(s, side * (s->cells - 1)) + k] +=
                (side ? -share : share) * s->ratio * s->side_gains[side][k] / s->sizes[k];
}

/* Z k1 is k1 less its right side, over g. */
static void solve_stages(const linear_step *s)
{
    const size_t size = problem_state_size(s->problem);
    memcpy(s->second, s->right_side, size * sizeof *s->second);
    add_side_gains(s, 0.5, s->second);
    add_side_gains(s, diagonal - 0.5, s->right_side);
    memcpy(s->first, s->right_side, size * sizeof *s->first);
    solve_banded(&s->solver->matrix, s->first);
    for (size_t n = 0; n < size; n++)
        s->second[n] += (1 - diagonal) / diagonal * (s->first[n] - s->right_side[n]);
    solve_banded(&s->solver->matrix, s->second);
}

static void mix_stages(const linear_step *s, int cell, double of_first, double of_second,
                       double *change)
{
    const ptrdiff_t place = place_of(s, cell);
    for (int k = 0; k < s->variables; k++)
        change[k] =
            s->sizes[k] * (of_first * s->first[place + k] + of_second * s->second[place + k]);
}

/* Returns whether every cell's change is trusted. */
static bool make_trial(const linear_step *s, double trusted)
{
    const ptrdiff_t size = s->variables;
    double *trial = s->solver->trial;
    memcpy(trial, s->old.state, problem_stored_size(s->problem) * sizeof *trial);
    for (int cell = 0; cell < s->cells; cell++) {
        double change[MAX_VARIABLES], total = 0;
        mix_stages(s, cell, 1 - diagonal, diagonal, change);
        for (ptrdiff_t k = 0; k < size; k++) {
            trial[k * s->cells + cell] += change[k];
            total += fabs(change[k]) / s->sizes[k];
        }
        if (!(total <= trusted))
            return false;
    }
    return true;
}

/* Over both stages, Z acts on 2 g (1 - g) k1 + g^2 k2, and the parts of b cancel. */
static void book_sides(linear_step *s, double *inflow)
{
    for (int n = 0; n < 4 && !s->is_periodic; n++) {
        const int side = n / 2, depth = n % 2;
        double change[MAX_VARIABLES], flux[MAX_VARIABLES];
        mix_stages(s, side ? s->cells - 1 - depth : depth, 2 * diagonal * (1 - diagonal),
                   diagonal * diagonal, change);
        apply(s->variables, depth ? s->sides[side].other : s->sides[side].own, change, flux);
        for (int k = 0; k < s->variables; k++)
            inflow[k] += (side ? -s->ratio : s->ratio) * flux[k];
    }
}

sweep_result step_implicitly(diffusion_solver *d, sweeper *s, step_plan plan, const boundaries *b,
                             const double *state, double *next, double trusted)
{
    const problem *p = s->problem;
    const size_t size = problem_state_size(p);
    if (!allocate_solver(d, p))
        return (sweep_result){.rate = INFINITY};
    linear_step step = {.solver = d,
                        .problem = p,
                        .old = {b, &plan, state},
                        .cells = p->grid.cells[0],
                        .variables = p->variables,
                        .is_periodic = p->sides[0][0] == BOUNDARY_PERIODIC,
                        .ratio = plan.dt * plan.inverse_spacing[0],
                        .first = d->vectors,
                        .second = d->vectors + size,
                        .right_side = d->vectors + 2 * size};
    for (int k = 0; k < p->variables; k++)
        step.sizes[k] = variable_size(&p->law, k);
    plan.thick = THICK_PREDICTION;
    sweep_result result = sweep(s, &plan, b, p->scheme->advance, state, next);
    result.rate = INFINITY;
    if (!assemble(&step, next))
        return result;
    solve_stages(&step);
    if (!make_trial(&step, trusted))
        return result;
    book_sides(&step, result.booked[BOOKED_INFLOW]);
    plan.thick = THICK_SETTLING;
    const sweep_result settled = sweep(s, &plan, b, p->scheme->advance, d->trial, next);
    result.rate = settled.rate;
    result.side_failure = settled.side_failure;
    result.fallbacks += settled.fallbacks;
    return result;
}
