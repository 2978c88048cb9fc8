#include "solver/watched_cells.h"

#include "solver/sweep.h"

#include <string.h>

enum { SEARCHED_TIMES = 32 };

static int whole_vectors(int count)
{
    return (count + LANES - 1) / LANES * LANES;
}

void start_watching(watched_cells *w, const problem *p, named_times named, const double *state)
{
    const size_t size = grid_size(&p->grid);
    w->problem = p;
    w->plan = plan_step(p, 0, 0);
    w->named = named;
    w->searched_until = 0;
    w->stretches = size < STRETCHES ? (int)size : STRETCHES;
    for (int n = 0; n < w->stretches; n++)
        w->cells[n] = (size_t)((n + spread_share(n)) * (double)size / w->stretches);
    gather_cell(state, (ptrdiff_t)size, p->variables, w->trial_state);
    for (int k = 0; k < p->variables; k++) /* a 0 would hide the terms that it multiplies */
        if (w->trial_state[k] == 0)
            w->trial_state[k] = 1e-3 * variable_size(&p->law, k);
}

void load_points(const watched_cells *w, const double *state, const size_t *cells, double *row)
{
    for (int i = 0; i < whole_vectors(w->count); i++) {
        double u[MAX_VARIABLES];
        read_point(w->problem, state, cells[i < w->count ? i : 0], 0, u);
        scatter_cell(row + i, PITCH, w->problem->law.shape.columns, u);
    }
}

int count_of_kind(const problem *p, value_kind kind)
{
    if (kind == VALUES_OF_R)
        return p->law.shape.unknowns;
    const bool has_any =
        kind == VALUES_OF_Q ? p->law.functions.source != NULL : (int)kind < p->grid.dimensions;
    return has_any ? p->variables : 0;
}

void set_row_time(const watched_cells *w, double *row, double time)
{
    const ptrdiff_t column = w->problem->law.shape.coordinates[TIME_AXIS];
    for (int i = 0; i < whole_vectors(w->count) && column >= 0; i++)
        row[column * PITCH + i] = time;
}

static void clear_non_finite(double *values, int count)
{
    for (int i = 0; i < count; i++)
        values[i] = fabs(values[i]) < INFINITY ? values[i] : 0;
}

double evaluate_watched(const watched_cells *w, double *row, double time, law_values *out)
{
    double rate = 0;
    set_row_time(w, row, time);
    w->problem->kernels->evaluate(&w->plan, row, w->count, out);
    for (value_kind kind = 0; kind < KINDS_OF_VALUES; kind++)
        for (int k = 0; k < count_of_kind(w->problem, kind); k++)
            clear_non_finite(out->parts[kind][k], w->count);
    for (int i = 0; i < w->count; i++)
        rate = greater(rate, out->rates[i] < INFINITY ? out->rates[i] : 0);
    return rate;
}

/* The times at which the search reads the law: a lattice, and then just before and after each named
 * time. Returns a negative time for one that lies outside the search. */
static double searched_time(const watched_cells *w, size_t index)
{
    if (index < SEARCHED_TIMES)
        return w->searched_until * ((double)index + spread_share(1)) / SEARCHED_TIMES;
    index -= SEARCHED_TIMES;
    const double time =
        w->named.times[index / 2] + (index % 2 ? 2 : -2) * watch_instant(w->searched_until);
    return time < w->searched_until ? time : -1;
}

/* Adds to each point's score its share of the largest change. */
static void score_changes(const double *changes, int count, double *scores)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = greater(largest, changes[i]);
    for (int i = 0; i < count && largest > 0; i++)
        scores[i] += changes[i] / largest;
}

/* Returns the index of the point, among w->points, at which the law changes most in t. */
static int find_most_changing(watched_cells *w)
{
    law_values first, now, changes = {0};
    evaluate_watched(w, w->points, searched_time(w, 0), &first);
    for (size_t index = 1; index < SEARCHED_TIMES + 2 * w->named.count; index++) {
        if (!(searched_time(w, index) >= 0))
            continue;
        evaluate_watched(w, w->points, searched_time(w, index), &now);
        for (value_kind kind = 0; kind < KINDS_OF_VALUES; kind++)
            for (int k = 0; k < count_of_kind(w->problem, kind); k++)
                for (int i = 0; i < w->count; i++)
                    changes.parts[kind][k][i] =
                        greater(changes.parts[kind][k][i],
                                fabs(now.parts[kind][k][i] - first.parts[kind][k][i]));
    }
    double scores[BATCH_POINTS] = {0};
    for (value_kind kind = 0; kind < KINDS_OF_VALUES; kind++)
        for (int k = 0; k < count_of_kind(w->problem, kind); k++)
            score_changes(changes.parts[kind][k], w->count, scores);
    int best = w->count / 2;
    for (int i = 0; i < w->count; i++)
        best = scores[i] > scores[best] ? i : best;
    return best;
}

static size_t search_stretch(watched_cells *w, const double *state, size_t first, size_t end)
{
    size_t cells[BATCH_POINTS] = {0};
    const bool takes_all = end - first <= BATCH_POINTS;
    w->count = takes_all ? (int)(end - first) : BATCH_POINTS;
    for (int i = 0; i < w->count; i++)
        cells[i] = first + (takes_all ? (size_t)i
                                      : (size_t)(spread_share((double)(first + (size_t)i)) *
                                                 (double)(end - first)));
    load_points(w, state, cells, w->points);
    for (int i = 0; i < whole_vectors(w->count); i++)
        scatter_cell(w->points + i, PITCH, w->problem->variables, w->trial_state);
    return cells[find_most_changing(w)];
}

void gather_watched(watched_cells *w, const double *state, double horizon)
{
    const problem *p = w->problem;
    const size_t size = grid_size(&p->grid), stretches = (size_t)w->stretches;
    /* The search ends at a power of two, so that most output times share one. */
    const double until = horizon > 0 && horizon < INFINITY ? ldexp(2, ilogb(horizon)) : 1;
    if (problem_uses_time(p) && until != w->searched_until) {
        w->searched_until = until;
        for (size_t n = 0; n < stretches; n++)
            w->cells[n] =
                search_stretch(w, state, size * n / stretches, size * (n + 1) / stretches);
    }
    w->count = w->stretches;
    for (size_t k = 0; k < (size_t)p->law.shape.stored; k++, w->count += 2)
        grid_find_extremes(&p->grid, state + k * size, w->cells + w->count);
    load_points(w, state, w->cells, w->points);
}
