/* What limits the step where cells are thick: see thick_peak in interface.h. */
#ifndef KERNELS_UPWIND_THICK_SURVEY_H
#define KERNELS_UPWIND_THICK_SURVEY_H

#include "kernels/upwind/thick_jumps.h"

/* The relative change of state over which the sources are differenced. */
static const double source_probe = 1e-6;

/* The diffusive speed is at least 2 c/Theta for the thickest term. That is its value for a plain
 * friction, and it keeps the step at dx/c until Theta = 2. */
INLINE double explicit_speed(const physics *law, int axis, const double *entry, double weight)
{
    const double frozen = entry[speed_line(axis, FROZEN_SPEED)];
    double rate = 0;
    FOR_UNKNOWNS (k)
        rate = greater(rate, entry[line_offset(k)]);
    const double least = frozen * (2 * frozen / (rate * law->spacing[axis] + least_speed));
    return lesser(frozen, greater(entry[speed_line(axis, DIFFUSIVE_SPEED)], least)) +
           weight * entry[speed_line(axis, DRIFT_SPEED)];
}

/* The slow parts of Q, and of Q plus the terms that are not fast. */
INLINE void find_slow_sources(const physics *law, const fast_terms *fast, const double *u,
                              double *explicit, double *both)
{
    amounts r;
    explicit_source(law->parameters, u, explicit);
    residuals_at(law, u, r);
    FOR_UNKNOWNS (k)
        r[k] *= (1 - fast->shares[k]) / (law->times[k] + 1 / largest_rate);
    FOR_VARIABLES (j)
        both[j] = explicit[j];
    add_terms(law, 1, r, both);
    settle(law, fast, explicit);
    settle(law, fast, both);
}

INLINE void measure_sources(const physics *law, const fast_terms *fast, const double *u,
                            double *source, double *peaks)
{
    cell_vector explicit[2], both[2], probe;
    find_slow_sources(law, fast, u, explicit[0], both[0]);
    const double size = change_size(law, both[0]), span = source_probe / (size + least_speed);
    copy_point(u, probe);
    FOR_VARIABLES (j)
        probe[j] += span * both[0][j];
    find_slow_sources(law, fast, probe, explicit[1], both[1]);
    FOR_VARIABLES (j) {
        source[j] = both[0][j];
        explicit[1][j] -= explicit[0][j];
        both[1][j] -= both[0][j];
    }
    peaks[PEAK_SOURCE] = size;
    peaks[PEAK_SOURCE_CHANGE] = change_size(law, both[1]) / span;
    peaks[PEAK_EXPLICIT_CHANGE] = change_size(law, explicit[1]) / span;
}

/* The rounding error of a flux's slow part, where that is a sum of far larger entries. */
INLINE double flux_noise(const physics *law, int axis, const double *u)
{
    cell_vector f, noise = {0};
    LAW.flux(law->parameters, axis, u, f);
    FOR_VARIABLES (k)
        FOR_VARIABLES (j)
            if (is_mixed(k) && is_pivot(j))
                noise[k] += 2e-15 * fabs(law->slow_parts[k][j] * f[j]);
    return change_size(law, noise);
}

INLINE void measure_speeds(const physics *law, const double *entry, double *peaks)
{
    FOR_AXES (axis) {
        term_weights w;
        weigh_cell(law, axis, entry, &w);
        const double inverse = 1 / law->spacing[axis];
        peaks[PEAK_THINNESS] = greater(peaks[PEAK_THINNESS], 1 - w.largest);
        peaks[PEAK_EXPLICIT_RATE] = greater(peaks[PEAK_EXPLICIT_RATE],
                                            explicit_speed(law, axis, entry, w.largest) * inverse);
        peaks[PEAK_DRIFT_RATE] =
            greater(peaks[PEAK_DRIFT_RATE], entry[speed_line(axis, DRIFT_SPEED)] * inverse);
    }
}

