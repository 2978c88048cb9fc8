#include "analysis/swamping.h"

#include "base/locks.h"
#include "base/memory.h"

#include <fftw3.h>
#include <stdlib.h>

/* A range below this share of the data's size is rounding error. */
static const double least_range = 1e-9;
/* A sum whose range is below this share of the widest one's is not judged. */
static const double notable_range = 0.25;
/* The largest k dx that counts, if the model's diffusion spreads over half a cell or more, and if
 * not. Shorter waves belong to a jump, which any scheme smears. */
static const double shortest_diffusing = M_PI / 2, shortest_frozen = M_PI / 8;
/* Where that diffusion is not resolved, the damping of a scheme whose fastest wave is this many
 * times the drift counts as ordinary. */
static const double ordinary_speed_ratio = 16;
/* Data that have decayed further than this are not measured against what is left of them. */
static const double least_remainder = 0.25;
/* Dispersion parts the modes' errors, so that only this share of them adds up. It is measured on a
 * soliton of the hyperbolic KdV equation. */
static const double dephased_share = 0.25;

/* A line of cells, and one of the slow sums along it. */
typedef struct {
    const problem *problem;
    const double *state;
    int axis, count;
    size_t first, stride;
    const double *weights;
    double low, high;
} data_line;

static double sum_at(const data_line *line, int index)
{
    const problem *p = line->problem;
    double sum = 0;
    for (size_t k = 0; k < (size_t)p->variables; k++)
        sum += line->weights[k] *
               line->state[k * grid_size(&p->grid) + line->first + (size_t)index * line->stride];
    return sum;
}

/* Aims the line through a cell, and returns its range as a share of the sum's size. */
static double lay_line(data_line *line, size_t cell, const invariant_list *sums, int sum)
{
    const problem *p = line->problem;
    line->first = cell - cell / line->stride % (size_t)line->count * line->stride;
    line->weights = sums->weights[sum];
    line->low = line->high = sum_at(line, 0);
    for (int i = 1; i < line->count; i++) {
        line->low = lesser(line->low, sum_at(line, i));
        line->high = greater(line->high, sum_at(line, i));
    }
    return (line->high - line->low) / variable_size(&p->law, sums->owners[sum]);
}

/* Takes the line along which a sum varies most, and returns that range. */
static double choose_line(data_line *line, const size_t *cells, int count,
                          const invariant_list *sums, int sum)
{
    data_line tried = *line;
    double widest = -1;
    for (int n = 0; n < (line->problem->grid.dimensions == 2 ? count : 1); n++) {
        const double range = lay_line(&tried, cells[n], sums, sum);
        *line = range > widest ? tried : *line;
        widest = fmax(widest, range);
    }
    return widest;
}

/* The cell whose sum is nearest to a share of the way through the range. */
static size_t find_cell_at(const data_line *line, double share)
{
    const double level = line->low + share * (line->high - line->low);
    int best = 0;
    for (int i = 1; i < line->count; i++)
        best = fabs(sum_at(line, i) - level) < fabs(sum_at(line, best) - level) ? i : best;
    return line->first + (size_t)best * line->stride;
}

static bool has_driven_side(const problem *p)
{
    return problem_has_side(p, BOUNDARY_IMPOSED) || problem_has_side(p, BOUNDARY_FIXED);
}

static bool is_driven(const problem *p)
{
    return has_driven_side(p) || p->law.functions.source;
}

/* Sets amplitudes[m] for the mode with m half waves on the line, over half the range. Between sides
 * that hold it, a straight profile is no wave. */
