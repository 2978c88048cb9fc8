#include "analysis/family_limit.h"

#include "solver/family_cells.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NEWTON_STEPS = 100, DIFFERENCED = PROGRAM_WIDTH / 2 };
/* Central differences over the first share of a column leave about the second of a result. */
static const double difference_step = 1e-5, noise = 1e-7;

/* The Jacobian, bordered as in kernels/family/passes.h, so that it is regular. */
typedef struct {
    const problem *problem;
    const family_law *law;
    int planes, slow, size;
    const double *weights[MAX_ORDER];
    double sizes[MAX_VARIABLES];      /* of each column over the grid; 1 if it is 0 everywhere */
    double *state, *matrix, *vectors; /* the last two by columns */
    lapack_int *pivots;
} bordered_system;

static double size_of_column(const bordered_system *b, int column)
{
    const int first = b->law->first[column];
    return fmax(b->sizes[column],
                largest_entry(b->state + first, b->law->first[column + 1] - first));
}

static double dot(const bordered_system *b, const double *a, const double *c)
{
    double sum = 0;
    for (int plane = 0; plane < b->planes; plane++)
        sum += a[plane] * c[plane];
    return sum;
}

static double *column_at(const bordered_system *b, double *columns, int index)
{
    return columns + (ptrdiff_t)index * b->size;
}

static void load_state(const bordered_system *b)
{
    for (int plane = 0; plane < b->law->plan.stored; plane++)
        for (int i = 0; i < PROGRAM_WIDTH; i++)
            set_input(b->law->rates, plane, i, b->state[plane]);
}

/* The stiff source of a plane in a lane, with the plane's own value in it. */
static double source_at(const bordered_system *b, int plane, int lane, double own)
{
    return rate_of(b->law, RATE_OF_GAIN, plane)[lane] -
           rate_of(b->law, RATE_OF_LOSS, plane)[lane] * own;
}

static void fill_jacobian(const bordered_system *b)
{
    for (int first = 0; first < b->planes; first += DIFFERENCED) {
        const int count = b->planes - first < DIFFERENCED ? b->planes - first : DIFFERENCED;
        double steps[DIFFERENCED];
        load_state(b);
        for (int n = 0; n < count; n++) {
            steps[n] = difference_step * size_of_column(b, column_of_plane(b->law, first + n));
            set_input(b->law->rates, first + n, 2 * n, b->state[first + n] + steps[n]);
            set_input(b->law->rates, first + n, 2 * n + 1, b->state[first + n] - steps[n]);
        }
        run_program(&b->law->rates->program, 2 * count);
        for (int n = 0; n < count; n++)
            for (int plane = 0; plane < b->planes; plane++) {
                const double own = plane == first + n ? steps[n] : 0;
                column_at(b, b->matrix, first + n)[plane] =
                    (source_at(b, plane, 2 * n, b->state[plane] + own) -
                     source_at(b, plane, 2 * n + 1, b->state[plane] - own)) /
                    (2 * steps[n]);
            }
    }
}

/* Factors the matrix at the state, and leaves minus the source in the first vector. */
static bool linearise_source(const bordered_system *b)
{
    memset(b->matrix, 0, (size_t)b->size * (size_t)b->size * sizeof *b->matrix);
    memset(b->vectors, 0, (size_t)b->size * sizeof *b->vectors);
    fill_jacobian(b);
    load_state(b);
    run_program(&b->law->rates->program, 1);
    for (int plane = 0; plane < b->planes; plane++) {
        const double gain = fabs(*rate_of(b->law, RATE_OF_GAIN, plane)),
                     shape = b->law->is_algebraic || gain == 0 ? 1 : gain;
        b->vectors[plane] = -source_at(b, plane, 0, b->state[plane]);
        for (int n = 0; n < b->slow; n++) {
            column_at(b, b->matrix, b->planes + n)[plane] = shape * b->weights[n][plane];
            column_at(b, b->matrix, plane)[b->planes + n] = b->weights[n][plane];
        }
    }
    return LAPACKE_dgetrf(LAPACK_COL_MAJOR, b->size, b->size, b->matrix, b->size, b->pivots) == 0;
}

