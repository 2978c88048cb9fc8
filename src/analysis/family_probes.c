#include "analysis/family_probes.h"

#include "solver/family_cells.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

enum { POWER_STEPS = 8 };
/* The shares by which a state is changed: for a derivative, and to see how a moment responds. */
static const double small_change = 1e-6, probing_change = 1e-3;
/* A moment is slow below this response. A quadrature of a Maxwellian may lose up to as much of a
 * moment that should stay; a rational source does so only through weights that were rounded. */
static const double slow_response = 0.1, rounded_response = 1e-5;

/* Some cells' variables, and their sources; each has a line for every plane. */
typedef struct {
    program_line *state, *stiff, *explicit;
} sample_lines;

typedef double moment_matrix[MAX_MOMENTS][MAX_MOMENTS];

typedef struct {
    const problem *problem;
    const family_law *law;
    int planes;
    size_t cells[PROGRAM_WIDTH];
    sample_lines own, other;
    program_line *shapes;
    moment_matrix *duals; /* for each lane */
    family_findings *found;
} probe;

static void evaluate(const probe *b, sample_lines at)
{
    slot_program *rates = b->law->rates;
    for (int plane = 0; plane < b->planes; plane++)
        if (rates->lines[plane])
            memcpy(rates->lines[plane], at.state[plane], sizeof *at.state);
    run_program(&rates->program, PROGRAM_WIDTH);
    for (int plane = 0; plane < b->planes; plane++) {
        const double *gain = rate_of(b->law, RATE_OF_GAIN, plane),
                     *loss = rate_of(b->law, RATE_OF_LOSS, plane);
        for (int i = 0; i < PROGRAM_WIDTH; i++)
            at.stiff[plane][i] = gain[i] - loss[i] * at.state[plane][i];
        memcpy(at.explicit[plane], rate_of(b->law, RATE_OF_Q, plane), sizeof *at.explicit);
    }
}

/* Takes the rates as `evaluate` has left them. */
static void find_leaks(const probe *b)
{
    for (int n = 0; n < b->law->moments.count; n++) {
        const double *weights = weights_of(b->law, &b->law->moments, n);
        program_line source = {0}, terms = {0}, size = {0};
        for (int plane = 0; plane < b->planes; plane++) {
            const double *gain = rate_of(b->law, RATE_OF_GAIN, plane);
            for (int i = 0; i < PROGRAM_WIDTH && weights[plane] != 0; i++) {
                const double stiff = b->own.stiff[plane][i];
                source[i] += weights[plane] * stiff;
                terms[i] += fabs(weights[plane]) * (fabs(gain[i]) + fabs(gain[i] - stiff)) / 2;
                size[i] += fabs(weights[plane] * b->own.state[plane][i]);
            }
        }
        moment_leak *leak = &b->found->leaks[n];
        for (int i = 0; i < PROGRAM_WIDTH; i++) {
            leak->cell = fabs(source[i]) / terms[i] > leak->share ? b->cells[i] : leak->cell;
            leak->share = fmax(leak->share, fabs(source[i]) / terms[i]);
            leak->rate = fmax(leak->rate, size[i] > 0 ? fabs(source[i]) / size[i] : 0);
        }
    }
}

static void find_undefined(const probe *b)
{
    for (int plane = 0; plane < b->planes; plane++)
        for (int i = 0; i < PROGRAM_WIDTH; i++)
            if (!isfinite(b->own.stiff[plane][i] + b->own.explicit[plane][i])) {
                b->found->undefined_plane = plane;
                b->found->undefined_cell = b->cells[i];
            }
}

static void find_thickness(const probe *b)
{
    const problem *p = b->problem;
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        program_line losses = {0}, speeds = {0};
        for (int plane = 0; plane < b->planes; plane++) {
            const double speed = fabs(b->law->plan.speeds[axis][plane]),
                         *loss = rate_of(b->law, RATE_OF_LOSS, plane);
            for (int i = 0; i < PROGRAM_WIDTH && speed > 0; i++) {
                losses[i] += fabs(b->own.state[plane][i]) * loss[i];
                speeds[i] += fabs(b->own.state[plane][i]) * speed;
            }
        }
        for (int i = 0; i < PROGRAM_WIDTH; i++) {
            const double width =
                losses[i] * grid_spacing(&p->grid, axis) / (speeds[i] * b->law->time);
            b->found->thickest = width > b->found->thickness ? b->cells[i] : b->found->thickest;
            b->found->thickness = fmax(b->found->thickness, width);
        }
    }
}

