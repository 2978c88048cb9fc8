#include "analysis/exact.h"

#include "analysis/fourier.h"
#include "base/memory.h"

#include <stdlib.h>

/* Cells of the Fourier grid, in 1D and 2D: for a first try, and for data that it does not resolve,
 * such as a jump, whose Gibbs ripples must average out within each of the problem's cells. */
static const double first_try_cells[2] = {4096, 128 * 128},
                    rough_data_cells[2] = {1 << 18, 1 << 20};
/* A side counts as reached when the solution past it varies by this part of its whole range. */
static const double quiet_side = 1e-4;

/* The problem's grid, padded on its open axes so that nothing wraps around within the time. */
typedef struct {
    const problem *problem;
    grid padded;
    int offset[2]; /* of the problem's first cell */
    int reach[2];  /* how many cells a signal crosses */
} padded_domain;

static rfv_status pad_domain(const problem *p, double time, padded_domain *d, rfv_error *error)
{
    const double origin[MAX_VARIABLES] = {0};
    *d = (padded_domain){.problem = p, .padded = p->grid};
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        if (p->sides[axis][0] == BOUNDARY_PERIODIC)
            continue;
        if (problem_has_wall(p, axis))
            return FAIL(error, RFV_UNAVAILABLE, "there is no exact solution with walls");
        const double spacing = grid_spacing(&p->grid, axis);
        const double reach = ceil(wave_speed(&p->law, axis, origin) * time / spacing) + 1;
        /* The padding's far ends meet in a jump, whose waves must stay clear of the domain's own.
         */
        const double pad = 2 * reach + 8 + p->grid.cells[axis] / 8.0;
        if ((p->grid.cells[axis] + 2 * pad) * d->padded.cells[1 - axis] > MAX_CELLS / 8.0)
            return FAIL(error, RFV_UNAVAILABLE,
                        "an exact solution with open sides would need too large a grid at t = %g",
                        time);
        d->reach[axis] = (int)reach;
        d->offset[axis] = (int)pad;
        d->padded.cells[axis] = fourier_size(p->grid.cells[axis] + 2 * d->offset[axis]);
        d->padded.upper[axis] = p->grid.lower[axis] + spacing * d->padded.cells[axis];
    }
    return RFV_OK;
}

static ptrdiff_t clamp(ptrdiff_t index, ptrdiff_t count)
{
    return index < 0 ? 0 : index < count ? index : count - 1;
}

static rfv_status sample_padded(const padded_domain *d, const initial_data *data, int factor,
                                double *out, rfv_error *error)
{
    const grid inner = grid_refined(&d->problem->grid, factor),
               outer = grid_refined(&d->padded, factor);
    if (grid_size(&inner) == grid_size(&outer))
        return data->sample(data->context, &inner, out, error);
    double *values = allocate_doubles(grid_size(&inner) * (size_t)d->problem->variables);
    const rfv_status status =
        values ? data->sample(data->context, &inner, values, error) : OUT_OF_MEMORY(error);
    for (ptrdiff_t k = 0; k < d->problem->variables && status == RFV_OK; k++)
        for (ptrdiff_t j = 0; j < outer.cells[1]; j++) {
            const ptrdiff_t row =
                k * inner.cells[1] + clamp(j - (ptrdiff_t)d->offset[1] * factor, inner.cells[1]);
            for (ptrdiff_t i = 0; i < outer.cells[0]; i++)
                *out++ = values[row * inner.cells[0] +
                                clamp(i - (ptrdiff_t)d->offset[0] * factor, inner.cells[0])];
        }
    free(values);
    return status;
}

/* Picks the middle one of each block of fine cells; `factor` is odd. */
static void pick_centres(const grid *g, int factor, int planes, const double *fine, double *coarse)
{
    const ptrdiff_t up = g->dimensions == 2 ? factor : 1, width = g->cells[0];
    for (ptrdiff_t row = 0; row < (ptrdiff_t)planes * g->cells[1]; row++)
        for (ptrdiff_t i = 0; i < width; i++)
            *coarse++ = fine[((row * up + up / 2) * width + i) * factor + factor / 2];
}

