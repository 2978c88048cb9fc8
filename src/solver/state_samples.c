#include "solver/state_samples.h"

#include <string.h>

/* A sample has at least this share of the greatest depth. In a thinner film the waves nearly
 * coincide, and the model's tests would judge rounding errors. */
static const double least_sampled_share = 1e-5;

static double least_sampled_depth(const problem *p, const double *state)
{
    const int depth = p->law.properties.depth;
    const double *plane = state + (size_t)depth * grid_size(&p->grid);
    size_t cells[2];
    grid_find_extremes(&p->grid, plane, cells);
    return least_sampled_share * fmax(plane[cells[1]], p->law.constants.sizes.variables[depth]);
}

static void add_sample(const problem *p, const double *state, size_t cell, double time,
                       double least, state_samples *samples)
{
    double *u = samples->states[samples->count];
    memset(u, 0, sizeof *samples->states);
    read_point(p, state, cell, time, u);
    if (p->law.properties.dry && u[p->law.properties.depth] <= least)
        return;
    for (int n = 0; n < samples->count; n++)
        if (memcmp(samples->states[n], u, sizeof *samples->states) == 0)
            return;
    samples->cells[samples->count++] = cell;
}

void sample_states(const problem *p, const double *state, double time, state_samples *samples)
{
    const size_t size = grid_size(&p->grid);
    const double least = p->law.properties.dry ? least_sampled_depth(p, state) : 0;
    samples->count = 0;
    for (int k = 0; k < p->law.shape.stored; k++) {
        size_t cells[2];
        grid_find_extremes(&p->grid, state + (size_t)k * size, cells);
        add_sample(p, state, cells[0], time, least, samples);
        add_sample(p, state, cells[1], time, least, samples);
    }
    samples->extremes = samples->count;
    for (int n = 1; n <= SPREAD_SAMPLES; n++)
        add_sample(p, state, (size_t)(spread_share(n) * (double)size), time, least, samples);
    if (samples->count > 0)
        return;
    for (int k = 0; k < p->variables; k++) /* all is dry, so a layer at rest stands in */
        samples->states[0][k] = is_among(p->law.properties.dry, k) ? variable_size(&p->law, k) : 0;
    samples->cells[samples->count++] = (size_t)(spread_share(SPREAD_SAMPLES) * (double)size);
}

/* Adds the points at both ends and the middle of each side that has formulas. */
static void list_side_points(boundaries *b, double time, point_list *list)
{
    const problem *p = b->problem;
    if (boundaries_set_time(b, HELD_PROBED, time, NULL) != RFV_OK)
        return;
    for (int n = 0; n < 4; n++)
        for (int half = 0; half < 2 * p->grid.dimensions - 1 && has_side_points(b, n / 2, n % 2);
             half++)
            read_side_point(b, n / 2, n % 2, half * (p->grid.cells[1 - n / 2] - 1) / 2, time,
                            list->states[list->count++]);
}

void list_points(boundaries *b, const double *state, double time, double span, point_list *list)
{
    const problem *p = b->problem;
    state_samples samples;
    sample_states(p, state, time, &samples);
    *list = (point_list){.count = samples.count};
    memcpy(list->states, samples.states, (size_t)samples.count * sizeof *samples.states);
    for (int n = 0; n < (isfinite(span) ? LATER_TIMES : 1); n++) {
        const double later = n ? time + span * (n + probe_offset) / LATER_TIMES : time;
        if (n == 0 || b->source.uses_time)
            list_side_points(b, later, list);
        for (int m = 0; m < SPREAD_SAMPLES && m < samples.count && n > 0 && problem_uses_time(p);
             m++)
            read_point(p, state, samples.cells[samples.count - 1 - m], later,
                       list->states[list->count++]);
    }
}