/* Gives a column that is 0 in a cell some content, so that the source can be seen to act on it.
 * Returns whether there was one. */
static bool fill_voids(const probe *b)
{
    bool has_filled = false;
    for (int k = 0; k < b->problem->variables; k++) {
        program_line sizes = {0};
        double largest = 0;
        for (int plane = b->law->first[k]; plane < b->law->first[k + 1]; plane++)
            for (int i = 0; i < PROGRAM_WIDTH; i++)
                largest = fmax(largest, sizes[i] = fmax(sizes[i], fabs(b->own.state[plane][i])));
        for (int plane = b->law->first[k]; plane < b->law->first[k + 1]; plane++)
            for (int i = 0; i < PROGRAM_WIDTH && b->law->columns[k].rank > 0; i++)
                if (sizes[i] == 0) {
                    b->own.state[plane][i] = size_or_one(largest);
                    has_filled = true;
                }
    }
    return has_filled;
}

/* How much each plane may be changed: as much as it holds, but never nothing. */
static void find_shapes(const probe *b)
{
    for (int k = 0; k < b->problem->variables; k++)
        for (int i = 0; i < PROGRAM_WIDTH; i++) {
            double largest = 0;
            for (int plane = b->law->first[k]; plane < b->law->first[k + 1]; plane++)
                largest = fmax(largest, fabs(b->own.state[plane][i]));
            for (int plane = b->law->first[k]; plane < b->law->first[k + 1]; plane++)
                b->shapes[plane][i] = fabs(b->own.state[plane][i]) + 1e-9 * size_or_one(largest);
        }
}

/* Row n gets the multiples of the moments' weights that, times the shape, change moment n by a
 * small share and leave all others as they are. */
static void find_duals(const probe *b, int lane, moment_matrix duals)
{
    const moment_list *moments = &b->law->moments;
    moment_matrix gram = {{0}};
    double contents[MAX_MOMENTS] = {0};
    memset(duals, 0, sizeof gram);
    for (int n = 0; n < moments->count; n++) {
        const double *own = weights_of(b->law, moments, n);
        duals[n][n] = 1;
        for (int plane = 0; plane < b->planes; plane++)
            contents[n] += own[plane] != 0 ? b->shapes[plane][lane] : 0;
        for (int m = 0; m <= n; m++) {
            const double *other = weights_of(b->law, moments, m);
            for (int plane = 0; plane < b->planes; plane++)
                gram[n][m] += b->shapes[plane][lane] * own[plane] * other[plane];
        }
    }
    const bool is_solved = LAPACKE_dposv(LAPACK_COL_MAJOR, 'U', moments->count, moments->count,
                                         *gram, MAX_MOMENTS, *duals, MAX_MOMENTS) == 0;
    for (int n = 0; n < moments->count; n++) {
        const double scale = is_solved ? probing_change * sqrt(contents[n] / duals[n][n]) : 0;
        for (int m = 0; m < moments->count; m++)
            duals[n][m] = is_solved ? scale * duals[n][m] : 0;
    }
}

/* Adds how much a moment's source differs in the other state, and gives how much its loss does. */
static double compare_sources(const probe *b, const double *weights, double *undone)
{
    double changed = 0;
    for (int i = 0; i < PROGRAM_WIDTH; i++) {
        double source = 0, loss = 0;
        for (int plane = 0; plane < b->planes; plane++) {
            source += weights[plane] * (b->other.stiff[plane][i] - b->own.stiff[plane][i]);
            loss += weights[plane] * rate_of(b->law, RATE_OF_LOSS, plane)[i] *
                    (b->other.state[plane][i] - b->own.state[plane][i]);
        }
        *undone += isfinite(source) ? fabs(source) : 0;
        changed += isfinite(source) ? fabs(loss) : 0;
    }
    return changed;
}

/* Each moment is changed alone. Otherwise one that relaxes, such as the heat flux of a fast gas,
 * would seem to stay, since it is mostly made of those that do. */
