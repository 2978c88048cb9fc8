#include "analysis/model_analysis.h"

#include "analysis/chapman_enskog.h"
#include "analysis/dispersion.h"
#include "solver/bad_cells.h"
#include "solver/state_samples.h"

#include <stdio.h>
#include <stdlib.h>

enum { BISECTIONS = 30 };

/* Q is part of the dispersion relation only where the state is about steady under it. Under
 * gravity, say, what seems to grow is a wave that rises into thinner air. */
static bool counts_q(const problem *p, const double *u)
{
    if (!p->law.functions.source || p->law.shape.columns > p->law.shape.stored)
        return false;
    double q[MAX_VARIABLES];
    real_matrix slopes;
    evaluate_part(&p->law, EXPLICIT_SOURCE, u, q);
    differentiate(&p->law, EXPLICIT_SOURCE, u, slopes);
    bool is_steady = true;
    for (int k = 0; k < p->variables; k++) {
        double size = 0;
        for (int j = 0; j < p->variables; j++)
            size += fabs(slopes[k][j] * u[j]);
        is_steady = is_steady && fabs(q[k]) <= 0.02 * size;
    }
    return is_steady || (p->law.properties.is_linear && p->law.properties.has_linear_source);
}

static void find_mean_point(const problem *p, const double *state, double time, double *u)
{
    const grid *g = &p->grid;
    const size_t size = grid_size(g);
    for (size_t k = 0; k < (size_t)p->law.shape.stored; k++) {
        double sum = 0, magnitude = 0;
        for (size_t cell = 0; cell < size; cell++) {
            sum += state[k * size + cell];
            magnitude += fabs(state[k * size + cell]);
        }
        u[k] = fabs(sum) > 1e-12 * magnitude ? sum / (double)size : 0;
    }
    place_point(p,
                (double[]){(g->lower[0] + g->upper[0]) / 2, (g->lower[1] + g->upper[1]) / 2, time},
                u, 1);
}

/* Analyses the equilibrium of `point` instead, if it is the first or clearly the least stable so
 * far. */
static void consider(const problem *p, const double *point, rfv_analysis *a, growing_mode *fastest)
{
    double u[MAX_VARIABLES];
    gather_cell(point, 1, MAX_VARIABLES, u);
    equilibrate_cell(p, u);
    if (cell_defect(p, u).quantity)
        return;
    const bool with_q = counts_q(p, u);
    const dispersion d = find_dispersion(p, u, with_q);
    const growing_mode mode = fastest_mode(p, &d);
    const limit_verdict limit = judge_limit(p, u, ALL_DIRECTIONS);
    const bool is_stable = mode.rate == 0 && limit.is_hyperbolic && !limit.diffuses_backwards &&
                           complex_speed(p, &d.l) == 0;
    if (a->has_equilibrium && (is_stable || (!a->is_stable && mode.rate <= 1.1 * fastest->rate)))
        return;
    gather_cell(u, 1, p->law.shape.columns, a->equilibrium);
    a->has_equilibrium = true;
    a->is_stable = is_stable;
    a->counts_other_terms = with_q;
    *fastest = mode;
}

/* Bisects between a wavenumber that grows and one that does not. */
static double find_edge(const dispersion *d, double angle, double growing, double other)
{
    for (int n = 0; n < BISECTIONS; n++) {
        const double middle = sqrt(growing * other);
        *(mode_growth(d, angle, middle) > 0 ? &growing : &other) = middle;
    }
    return growing;
}

static void find_growth(const dispersion *d, const double *wavenumbers, double unit,
                        rfv_analysis *a)
{
    int first = -1, last = -1;
    for (int n = 0; n < DISPERSION_POINTS; n++) {
        const double rate = mode_growth(d, a->angle, wavenumbers[n]) / unit;
        first = first < 0 && rate > 0 ? n : first;
        last = rate > 0 ? n : last;
        if (rate > a->growth_rate) {
            a->growth_rate = rate;
            a->fastest_wavenumber = wavenumbers[n] / unit;
        }
    }
    if (first < 0)
        return;
    a->is_stable = false;
    /* If growth only fades as waves lengthen, it sinks below the noise but has no lower edge. */
    double complex rates[MAX_VARIABLES];
    bool fades = first == 0;
    mode_rates(d, a->angle, wavenumbers[first] / 4, rates);
    for (int k = 0; k < d->l.size; k++)
        fades |= creal(rates[k]) > mode_growth(d, a->angle, wavenumbers[first]) / 300;
    a->growing[0] =
        fades ? 0 : find_edge(d, a->angle, wavenumbers[first], wavenumbers[first - 1]) / unit;
    a->growing[1] = last == DISPERSION_POINTS - 1
                        ? INFINITY
                        : find_edge(d, a->angle, wavenumbers[last], wavenumbers[last + 1]) / unit;
}

