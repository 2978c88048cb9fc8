#include "analysis/slow_waves.h"

#include "analysis/chapman_enskog.h"
#include "analysis/dispersion.h"
#include "solver/bad_cells.h"

#include <string.h>

/* Shares of the fastest speed. Above the first, the plain fluxes lose at most a small factor, and
 * keep shocks sharper. A wave below the second stands. */
static const double slow_share = 0.25, standing_share = 0.1;
/* A standing wave counts only if the fast ones cross the grid this often. Until then it is damped
 * no more than they are, and the fluxes for thick cells would cost much and gain little. */
static const double many_crossings = 8;
/* A diffusivity below this share of the largest is rounding error. So is one below that share of
 * c^2/lambda. */
static const double least_diffusivity = 1e-6;
/* A drift makes no scale of its own below this share of the diffusive speed, or below that
 * share of the fastest. */
static const double least_drift = 1e-3, rounding_drift = 1e-13;

static double damping_rate(const problem *p, real_matrix slopes, int term)
{
    return slopes[term][term] < 0 ? -slopes[term][term] / p->law.constants.times[term] : 0;
}

static void move_term(balance_law *law, int from, int to)
{
    law_constants *c = &law->constants;
    law->shape.moved[to] = law->shape.moved[from];
    law->shape.residuals[to] = law->shape.residuals[from];
    law->shape.blended[to] = law->shape.blended[from];
    law->term_scales[to] = law->term_scales[from];
    c->times[to] = c->times[from];
    c->sizes.amounts[to] = c->sizes.amounts[from];
    memmove(c->directions[to], c->directions[from], sizeof *c->directions);
    memmove(c->blends[to], c->blends[from], sizeof *c->blends);
}

/* Leaves the problem only the terms for which the cell is thick. Returns their least rate, or 0. */
static double keep_fast_terms(problem *p, const double *u, double least_rate)
{
    real_matrix dr, slopes;
    int kept = 0;
    double least = INFINITY;
    differentiate(&p->law, RESIDUALS, u, dr);
    slopes_by_amounts(&p->law, &p->law.constants, dr, slopes);
    for (int k = 0; k < p->law.shape.unknowns; k++) {
        const double rate = damping_rate(p, slopes, k);
        if (rate > least_rate) {
            least = fmin(least, rate);
            move_term(&p->law, k, kept++);
        }
    }
    p->law.shape.unknowns = kept;
    return kept ? least : 0;
}

/* The modes of w_t + A w_x = B w_xx at a wavenumber that is small enough to keep them apart. */
static void judge_modes(int size, real_matrix drift, real_matrix diffusion, double rate,
                        slow_waves *found)
{
    const double speed = bound_spectrum(size, drift).radius,
                 largest = bound_spectrum(size, diffusion).radius;
    const bool all_are_slow = speed <= slow_share * found->fastest;
    const double k = largest > 0 ? 1e-3 * found->fastest / largest : 0,
                 noise = least_diffusivity * fmax(largest, found->fastest * found->fastest / rate);
    complex_matrix symbol;
    double complex modes[MAX_VARIABLES];
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            symbol[i][j] = drift[i][j] - I * k * diffusion[i][j];
    for (int n = k > 0 && eigenvalues(size, symbol, modes) ? 0 : size; n < size; n++) {
        const double own = -cimag(modes[n]) / k;
        if (own > noise &&
            (all_are_slow || fabs(creal(modes[n])) < standing_share * found->fastest))
            found->diffusivity = found->diffusivity > 0 ? fmin(found->diffusivity, own) : own;
    }
    found->drift = speed;
    found->kind = all_are_slow ? ALL_SLOW : found->diffusivity > 0 ? ONE_STANDS : NO_SLOW_WAVE;
}

/* Counts the modes that are slow at the longest wavelength, and whose rates are below `cap`, in the
 * dispersion's units. `slowest` gets the speed and the diffusivity of the one that decays least. */