/* A flux and a source that balance change nothing, so neither counts for more than their sum. */
INLINE void measure_cell(const physics *law, const double *cell, const double *entry, double *peaks)
{
    cell_vector u, net = {0}, outflow = {0};
    term_weights w;
    fast_terms fast;
    double noise = 0;
    FOR_UNROLLED (n, THICK_PEAKS)
        peaks[n] = 0;
    measure_speeds(law, entry, peaks);
    weigh_cell(law, 0, entry, &w);
    FOR_UNKNOWNS (k) /* no step resolves a term that is partly fast */
        w.shares[k] = lesser(w.shares[k] * largest_rate, 1);
    load_point(cell, u);
    find_fast_terms(law, u, w.shares, &fast);
    if (has_source() || UNKNOWNS > 1)
        measure_sources(law, &fast, u, net, peaks);
    FOR_AXES (axis) {
        cell_vector below, above, difference;
        load_point(cell - axis_stride(axis), below);
        load_point(cell + axis_stride(axis), above);
        transport_between(law, axis, u, below, above, difference);
        settle(law, &fast, difference);
        noise += flux_noise(law, axis, u) / law->spacing[axis];
        FOR_VARIABLES (k) {
            outflow[k] += difference[k] / (2 * law->spacing[axis]);
            below[k] -= u[k];
            above[k] += below[k] - u[k];
        }
        settle(law, &fast, above);
        peaks[PEAK_KINK] = KNOWN.is_linear ? 0 : greater(peaks[PEAK_KINK], change_size(law, above));
        settle(law, &fast, below);
        peaks[PEAK_JUMP] = greater(peaks[PEAK_JUMP], change_size(law, below));
    }
    FOR_VARIABLES (k)
        net[k] -= outflow[k];
    peaks[PEAK_SIZE] = change_size(law, u);
    peaks[PEAK_OUTFLOW] = lesser(change_size(law, outflow), change_size(law, net)) - noise;
    peaks[PEAK_NET_SOURCE] = lesser(peaks[PEAK_SOURCE], change_size(law, net));
    /* A thin cell's own speed limits its step. */
    FOR_RANGE (n, PEAK_OUTFLOW, THICK_PEAKS)
        peaks[n] *= w.largest;
}

KERNEL void measure_row(tile_job *job, const double *cells, const double *table, int count)
{
    _Alignas(64) double lines[THICK_PEAKS][PITCH];
    physics law;
    take_physics(job->plan, &law);
    FOR_LANES (i, count) {
        double peaks[THICK_PEAKS];
        measure_cell(&law, cells + i, table + i, peaks);
        FOR_UNROLLED (n, THICK_PEAKS)
            lines[n][i] = peaks[n];
    }
    for (int n = 0; n < THICK_PEAKS; n++) {
        double lanes[LANES] = {0};
        for (int i = count; i % LANES; i++)
            lines[n][i] = 0;
        for (int i = 0; i < count; i += LANES)
            FOR_CELLS (lane, LANES)
                lanes[lane] = greater(lines[n][i + lane], lanes[lane]);
        for (int lane = 0; lane < LANES; lane++)
            job->thick_peaks[n] = greater(lanes[lane], job->thick_peaks[n]);
    }
}

static void survey_thick_tile(tile_job *job)
{
    const int left = job->tile.lo[0], count = box_size(job->tile, 0);
    for (int j = job->tile.lo[1]; j < job->tile.hi[1]; j++) {
        const double *cells = cell_at(&job->old, left, j);
        tabulate_cells(job->plan, cells, job->scratch, count);
        measure_row(job, cells, job->scratch, count);
    }
}

/* Fills a table for the one point u. */
static void tabulate_point(const step_plan *plan, const double *u, double *table)
{
    _Alignas(64) double row[COLUMNS * PITCH];
    FOR_UNROLLED (k, COLUMNS)
        for (int lane = 0; lane < LANES; lane++)
            row[line_offset(k) + lane] = u[k];
    tabulate_thickness(plan, row, table, 1);
}

static thick_speeds find_thick_speeds(const step_plan *plan, int axis, const double *u)
{
    _Alignas(64) double table[TABLE_LINES * PITCH];
    physics law;
    term_weights w;
    take_physics(plan, &law);
    tabulate_point(plan, u, table);
    weigh_cell(&law, axis, table, &w);
    const double step = explicit_speed(&law, axis, table, w.largest);
    const double own =
        table[speed_line(axis, DIFFUSIVE_SPEED)] + table[speed_line(axis, DRIFT_SPEED)];
    return (thick_speeds){step, step + w.largest * (lesser(own, step) - step)};
}

#endif