static void trace_dispersion(const problem *p, const dispersion *d, model_analysis *found)
{
    rfv_analysis *a = &found->summary;
    const double unit = d->unit > 0 ? d->unit : 1;
    double range[2];
    if (!wavenumber_range(d, a->angle, range)) { /* those that the grid carries */
        range[0] = unit * 2 * M_PI / (p->grid.upper[0] - p->grid.lower[0]);
        range[1] = range[0] * fmax(p->grid.cells[0] / 2.0, 2);
    }
    for (int n = 0; n < DISPERSION_POINTS; n++)
        found->wavenumbers[n] = range[0] * pow(range[1] / range[0], n / (DISPERSION_POINTS - 1.0));
    if (!a->is_stable || d->fastest > 0)
        find_growth(d, found->wavenumbers, unit, a);
    for (int n = 0; n < DISPERSION_POINTS; n++) {
        double complex lambdas[MAX_VARIABLES];
        double rates[MAX_VARIABLES], speeds[MAX_VARIABLES];
        mode_rates(d, a->angle, found->wavenumbers[n], lambdas);
        for (int k = 0; k < p->variables; k++) {
            rates[k] =
                fabs(creal(lambdas[k])) > 1e-9 * cabs(lambdas[k]) ? creal(lambdas[k]) / unit : 0;
            speeds[k] = -cimag(lambdas[k]) / found->wavenumbers[n];
        }
        sort_rising(rates, p->variables);
        sort_rising(speeds, p->variables);
        scatter_cell(found->rates + n, DISPERSION_POINTS, p->variables, rates);
        scatter_cell(found->speeds + n, DISPERSION_POINTS, p->variables, speeds);
        found->wavenumbers[n] /= unit;
    }
    a->points = DISPERSION_POINTS;
    a->wavenumbers = found->wavenumbers;
    a->rates = found->rates;
    a->phase_speeds = found->speeds;
}

static void name_slow_sums(const problem *p, model_analysis *found)
{
    rfv_analysis *a = &found->summary;
    for (; a->slow < p->invariants.count; a->slow++) {
        const int owner = p->invariants.owners[a->slow];
        char *sum =
            owner == p->law.shape.coupled ? NULL : name_invariant(&p->law, &p->invariants, a->slow);
        snprintf(found->slow_names[a->slow], sizeof *found->slow_names, "%s",
                 sum ? sum : p->law.column_names[owner]);
        a->slow_names[a->slow] = found->slow_names[a->slow];
        free(sum);
    }
}

void analyse_model(const problem *p, const double *state, double time, model_analysis *found)
{
    rfv_analysis *a = &found->summary;
    state_samples samples = {0};
    growing_mode fastest = {0};
    double mean[MAX_VARIABLES] = {0};
    find_mean_point(p, state, time, mean);
    consider(p, mean, a, &fastest);
    if (!p->law.properties.is_linear || p->law.functions.source)
        sample_states(p, state, time, &samples);
    for (int n = 0; n < samples.count; n++)
        consider(p, samples.states[n], a, &fastest);
    const problem near = problem_near(p, a->has_equilibrium ? a->equilibrium : mean);
    name_slow_sums(&near, found);
    if (!a->has_equilibrium)
        return;
    const dispersion d = find_dispersion(p, a->equilibrium, a->counts_other_terms);
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        real_matrix along;
        flux_along(&d.l, axis * M_PI / 2, along);
        list_speeds(p->variables, along, bound_spectrum(p->variables, along).radius,
                    a->frozen_speeds[axis]);
    }
    a->longest_time = d.unit;
    a->angle = fastest.angle;
    describe_limit(&near, a->equilibrium, a);
    trace_dispersion(p, &d, found);
}
