/* A numerical instability nearly always oscillates from cell to cell, so oscillating growth is
 * suspect from a small factor on. Smooth growth is suspect only beyond what focusing and the
 * contrast of the coefficients could give. Only once a variable is suspect do we work out how much
 * growth the sources, the sides and the model itself can explain. */
#include "analysis/growth.h"

#include "analysis/dispersion.h"
#include "law/sizes.h"

/* A reflection doubles a wave, and two that meet double it again. */
static const double suspect_factor = 5;
/* Smooth growth is suspect beyond this factor times the number of cells, as all of their content
 * may gather in one. */
static const double gross_factor = 1e3;
/* A window oscillates if it passes both its end values by least_wiggle of its range, which neither
 * a shock nor a spike does; or if its total variation is least_zigzag times that range. */
static const double least_wiggle = 0.2, least_zigzag = 4;
enum { WINDOW_REACH = 8, EARLIER_TIMES = 32, RECENT_STEPS = 16, TIMES_PER_GROWTH_RATE = 8 };

static void take_point(const problem *p, const double *u, state_sizes *sizes)
{
    widen_sizes(&p->law, u, sizes->variables);
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        double f[MAX_VARIABLES];
        const double speed = wave_speed(&p->law, axis, u);
        evaluate_part(&p->law, (law_part)axis, u, f);
        for (int k = 0; k < p->variables; k++)
            sizes->fluxes[k] = fmax(sizes->fluxes[k], fmax(fabs(f[k]), fabs(u[k]) * speed));
    }
}

static void take_sizes(const problem *p, const state_sizes *from, state_sizes *sizes)
{
    for (int k = 0; k < p->variables; k++) {
        sizes->variables[k] = fmax(sizes->variables[k], from->variables[k]);
        sizes->fluxes[k] = fmax(sizes->fluxes[k], from->fluxes[k]);
    }
}

void start_growth_record(growth_record *record, const problem *p, const double *state, double time)
{
    *record = (growth_record){.start = time};
    sample_states(p, state, time, &record->initial);
    for (int n = 0; n < record->initial.count; n++)
        take_point(p, record->initial.states[n], &record->explained);
    record->smooth = record->explained;
}

/* The cells around one, along an axis. Returns how many there are. */
static int list_window(const problem *p, size_t cell, int axis, size_t *cells)
{
    const size_t stride = axis ? (size_t)p->grid.cells[0] : 1;
    const int length = p->grid.cells[axis], place = (int)(cell / stride % (size_t)length);
    const size_t first = cell - (size_t)place * stride;
    int count = 0;
    for (int n = place - WINDOW_REACH; n <= place + WINDOW_REACH; n++)
        if (p->sides[axis][0] == BOUNDARY_PERIODIC || (n >= 0 && n < length))
            cells[count++] = first + (size_t)wrap_index(n, length) * stride;
    return count;
}

static bool oscillates_around(const problem *p, const double *plane, size_t cell)
{
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        /* On a coarser grid, the window would take in a smooth wave. */
        if (p->grid.cells[axis] < 4 * WINDOW_REACH)
            continue;
        size_t cells[2 * WINDOW_REACH + 1] = {0};
        const int count = list_window(p, cell, axis, cells);
        const double ends[2] = {plane[cells[0]], plane[cells[count - 1]]};
        double lowest = ends[0], highest = ends[0], variation = 0;
        for (int n = 1; n < count; n++) {
            lowest = fmin(lowest, plane[cells[n]]);
            highest = fmax(highest, plane[cells[n]]);
            variation += fabs(plane[cells[n]] - plane[cells[n - 1]]);
        }
        const double range = highest - lowest, wiggle = fmin(highest - fmax(ends[0], ends[1]),
                                                             fmin(ends[0], ends[1]) - lowest);
        if (range > fabs(plane[cell]) / 2 &&
            (wiggle > least_wiggle * range || variation > least_zigzag * range))
            return true;
    }
    return false;
}

typedef struct {
    const problem *problem;
    const double *state;
    double time, dt;
    growth_finding peaks[MAX_VARIABLES]; /* of each variable's magnitude */
    state_samples points;                /* the extremes */
    state_sizes sizes;
    bool oscillates;
} survey;

static void find_peaks(survey *s)
{
    const problem *p = s->problem;
    for (int k = 0; k < p->variables; k++) {
        const double *plane = s->state + (size_t)k * grid_size(&p->grid);
        size_t cells[2];
        grid_find_extremes(&p->grid, plane, cells);
        const size_t cell = cells[fabs(plane[cells[1]]) > fabs(plane[cells[0]])];
        s->peaks[k] = (growth_finding){k, cell, plane[cell], 0, oscillates_around(p, plane, cell)};
        s->oscillates |= s->peaks[k].oscillates;
        for (int n = 0; n < 2; n++) {
            double *u = s->points.states[s->points.count++];
            read_point(p, s->state, cells[n], s->time, u);
            take_point(p, u, &s->sizes);
        }
    }
}