static int count_slow_modes(const problem *p, int axis, const dispersion *d, double cap,
                            slow_waves *slowest)
{
    const double unit = d->unit > 0 ? d->unit : 1,
                 k = 2 * M_PI / (p->grid.upper[axis] - p->grid.lower[axis]);
    double complex modes[MAX_VARIABLES];
    int count = 0;
    mode_rates(d, axis * M_PI / 2, k * unit, modes);
    for (int n = 0; n < p->variables; n++) {
        if (!(cabs(modes[n]) < fmin(slow_share * slowest->fastest * k * unit, cap)))
            continue;
        const double own = fmax(-creal(modes[n]), 0) / (unit * k * k);
        if (count++ == 0 || own < slowest->diffusivity) {
            slowest->diffusivity = own;
            slowest->drift = fabs(cimag(modes[n])) / (unit * k);
        }
    }
    return count;
}

/* Such a source has a frequency in place of a rate, and it has to exceed that of a slow wave. */
static bool is_slow_and_dispersive(const problem *p, int axis, const double *u, double fastest)
{
    const dispersion d = find_dispersion(p, u, false);
    real_matrix source;
    memcpy(source, d.source, sizeof source);
    const spectrum_bounds rates = bound_spectrum(p->variables, source);
    return d.unit > 0 && rates.imaginary > rates.radius / 2 &&
           count_slow_modes(p, axis, &d, standing_share * rates.radius,
                            &(slow_waves){.fastest = fastest}) > 0;
}

/* Changes `found` if the cell is thick for Q, and Q adds a slow wave to those of the stiff terms.
 */
static void look_for_explicit_friction(const problem *p, int axis, const double *u,
                                       slow_waves *found)
{
    real_matrix slopes;
    slow_waves with_q = {EXPLICIT_FRICTION, .fastest = found->fastest, .sums = found->sums};
    if (!p->law.functions.source || !(found->fastest > 0))
        return;
    differentiate(&p->law, EXPLICIT_SOURCE, u, slopes);
    with_q.thickness =
        bound_spectrum(p->variables, slopes).radius * grid_spacing(&p->grid, axis) / found->fastest;
    if (!(with_q.thickness > 1))
        return;
    const dispersion without = find_dispersion(p, u, false), with = find_dispersion(p, u, true);
    const int before = count_slow_modes(p, axis, &without, INFINITY, &with_q);
    if (count_slow_modes(p, axis, &with, INFINITY, &with_q) > before)
        *found = with_q;
}

static slow_waves find_slower_than(const problem *p, int axis, const double *u, double fastest)
{
    slow_waves found = {.fastest = fastest, .sums = p->invariants};
    const double crossings = found.fastest / grid_spacing(&p->grid, axis);
    if (!(crossings > 0) || p->law.shape.unknowns == 0)
        return found;
    problem fast = problem_near(p, u);
    found.sums = fast.invariants;
    const double rate = keep_fast_terms(&fast, u, crossings);
    found.thickness = rate / crossings;
    if (fast.law.shape.unknowns == 0) {
        if (p->law.shape.unknowns > 1 && is_slow_and_dispersive(p, axis, u, found.fastest))
            found.kind = SLOW_DISPERSIVE;
        return found;
    }
    real_matrix drift, diffusion;
    find_slow_sums(&fast.law, &fast.invariants);
    found.sums = fast.invariants;
    /* A mere reaction has no use for thick cells, whose long steps would hold its fronts still. */
    if (!limit_has_transport(&fast, axis, u))
        return (slow_waves){.fastest = fastest, .sums = found.sums};
    if (!find_limit_along(&fast, axis, u, drift, diffusion))
        return found;
    judge_modes(found.sums.count, drift, diffusion, rate, &found);
    found.diffusive_speed =
        bound_spectrum(found.sums.count, diffusion).radius / grid_spacing(&p->grid, axis);
    return found;
}

/* The slow waves that remain once a scheme has taken so many scales as thick. It takes a term's
 * whole effect only from a thickness of 2 on. */