static bool solve_bordered(const bordered_system *b, double *vectors, int count)
{
    return LAPACKE_dgetrs(LAPACK_COL_MAJOR, 'N', b->size, count, b->matrix, b->size, b->pivots,
                          vectors, b->size) == 0;
}

static bool find_equilibrium(const bordered_system *b)
{
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        if (!linearise_source(b) || !solve_bordered(b, b->vectors, 1))
            return false;
        double change = 0;
        for (int plane = 0; plane < b->planes; plane++)
            change += fabs(b->vectors[plane]) / size_of_column(b, column_of_plane(b->law, plane));
        for (int plane = 0; plane < b->planes; plane++)
            b->state[plane] += b->vectors[plane];
        if (!(change > noise))
            return change <= noise;
    }
    return false;
}

/* out = the flux Jacobian times a change. */
static void carry(const bordered_system *b, int axis, const double *change, double *out)
{
    const balance_law *law = &b->problem->law;
    const int *lines = b->law->plan.lines[0];
    double u[MAX_VARIABLES] = {0}, d[MAX_VARIABLES] = {0}, df[MAX_VARIABLES] = {0};
    for (int plane = 0; plane < b->planes; plane++)
        out[plane] = b->law->plan.speeds[axis][plane] * change[plane];
    for (int k = 0; k < b->problem->variables; k++) {
        u[k] = b->state[lines[k]];
        d[k] = change[lines[k]];
    }
    law->functions.flux_derivative(law->constants.parameters, axis, u, d, df);
    for (int k = 0; k < b->problem->variables; k++)
        out[lines[k]] += df[k];
}

/* Entry (m, n) is slow quantity m of the flux of vector n; 0 where that is noise. */
static void project_fluxes(const bordered_system *b, int axis, double *vectors, double *scratch,
                           double factor, real_matrix out)
{
    for (int n = 0; n < b->slow; n++) {
        carry(b, axis, column_at(b, vectors, n), scratch);
        for (int m = 0; m < b->slow; m++) {
            double size = 0;
            for (int plane = 0; plane < b->planes; plane++)
                size += fabs(b->weights[m][plane] * b->law->plan.speeds[axis][plane] *
                             column_at(b, b->vectors, n)[plane]);
            const double entry = dot(b, b->weights[m], scratch),
                         unit = vectors == b->vectors ? 1 : b->law->plan.fastest[axis];
            const double rounding =
                1e-15 * largest_entry(b->weights[m], b->planes) * largest_entry(scratch, b->planes);
            out[m][n] = fabs(entry) > fmax(noise * size * unit, rounding) ? factor * entry : 0;
        }
    }
}

/* A long wave exp(i k (x - s t)) has s = speed - i k diffusion. */
static void find_waves(int size, real_matrix jacobian, real_matrix diffusion, double fastest,
                       double *speeds, double *diffusions)
{
    complex_matrix whole;
    double complex roots[MAX_ORDER] = {0};
    real_matrix copy;
    memcpy(copy, diffusion, sizeof copy);
    const double largest = bound_spectrum(size, copy).radius,
                 wavenumber = 1e-5 * size_or_one(fastest) / size_or_one(largest);
    for (int m = 0; m < size; m++)
        for (int n = 0; n < size; n++)
            whole[m][n] = jacobian[m][n] - I * wavenumber * diffusion[m][n];
    eigenvalues(size, whole, roots);
    sort_by_real_part(size, roots);
    for (int n = 0; n < size; n++) {
        speeds[n] = fabs(creal(roots[n])) > noise * fastest ? creal(roots[n]) : 0;
        diffusions[n] = -cimag(roots[n]) / wavenumber;
        diffusions[n] = fabs(diffusions[n]) > 100 * noise * largest ? diffusions[n] : 0;
    }
}