/* The largest ratio of any field's greatest magnitude to its least that is not 0. */
static double field_contrast(const problem *p, const growth_record *record)
{
    /* A coefficient that is a formula of x or y is not stored, so its contrast is assumed to be
     * large. */
    double contrast =
        p->law.shape.coordinates[0] >= 0 || p->law.shape.coordinates[1] >= 0 ? 1e4 : 1;
    for (int k = p->variables; k < problem_named_columns(p); k++) {
        double least = INFINITY, most = 0;
        for (int n = 0; n < record->initial.count; n++) {
            const double size = fabs(record->initial.states[n][k]);
            least = size > 0 ? fmin(least, size) : least;
            most = fmax(most, size);
        }
        contrast = fmax(contrast, most / least);
    }
    return contrast;
}

/* Returns the set of variables whose peaks are suspect. A variable may rightly grow where a
 * coefficient is small, so oscillating growth counts only if a flux has grown too. */
static unsigned find_suspects(survey *s, const growth_record *record)
{
    const problem *p = s->problem;
    const double gross = gross_factor * (double)grid_size(&p->grid) * field_contrast(p, record);
    unsigned suspects = 0;
    bool has_large_flux = false;
    for (int k = 0; k < p->variables; k++)
        has_large_flux |= s->sizes.fluxes[k] > suspect_factor * record->smooth.fluxes[k];
    for (int k = 0; k < p->variables; k++) {
        growth_finding *peak = &s->peaks[k];
        const double size = fabs(peak->value);
        const bool outgrows = peak->oscillates && has_large_flux &&
                              size > suspect_factor * record->smooth.variables[k];
        peak->factor = size / record->explained.variables[k];
        suspects |= (unsigned)(outgrows || peak->factor > gross) << k;
    }
    return suspects;
}

static const growth_finding *worst_of(const survey *s, unsigned suspects)
{
    const growth_finding *worst = &s->peaks[__builtin_ctz(suspects)];
    for (int k = 0; k < s->problem->variables; k++)
        worst = is_among(suspects, k) && s->peaks[k].factor > worst->factor ? &s->peaks[k] : worst;
    return worst;
}

/* Times at which to read the sources and sides: a lattice over the run, and then its last steps. */
static double earlier_time(const survey *s, const growth_record *record, int index)
{
    return index < EARLIER_TIMES
               ? record->start + (s->time - record->start) * (index + probe_offset) / EARLIER_TIMES
               : fmax(record->start, s->time - (index - EARLIER_TIMES) * s->dt);
}

static void set_time(const problem *p, double time, double *u)
{
    if (problem_uses_time(p))
        u[p->law.shape.coordinates[TIME_AXIS]] = time;
}

/* A forward Euler step of Q. A variable whose source changes sign on the way stops at that zero. */
static void apply_explicit_source(const problem *p, double span, double *u)
{
    double moved[MAX_VARIABLES] = {0}, before[MAX_VARIABLES], after[MAX_VARIABLES];
    gather_cell(u, 1, p->law.shape.columns, moved);
    evaluate_part(&p->law, EXPLICIT_SOURCE, u, before);
    for (int k = 0; k < p->variables; k++)
        moved[k] += span * before[k];
    evaluate_part(&p->law, EXPLICIT_SOURCE, moved, after);
    for (int k = 0; k < p->variables; k++)
        u[k] +=
            span * before[k] * (before[k] * after[k] < 0 ? before[k] / (before[k] - after[k]) : 1);
}

/* Counts as explained what a point would reach if its sources, frozen at `time`, had acted for the
 * whole run. That is done in two halves, so that what the first creates can drive the second. */
static void take_driven_point(const survey *s, const double *point, double time,
                              growth_record *record)
{
    const problem *p = s->problem;
    const double span = (s->time - record->start) / 2;
    double u[MAX_VARIABLES] = {0};
    gather_cell(point, 1, p->law.shape.columns, u);
    set_time(p, time, u);
    take_point(p, u, &record->explained);
    for (int half = 0; half < 2; half++) {
        apply_explicit_source(p, span, u);
        if (p->law.shape.unknowns > 0)
            relax_point(p, &p->law.constants, span, u);
        take_point(p, u, &record->explained);
    }
}

/* The same, with the suspect variables reset to initial values; or their growth would explain
 * itself. */
static void take_cleared_point(const survey *s, const double *point, unsigned suspects, double time,
                               growth_record *record)
{
    double u[MAX_VARIABLES] = {0};
    for (int k = 0; k < s->problem->law.shape.columns; k++)
        u[k] = is_among(suspects, k) ? record->initial.states[0][k] : point[k];
    take_driven_point(s, u, time, record);
}