static void find_responses(const probe *b)
{
    const moment_list *moments = &b->law->moments;
    double undone[MAX_MOMENTS] = {0}, changed[MAX_MOMENTS] = {0};
    find_shapes(b);
    for (int i = 0; i < PROGRAM_WIDTH && moments->count > 0; i++)
        find_duals(b, i, b->duals[i]);
    for (int n = 0; n < moments->count; n++) {
        memcpy(b->other.state, b->own.state, (size_t)b->planes * sizeof *b->own.state);
        for (int m = 0; m < moments->count; m++) {
            const double *weights = weights_of(b->law, moments, m);
            for (int plane = 0; plane < b->planes; plane++)
                for (int i = 0; i < PROGRAM_WIDTH; i++)
                    b->other.state[plane][i] +=
                        b->shapes[plane][i] * weights[plane] * b->duals[i][n][m];
        }
        evaluate(b, b->other);
        for (int m = 0; m < moments->count; m++) {
            const double loss = compare_sources(b, weights_of(b->law, moments, m), &undone[m]);
            changed[m] = m == n ? loss : changed[m];
        }
    }
    for (int n = 0; n < moments->count; n++)
        b->found->responses[n] =
            fmax(b->found->responses[n], changed[n] > 0 ? undone[n] / changed[n] : 1);
}

/* Takes the rates as `evaluate` has left them. */
static void find_drift(const probe *b, const double *weights)
{
    for (int axis = 0; axis < b->problem->grid.dimensions; axis++) {
        program_line net = {0}, gross = {0};
        for (int plane = 0; plane < b->planes; plane++) {
            const double factor = weights[plane] * b->law->plan.speeds[axis][plane],
                         *gain = rate_of(b->law, RATE_OF_GAIN, plane),
                         *loss = rate_of(b->law, RATE_OF_LOSS, plane);
            for (int i = 0; i < PROGRAM_WIDTH && factor != 0; i++) {
                net[i] += factor * gain[i] / loss[i];
                gross[i] += fabs(factor * gain[i] / loss[i]);
            }
        }
        for (int i = 0; i < PROGRAM_WIDTH; i++)
            b->found->drift = fmax(b->found->drift, gross[i] == 0 ? 0 : fabs(net[i]) / gross[i]);
    }
}

static bool is_invariant(const family_law *f, int moment)
{
    bool found = false;
    for (int n = 0; n < f->invariants.count; n++)
        found |= strcmp(f->invariants.names[n], f->moments.names[moment]) == 0;
    return found;
}

/* The least rate at which a density grows, when the whole state does. */
static void find_growth(const probe *b)
{
    for (int plane = 0; plane < b->planes; plane++)
        for (int i = 0; i < PROGRAM_WIDTH; i++)
            b->other.state[plane][i] = (1 + small_change) * b->own.state[plane][i];
    evaluate(b, b->other);
    for (int i = 0; i < PROGRAM_WIDTH; i++) {
        double least = INFINITY;
        for (int n = 0; n < b->law->moments.count; n++) {
            const double *weights = weights_of(b->law, &b->law->moments, n);
            double gain = 0, content = 0;
            bool is_density = true;
            for (int plane = 0; plane < b->planes; plane++) {
                is_density &= weights[plane] >= 0;
                gain += weights[plane] * (b->other.stiff[plane][i] - b->own.stiff[plane][i]);
                content += weights[plane] * b->own.state[plane][i];
            }
            const bool may_grow = content > 0 && !is_invariant(b->law, n) &&
                                  (b->law->is_algebraic || !nearly_stays(b->law, b->found, n));
            if (is_density)
                least = fmin(least, may_grow ? gain / (small_change * content) : 0);
        }
        b->found->growth = fmax(b->found->growth, isfinite(least) ? least : 0);
    }
}