static void find_spectrum(const data_line *line, double *values, double *amplitudes)
{
    const int count = line->count;
    const bool is_periodic = line->problem->sides[line->axis][0] == BOUNDARY_PERIODIC,
               is_held = !is_periodic && has_driven_side(line->problem);
    const double first = sum_at(line, 0), slope = (sum_at(line, count - 1) - first) / (count - 1);
    take_lock(FFTW_LOCK); /* only executing a plan is thread-safe */
    fftw_plan plan = fftw_plan_r2r_1d(count, values, values,
                                      is_periodic ? FFTW_R2HC
                                      : is_held   ? FFTW_RODFT10
                                                  : FFTW_REDFT10,
                                      FFTW_ESTIMATE);
    release_lock(FFTW_LOCK);
    for (int i = 0; i < count; i++)
        values[i] = 2 * (sum_at(line, i) - first - is_held * slope * i) /
                    (count * (line->high - line->low));
    if (plan)
        fftw_execute(plan);
    for (int m = 1; m < count; m++)
        amplitudes[m] = !is_periodic ? fabs(values[m - is_held])
                        : m % 2      ? 0
                                     : 2 * hypot(values[m / 2], values[count - m / 2]);
    take_lock(FFTW_LOCK);
    fftw_destroy_plan(plan);
    release_lock(FFTW_LOCK);
}

/* minmod and superbee depart from the central slope everywhere, which costs an order. The factors
 * are measured on a sine. */
static double damping_rate(const problem *p, const slow_waves *waves, double spacing, double dt,
                           double angle)
{
    const numerical_damping *own = &p->scheme->damping;
    const double clipping = p->scheme->takes_tableau         ? 0
                            : p->limiter == LIMITER_MINMOD   ? 3
                            : p->limiter == LIMITER_SUPERBEE ? 0.5
                                                             : 0;
    return own->factor * pow(angle, own->power) * (1 + clipping / angle) *
           (p->scheme->steps_per_pass == 2 ? 1 / dt : waves->fastest / spacing);
}

/* The relative error of a mode that decays freely, or that a source sustains. */
static double error_of_mode(double physical, double numerical, double span, bool is_sustained)
{
    if (!is_sustained)
        return exp(-physical * span) * -expm1(-numerical * span);
    const double both = physical + numerical;
    return numerical > 0 ? numerical / both * -expm1(-both * span) : 0;
}

static void add_up_modes(const data_line *line, const double *amplitudes, const swamped_run *run,
                         double span, swamping *found)
{
    const problem *p = line->problem;
    const slow_waves *waves = &found->waves;
    const double spacing = grid_spacing(&p->grid, line->axis);
    const bool diffuses = 4 * waves->diffusivity * span > spacing * spacing;
    const double ordinary =
        diffuses ? 0 : fmin(ordinary_speed_ratio * waves->drift / waves->fastest, 1);
    const double limit = line->count / M_PI * (diffuses ? shortest_diffusing : shortest_frozen);
    double largest = 0, at_first = 0, left = 0;
    found->error = 0;
    for (int m = 1; m <= limit; m++) {
        const double angle = M_PI * m / line->count, squared = angle * angle / (spacing * spacing);
        const double numerical = damping_rate(p, waves, spacing, run->dt, angle);
        const bool is_sustained = run->is_past || (m == 2 && p->law.functions.source);
        const double error =
            amplitudes[m] * error_of_mode(waves->diffusivity * squared + ordinary * numerical,
                                          (1 - ordinary) * numerical, span, is_sustained);
        found->error += error;
        found->numerical_diffusivity =
            error > largest ? numerical / squared : found->numerical_diffusivity;
        largest = fmax(largest, error);
        at_first += amplitudes[m];
        left += amplitudes[m] * (is_sustained ? 1 : exp(-waves->diffusivity * squared * span));
    }
    if (waves->kind == SLOW_DISPERSIVE)
        found->error = largest + dephased_share * (found->error - largest);
    found->error /= at_first > 0 ? fmax(left / at_first, least_remainder) : 1;
}

/* The waves of the middle one of three states, in the medium at `u`. They count as slow only if
 * they are so at both extremes too, and have the largest of the three drifts. */