/* Does so at the initial samples, at the present extremes, and around the worst suspect. */
static void take_sources(const survey *s, unsigned suspects, double time, growth_record *record)
{
    const problem *p = s->problem;
    for (int n = 0; n < record->initial.count; n++)
        take_driven_point(s, record->initial.states[n], time, record);
    for (int n = 0; n < s->points.count; n++)
        take_cleared_point(s, s->points.states[n], suspects, time, record);
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        size_t cells[2 * WINDOW_REACH + 1];
        for (int n = list_window(p, worst_of(s, suspects)->cell, axis, cells) - 1; n >= 0; n--) {
            double u[MAX_VARIABLES];
            read_point(p, s->state, cells[n], time, u);
            take_cleared_point(s, u, suspects, time, record);
        }
    }
}

static void take_sides(const survey *s, boundaries *b, double time, growth_record *record)
{
    const problem *p = b->problem;
    if (boundaries_set_time(b, HELD_PROBED, time, NULL) != RFV_OK)
        return;
    for (int n = 0; n < 4; n++)
        for (int along = 0; has_side_points(b, n / 2, n % 2) && along < p->grid.cells[1 - n / 2];
             along++) {
            double u[MAX_VARIABLES];
            read_side_point(b, n / 2, n % 2, along, time, u);
            take_driven_point(s, u, time, record);
        }
}

static double growth_rate_at(const problem *p, const double *point, double time)
{
    double u[MAX_VARIABLES];
    gather_cell(point, 1, p->law.shape.columns, u);
    set_time(p, time, u);
    const dispersion d = find_dispersion(p, u, true);
    return fastest_mode(p, &d).rate / (d.unit > 0 ? d.unit : 1);
}

static bool has_time_in_flux(const survey *s, const growth_record *record)
{
    const problem *p = s->problem;
    bool found = false;
    for (int axis = 0; axis < p->grid.dimensions && problem_uses_time(p); axis++) {
        double u[MAX_VARIABLES], now[MAX_VARIABLES], then[MAX_VARIABLES];
        gather_cell(s->points.states[0], 1, p->law.shape.columns, u);
        evaluate_part(&p->law, (law_part)axis, u, now);
        set_time(p, earlier_time(s, record, EARLIER_TIMES / 2), u);
        evaluate_part(&p->law, (law_part)axis, u, then);
        for (int k = 0; k < p->variables; k++)
            found |= now[k] != then[k];
    }
    return found;
}

/* Whether the model has modes that grow at half the observed rate or more. A flux that changes in
 * time can also pump a smooth wave, which no rate at one time shows. */
static bool model_explains(const survey *s, const growth_record *record, const growth_finding *peak)
{
    const problem *p = s->problem;
    const double needed = log(peak->factor / suspect_factor) / (s->time - record->start) / 2;
    if (!peak->oscillates && has_time_in_flux(s, record))
        return true;
    const state_samples *const lists[2] = {&s->points, &record->initial};
    const int gap = problem_uses_time(p) ? TIMES_PER_GROWTH_RATE : EARLIER_TIMES;
    for (int list = 0; list < 2 && (p->law.functions.source || p->law.shape.unknowns > 0); list++)
        for (int n = 0; n < lists[list]->count; n++)
            for (int index = 0; index < EARLIER_TIMES; index += gap)
                if (growth_rate_at(p, lists[list]->states[n], earlier_time(s, record, index)) >
                    needed)
                    return true;
    return false;
}

/* Drops the suspects whose growth the sources and sides explain, and returns the rest. It repeats,
 * since one explained variable may in turn explain another. */
static unsigned clear_suspects(survey *s, boundaries *b, unsigned suspects, growth_record *trial)
{
    const problem *p = s->problem;
    const int times =
        problem_uses_time(p) || b->source.uses_time ? EARLIER_TIMES + RECENT_STEPS : 1;
    for (unsigned before = 0; suspects && suspects != before;) {
        for (int index = 0; index < times; index++) {
            if (index == 0 || problem_uses_time(p))
                take_sources(s, suspects, earlier_time(s, trial, index), trial);
            take_sides(s, b, earlier_time(s, trial, index), trial);
        }
        take_sizes(p, &trial->explained, &trial->smooth);
        before = suspects;
        suspects = find_suspects(s, trial);
    }
    return suspects;
}

bool find_unexplained_growth(growth_record *record, boundaries *b, const double *state, double time,
                             double dt, growth_finding *found)
{
    const problem *p = b->problem;
    survey s = {.problem = p, .state = state, .time = time, .dt = dt};
    find_peaks(&s);
    for (int k = 0; k < p->variables; k++) /* a variable that starts at 0 takes its first size */
        if (record->explained.variables[k] == 0)
            record->explained.variables[k] = record->smooth.variables[k] = s.sizes.variables[k];
    const unsigned suspects = find_suspects(&s, record);
    /* The trial's bounds are generous, so they are not kept: two variables could raise each
     * other's. */
    growth_record trial = *record;
    const unsigned left = clear_suspects(&s, b, suspects, &trial);
    if (left && !model_explains(&s, record, worst_of(&s, left))) {
        *found = *worst_of(&s, left);
        return true;
    }
    if (left || (suspects && !s.oscillates))
        take_sizes(p, &s.sizes, &record->explained);
    if (left || !s.oscillates)
        take_sizes(p, &s.sizes, &record->smooth);
    return false;
}