/* By the power method, with each column measured in its own size. */
static void find_explicit_rate(const probe *b)
{
    double sizes[MAX_VARIABLES] = {0};
    program_line logarithms = {0};
    for (int plane = 0; plane < b->planes; plane++)
        for (int i = 0; i < PROGRAM_WIDTH; i++) {
            double *size = &sizes[column_of_plane(b->law, plane)];
            *size = fmax(*size, fabs(b->own.state[plane][i]));
        }
    program_line *direction = b->other.explicit;
    for (int plane = 0; plane < b->planes; plane++)
        for (int i = 0; i < PROGRAM_WIDTH; i++)
            direction[plane][i] = (spread_share(plane + i + 1) - 0.25) * b->own.state[plane][i];
    for (int step = 0; step <= POWER_STEPS; step++) {
        program_line lengths = {0};
        for (int plane = 0; plane < b->planes; plane++) {
            const double unit = size_or_one(sizes[column_of_plane(b->law, plane)]);
            for (int i = 0; i < PROGRAM_WIDTH; i++) {
                if (step > 0)
                    direction[plane][i] =
                        (direction[plane][i] - b->own.explicit[plane][i]) / small_change;
                lengths[i] = fmax(lengths[i], fabs(direction[plane][i]) / unit);
            }
        }
        for (int i = 0; i < PROGRAM_WIDTH; i++) /* the first steps only find the direction */
            logarithms[i] += step > POWER_STEPS / 2 ? log(lengths[i]) : 0;
        for (int plane = 0; plane < b->planes; plane++)
            for (int i = 0; i < PROGRAM_WIDTH; i++)
                b->other.state[plane][i] =
                    b->own.state[plane][i] +
                    (lengths[i] > 0 ? small_change * direction[plane][i] / lengths[i] : 0);
        if (step < POWER_STEPS)
            evaluate(b, b->other);
    }
    for (int i = 0; i < PROGRAM_WIDTH; i++)
        b->found->explicit_rate =
            fmax(b->found->explicit_rate, exp(2 * logarithms[i] / POWER_STEPS));
}

static bool has_explicit_feedback(const family_law *f)
{
    const slot_program *rates = f->rates;
    bool found = false;
    for (int plane = 0; plane < f->plan.variables; plane++)
        found |= !is_number(&rates->tree, rates->formulas[RATE_OF_Q * f->plan.variables + plane]);
    return found;
}

static void probe_batch(const probe *b)
{
    const family_law *f = b->law;
    evaluate(b, b->own);
    find_leaks(b);
    find_undefined(b);
    if (fill_voids(b))
        evaluate(b, b->own);
    if (f->is_stiff) {
        find_thickness(b);
        find_responses(b);
        for (int n = 0; n < f->invariants.count; n++)
            find_drift(b, weights_of(f, &f->invariants, n));
        for (int n = 0; n < f->moments.count; n++)
            if (b->found->responses[n] < slow_response)
                find_drift(b, weights_of(f, &f->moments, n));
        find_growth(b);
    }
    if (has_explicit_feedback(f))
        find_explicit_rate(b);
}

bool probe_families(const problem *p, const double *state, double time, long long round,
                    int batches, family_findings *found)
{
    const int planes = p->families->plan.variables;
    const size_t size = grid_size(&p->grid), count = (size_t)batches * PROGRAM_WIDTH;
    program_line *lines = calloc(7 * (size_t)planes, sizeof *lines);
    moment_matrix *duals = calloc(PROGRAM_WIDTH, sizeof *duals);
    *found = (family_findings){.drift = NAN, .undefined_plane = -1};
    if (!lines || !duals) {
        free(lines);
        free(duals);
        return false;
    }
    probe b = {p, p->families, planes, .duals = duals, .found = found};
    program_line **const parts[] = {&b.own.state,   &b.own.stiff,   &b.own.explicit,
                                    &b.other.state, &b.other.stiff, &b.other.explicit,
                                    &b.shapes};
    for (ptrdiff_t n = 0; n < 7; n++)
        *parts[n] = lines + n * planes;
    for (size_t first = 0; first < count && first < size; first += PROGRAM_WIDTH) {
        for (int i = 0; i < PROGRAM_WIDTH; i++) {
            const size_t n = first + (size_t)i;
            b.cells[i] = count >= size
                             ? n % size
                             : (size_t)(spread_share((double)round * (double)count + (double)n) *
                                        (double)size);
            load_family_cell(p, p->families->rates, i, state, b.cells[i], time);
            for (int plane = 0; plane < planes; plane++)
                b.own.state[plane][i] = state[(size_t)plane * size + b.cells[i]];
        }
        probe_batch(&b);
    }
    free(lines);
    free(duals);
    return true;
}

bool nearly_stays(const family_law *f, const family_findings *found, int moment)
{
    return f->is_stiff && !is_invariant(f, moment) &&
           found->responses[moment] < (f->is_algebraic ? rounded_response : slow_response);
}