static slow_waves find_waves_in_medium(const data_line *line, double states[3][MAX_VARIABLES],
                                       double *u, double span)
{
    slow_waves found[3];
    for (int n = 0; n < 3; n++) {
        gather_cell(states[n], 1, line->problem->variables, u);
        found[n] = find_slow_waves(line->problem, line->axis, u, span);
        if (found[n].kind == NO_SLOW_WAVE && found[n].thickness > 1)
            return found[n];
    }
    found[1].drift = fmax(found[1].drift, fmax(found[0].drift, found[2].drift));
    return found[1];
}

static void try_media(const data_line *line, const double *amplitudes, const size_t *cells,
                      int count, double time, const swamped_run *run, swamping *worst)
{
    const problem *p = line->problem;
    double states[3][MAX_VARIABLES], u[MAX_VARIABLES];
    for (int n = 0; n < 3; n++)
        read_point(p, line->state, find_cell_at(line, n / 2.), time, states[n]);
    for (int n = 0; n < (p->law.shape.columns > p->variables ? count : 1); n++) {
        read_point(p, line->state, cells[n], time, u);
        swamping found = {.waves = find_waves_in_medium(line, states, u, run->length)};
        quicken_waves(&found.waves, run->drifts[line->axis]);
        for (int look = 0; look < 2 && found.waves.kind != NO_SLOW_WAVE; look++) {
            add_up_modes(line, amplitudes, run, run->spans[look], &found);
            if (found.error > worst->error)
                *worst = found;
        }
    }
}

/* Uniform data that something drives are taken to become a pulse with two steps. */
static void judge_axis(data_line line, const size_t *cells, int count, double time,
                       const swamped_run *run, swamping *worst)
{
    const problem *p = line.problem;
    slow_waves first = {0};
    for (int n = 0; n < count && first.kind == NO_SLOW_WAVE; n++) {
        double u[MAX_VARIABLES];
        read_point(p, line.state, cells[n], time, u);
        first = find_slow_waves(p, line.axis, u, run->length);
    }
    if (first.kind == NO_SLOW_WAVE || first.sums.count == 0 || line.count < 2)
        return;
    double widest = 0;
    line.weights = first.sums.weights[0];
    for (int sum = 0; sum < first.sums.count; sum++)
        widest = fmax(widest, choose_line(&line, cells, count, &first.sums, sum));
    double *amplitudes = allocate_doubles(2 * (size_t)line.count);
    for (int sum = 0; amplitudes && widest > least_range && sum < first.sums.count; sum++)
        if (choose_line(&line, cells, count, &first.sums, sum) >= notable_range * widest) {
            find_spectrum(&line, amplitudes + line.count, amplitudes);
            try_media(&line, amplitudes, cells, count, time, run, worst);
        }
    if (amplitudes && widest <= least_range && is_driven(p) && !run->is_past) {
        for (int m = 1; m < line.count; m++)
            amplitudes[m] = 4 / (M_PI * m);
        swamped_run guessed = *run; /* the pulse may lie along either axis */
        guessed.drifts[line.axis] = fmax(run->drifts[0], run->drifts[1]);
        try_media(&line, amplitudes, cells, count, time, &guessed, worst);
    }
    free(amplitudes);
}

swamping estimate_swamping(const problem *p, const double *state, double time, swamped_run run)
{
    swamping worst = {0};
    size_t cells[MAX_PROBED_CELLS];
    const law_properties *known = &p->law.properties;
    const bool treats_all =
        p->law.shape.unknowns <= known->treats_thick_cells + known->later_scales;
    if ((treats_all && !p->law.functions.source) || (run.is_past && !is_driven(p)))
        return worst;
    const int count = list_probed_cells(p, state, time, cells);
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        const data_line line = {p, state, axis, p->grid.cells[axis],
                                .stride = axis ? (size_t)p->grid.cells[0] : 1};
        judge_axis(line, cells, count, time, &run, &worst);
    }
    return worst;
}