static slow_waves find_at_scale(const problem *p, int axis, const double *u, double span, int scale)
{
    double speed = wave_speed(&p->law, axis, u);
    int sums = MAX_VARIABLES + 1;
    for (; scale > 0; scale--) {
        const slow_waves taken = find_slower_than(p, axis, u, 2 * speed);
        if (taken.kind == SLOW_DISPERSIVE)
            return find_slower_than(p, axis, u, speed);
        if (!(taken.drift > fmax(least_drift * taken.diffusive_speed, rounding_drift * speed)))
            return (slow_waves){0};
        speed = taken.drift;
        sums = taken.sums.count;
    }
    slow_waves found = find_slower_than(p, axis, u, speed);
    if (found.kind == ONE_STANDS &&
        speed * span < many_crossings * (p->grid.upper[axis] - p->grid.lower[axis]))
        found.kind = NO_SLOW_WAVE;
    if (found.sums.count >= sums && found.kind != SLOW_DISPERSIVE)
        found = (slow_waves){.fastest = speed, .sums = found.sums};
    return found;
}

slow_waves find_slow_waves(const problem *p, int axis, const double *u, double span)
{
    const law_properties *known = &p->law.properties;
    slow_waves found =
        find_at_scale(p, axis, u, span, known->treats_thick_cells + known->later_scales);
    if (found.kind == NO_SLOW_WAVE)
        look_for_explicit_friction(p, axis, u, &found);
    return found;
}

static double drift_of_equilibrium(const problem *p, int axis, double *u, double span)
{
    relax_point(p, &p->law.constants, span, u);
    return cell_defect(p, u).quantity ? 0 : find_slow_waves(p, axis, u, span).drift;
}

double foresee_drift(boundaries *b, int axis, const double *state, double time, double span)
{
    enum { ENDS = 2, STOPS = 4 }; /* the list starts with the first variable's two extremes */
    const problem *p = b->problem;
    point_list list;
    double drift = 0;
    list_points(b, state, time, span, &list);
    for (int n = 0; n < list.count; n++) {
        double far[MAX_VARIABLES] = {0}, u[MAX_VARIABLES];
        evaluate_part(&p->law, EXPLICIT_SOURCE, list.states[n], far);
        for (int k = 0; k < p->variables; k++)
            far[k] = list.states[n][k] + span * far[k];
        for (int end = 0; end < ENDS && end <= n; end++)
            for (int stop = 1; stop <= STOPS; stop++) {
                memcpy(u, list.states[n], sizeof u);
                for (int k = 0; k < p->variables; k++)
                    u[k] = list.states[end][k] + (far[k] - list.states[end][k]) * stop / STOPS;
                drift = fmax(drift, drift_of_equilibrium(p, axis, u, span));
            }
    }
    return drift;
}

void quicken_waves(slow_waves *waves, double drift)
{
    if (waves->kind != ALL_SLOW)
        return;
    waves->drift = fmax(waves->drift, drift);
    waves->kind = waves->drift > slow_share * waves->fastest ? NO_SLOW_WAVE : ALL_SLOW;
}

int list_probed_cells(const problem *p, const double *state, double time, size_t *cells)
{
    const bool reads_position =
        p->law.shape.coordinates[0] >= 0 || p->law.shape.coordinates[1] >= 0;
    state_samples samples = {.count = 1};
    if (!p->law.properties.is_linear)
        sample_states(p, state, time, &samples);
    memcpy(cells, samples.cells, (size_t)samples.count * sizeof *cells);
    int count = samples.count;
    for (; reads_position && count < MAX_PROBED_CELLS; count++)
        cells[count] = (size_t)(spread_share(count) * (double)grid_size(&p->grid));
    return count;
}

static bool is_scale_thick(const problem *p, const double *state, double time, double span,
                           int scale)
{
    size_t cells[MAX_PROBED_CELLS];
    const int count = list_probed_cells(p, state, time, cells);
    bool is_needed = false;
    for (int n = 0; n < count; n++) {
        double u[MAX_VARIABLES];
        bool is_thick = false, is_slow = false;
        read_point(p, state, cells[n], time, u);
        for (int axis = 0; axis < p->grid.dimensions; axis++) {
            const slow_waves found = find_at_scale(p, axis, u, span, scale);
            is_thick |= found.thickness > 1;
            is_slow |= found.kind == ALL_SLOW || found.kind == ONE_STANDS;
        }
        if (is_thick && !is_slow)
            return false;
        is_needed |= is_thick;
    }
    return is_needed;
}

int count_thick_scales(const problem *p, const double *state, double time, double span)
{
    int count = 0;
    while (count < p->law.shape.unknowns && is_scale_thick(p, state, time, span, count))
        count++;
    return count;
}