/* The solution on the padded grid, from Fourier data `factor` times finer. */
static rfv_status solve_padded(const padded_domain *d, const initial_data *data, double time,
                               int factor, double *out, bool *resolved, rfv_error *error)
{
    const problem *p = d->problem;
    const grid fine = grid_refined(&d->padded, factor);
    const size_t size = grid_size(&fine) * (size_t)p->variables;
    TRY(check_memory(5.0 * (double)size * sizeof(double), error));
    double *values = allocate_doubles(size);
    rfv_status status =
        values ? sample_padded(d, data, factor, values, error) : OUT_OF_MEMORY(error);
    if (status == RFV_OK)
        status = fourier_evolve(p, &fine, time, values, resolved, error);
    if (status == RFV_OK)
        (data->point_values ? pick_centres : grid_coarsen)(&d->padded, factor, p->variables, values,
                                                           out);
    free(values);
    return status;
}

static int refinement(const padded_domain *d, const initial_data *data, const double *cells)
{
    if (!data->refinable)
        return 1;
    const int factor = grid_refinement_within(&d->padded, cells[d->padded.dimensions == 2]);
    return data->point_values ? factor | 1 : factor;
}

/* Copies one plane out of the padded solution, and tells whether it varies past an open side. */
static bool crop_plane(const padded_domain *d, const double *padded, double *plane)
{
    const grid *g = &d->problem->grid;
    const ptrdiff_t width = d->padded.cells[0];
    const double *inner = padded + d->offset[1] * width + d->offset[0];
    double lowest = INFINITY, highest = -INFINITY, variation = 0;
    for (ptrdiff_t j = -d->reach[1]; j < g->cells[1] + d->reach[1]; j++)
        for (ptrdiff_t i = -d->reach[0]; i < g->cells[0] + d->reach[0]; i++) {
            const ptrdiff_t near_i = clamp(i, g->cells[0]), near_j = clamp(j, g->cells[1]);
            const double value = inner[j * width + i];
            lowest = fmin(lowest, value);
            highest = fmax(highest, value);
            variation = fmax(variation, fabs(value - inner[near_j * width + near_i]));
            if (i == near_i && j == near_j)
                plane[j * g->cells[0] + i] = value;
        }
    return variation > quiet_side * (highest - lowest) + 1e-13 * fmax(fabs(lowest), fabs(highest));
}

rfv_status check_solvable(const problem *p, rfv_error *error)
{
    if (!p->law.properties.is_linear)
        return FAIL(error, RFV_UNAVAILABLE,
                    "%s is not linear, so its exact solution has to be given, in [exact]",
                    p->law.name);
    if (problem_has_side(p, BOUNDARY_IMPOSED))
        return FAIL(error, RFV_UNAVAILABLE,
                    "with an imposed side the exact solution has to be given, in [exact]");
    /* Q would not leave a fixed side's state alone. */
    const bool holds_a_side = problem_has_side(p, BOUNDARY_FIXED);
    if (p->law.functions.source && (!p->law.properties.has_linear_source || holds_a_side))
        return FAIL(error, RFV_UNAVAILABLE,
                    "%s has a non-stiff source, so its exact solution has to be given, in [exact]",
                    p->law.name);
    return RFV_OK;
}

rfv_status exact_solution(const problem *p, const initial_data *data, double time, double *state,
                          bool *reaches_side, rfv_error *error)
{
    TRY(check_solvable(p, error));
    padded_domain d;
    TRY(pad_domain(p, time, &d, error));
    double *padded = allocate_doubles(grid_size(&d.padded) * (size_t)p->variables);
    if (!padded)
        return OUT_OF_MEMORY(error);
    const int first = refinement(&d, data, first_try_cells),
              finest = refinement(&d, data, rough_data_cells);
    bool resolved = false;
    rfv_status status =
        first < finest ? solve_padded(&d, data, time, first, padded, &resolved, error) : RFV_OK;
    if (status == RFV_OK && !resolved)
        status = solve_padded(&d, data, time, finest, padded, NULL, error);
    *reaches_side = false;
    for (size_t k = 0; k < (size_t)p->variables && status == RFV_OK; k++)
        *reaches_side |=
            crop_plane(&d, padded + k * grid_size(&d.padded), state + k * grid_size(&p->grid));
    free(padded);
    for (size_t at = 0; status == RFV_OK && at < problem_state_size(p); at++)
        if (!isfinite(state[at]))
            return FAIL(error, RFV_UNAVAILABLE,
                        "the exact solution overflows by t = %g: the model itself grows", time);
    return status;
}