static bool expand_limit(const bordered_system *b, family_limit *limit)
{
    const int axes = b->problem->grid.dimensions;
    double *tangents = b->vectors, *corrections = column_at(b, b->vectors, b->slow),
           *scratch = column_at(b, b->vectors, 2 * b->slow);
    memset(tangents, 0, (size_t)b->slow * (size_t)b->size * sizeof *tangents);
    for (int n = 0; n < b->slow; n++)
        column_at(b, tangents, n)[b->planes + n] = 1;
    bool is_solved = solve_bordered(b, tangents, b->slow);
    for (int along = 0; along < axes && along < 2 && is_solved; along++) {
        real_matrix jacobian;
        project_fluxes(b, along, tangents, scratch, 1, jacobian);
        for (int n = 0; n < b->slow; n++) {
            double *right = column_at(b, corrections, n);
            memset(right, 0, (size_t)b->size * sizeof *right);
            carry(b, along, column_at(b, tangents, n), right);
            for (int m = 0; m < b->slow; m++)
                for (int plane = 0; plane < b->planes; plane++)
                    right[plane] -= column_at(b, tangents, m)[plane] * jacobian[m][n];
        }
        is_solved = solve_bordered(b, corrections, b->slow);
        for (int axis = 0; axis < axes && axis < 2; axis++)
            project_fluxes(b, axis, corrections, scratch, -1, limit->diffusion[axis][along]);
        find_waves(b->slow, jacobian, limit->diffusion[along][along], b->law->plan.fastest[along],
                   limit->speeds[along], limit->wave_diffusions[along]);
    }
    return is_solved;
}

static void list_slow(bordered_system *b, const family_findings *found, family_limit *limit)
{
    const family_law *f = b->law;
    for (int n = 0; n < f->invariants.count + f->moments.count && b->slow < MAX_ORDER; n++) {
        const int moment = n - f->invariants.count;
        const moment_list *list = moment < 0 ? &f->invariants : &f->moments;
        if (moment >= 0 && !nearly_stays(f, found, moment))
            continue;
        limit->names[b->slow] = list->names[moment < 0 ? n : moment];
        b->weights[b->slow++] = weights_of(f, list, moment < 0 ? n : moment);
    }
    limit->count = b->slow;
    b->size = b->planes + b->slow;
}

static void take_mean(bordered_system *b, const double *state, double time)
{
    const grid *g = &b->problem->grid;
    const size_t cells = grid_size(g);
    for (int plane = 0; plane < b->law->plan.stored; plane++)
        for (size_t cell = 0; cell < cells; cell++)
            b->state[plane] += state[(size_t)plane * cells + cell] / (double)cells;
    for (int k = 0; k < b->problem->variables; k++) {
        const size_t first = (size_t)b->law->first[k] * cells;
        for (size_t at = first; at < (size_t)b->law->first[k + 1] * cells; at++)
            b->sizes[k] = fmax(b->sizes[k], fabs(state[at]));
        b->sizes[k] = size_or_one(b->sizes[k]);
    }
    for (int i = 0; i < PROGRAM_WIDTH; i++)
        place_family_cell(
            b->problem, b->law->rates, i,
            (double[]){(g->lower[0] + g->upper[0]) / 2, (g->lower[1] + g->upper[1]) / 2, time});
}

bool find_family_limit(const problem *p, const double *state, double time,
                       const family_findings *found, family_limit *limit)
{
    bordered_system b = {p, p->families, .planes = p->families->plan.variables};
    *limit = (family_limit){0};
    list_slow(&b, found, limit);
    if (b.slow == 0 || !b.law->is_stiff)
        return true;
    const size_t size = (size_t)b.size;
    b.state = calloc((size_t)b.law->plan.stored, sizeof *b.state);
    b.matrix = calloc(size * size, sizeof *b.matrix);
    b.vectors = calloc((2 * (size_t)b.slow + 1) * size, sizeof *b.vectors);
    b.pivots = calloc(size, sizeof *b.pivots);
    const bool has_memory = b.state && b.matrix && b.vectors && b.pivots;
    if (has_memory) {
        take_mean(&b, state, time);
        limit->exists = find_equilibrium(&b) && expand_limit(&b, limit);
        for (int n = 0; n < b.slow; n++) {
            double terms = 0;
            for (int plane = 0; plane < b.planes; plane++)
                terms += fabs(b.weights[n][plane] * b.state[plane]);
            const double value = dot(&b, b.weights[n], b.state);
            limit->values[n] = fabs(value) > 1e-12 * terms ? value : 0;
        }
    }
    free(b.state);
    free(b.matrix);
    free(b.vectors);
    free(b.pivots);
    return has_memory;
}
