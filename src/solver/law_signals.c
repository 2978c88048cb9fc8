#include "solver/law_signals.h"

/* The law acts in every cell, so the steps follow it more closely than a side: these rules take 25
 * passes for a period of a sine, and integrate it to 1%. */
const watch_rules rules_of_law = {1. / 256, 64, 4, 4096, .ends_at_horizon = true};

/* The state is changed by this share, some hundreds of rounding errors, to measure noise. */
static const double nudge = 1e-13;

static bool read_law(void *context, held_time which, double time)
{
    law_signals *l = context;
    l->rate[which] = evaluate_watched(l->cells, l->cells->points, time, &l->values[which]);
    return true;
}

/* The level below which a signal's change in t is rounding error. Terms may cancel to pure
 * round-off, as the forcing of an exact solution does. So the level is what nudging the state
 * changes, and for Q at least what would change the state by a nudge. */
static double noise_of(const law_signals *l, value_kind kind, int k, double span)
{
    const watched_cells *w = l->cells;
    const law_values *plain = &l->values[HELD_AT_START], *nudged = &l->values[HELD_PROBED];
    double noise = 0;
    for (int i = 0; i < w->count; i++) {
        noise = greater(noise, fabs(nudged->parts[kind][k][i] - plain->parts[kind][k][i]));
        if (kind != VALUES_OF_Q)
            continue;
        double drive = fabs(w->points[k * PITCH + i]) / span;
        for (int axis = 0; axis < w->problem->grid.dimensions; axis++)
            drive += fabs(plain->parts[VALUES_OF_F + axis][k][i]) * w->plan.inverse_spacing[axis];
        noise = greater(noise, nudge * drive);
    }
    return noise;
}

static void read_nudged(law_signals *l, double time)
{
    const watched_cells *w = l->cells;
    point_row nudged;
    for (ptrdiff_t k = 0; k < w->problem->law.shape.columns; k++) {
        /* The factors differ, since a linear residual that is 0 would stay 0 under equal ones. */
        const double factor = k < w->problem->variables ? 1 + nudge * sqrt((double)k + 1) : 1;
        for (int i = 0; i < BATCH_POINTS; i++)
            nudged[k * PITCH + i] = factor * w->points[k * PITCH + i];
    }
    evaluate_watched(w, nudged, time, &l->values[HELD_PROBED]);
}

void list_law_signals(law_signals *l, watched_cells *cells, double time, double span)
{
    timed_signals *signals = &l->signals;
    l->cells = cells;
    for (held_time which = 0; which < HELD_TIMES; which++)
        l->held[which] = (double *)&l->values[which];
    *signals = (timed_signals){.rules = &rules_of_law,
                               .read = read_law,
                               .context = l,
                               .rate = l->rate,
                               .named = cells->named};
    read_law(l, HELD_AT_START, time);
    read_nudged(l, time);
    for (value_kind kind = 0; kind < KINDS_OF_VALUES; kind++)
        for (int k = 0; k < count_of_kind(cells->problem, kind); k++) {
            const size_t first = ((size_t)kind * MAX_VARIABLES + (size_t)k) * BATCH_POINTS;
            signals->list[signals->count++] = (timed_signal){
                l->held, first, first + (size_t)cells->count, 1, noise_of(l, kind, k, span)};
        }
}
