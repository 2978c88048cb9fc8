#include "run/fixed_watch.h"

#include "base/names.h"
#include "solver/state_samples.h"

#include <stdlib.h>

/* A look costs about as much as a step of a small grid. It takes four points at each of some
 * faces. */
enum { STEPS_PER_LOOK = 8, POINTS = 4, FACES_PER_LOOK = PROGRAM_WIDTH / POINTS };
/* A jump that enters is past the first cells within this many looks. */
enum { LEAST_FAR_LOOKS = 4 };
/* The solution is far from a value if it misses by far_share of their common range, by more than
 * the grid could explain, and by more than least_miss of their size. */
static const double far_share = 0.02, gross_share = 0.25, least_miss = 1e-4;
/* A miss that lasts for this share of the run is no passing wave. */
static const double lasting_share = 0.1;

static int list_given(const state_formulas *f, const case_entry **entries)
{
    int count = 0;
    for (int k = 0; k < f->problem->variables; k++)
        if (f->entries[k] && !is_among(f->determined | f->at_equilibrium, k))
            entries[count++] = f->entries[k];
    for (int n = 0; n < f->given_count; n++)
        entries[count++] = f->given_definitions[n].value;
    return count;
}

static void warn_of_frozen(const state_formulas *f, int n, warning_list *warnings)
{
    rfv_error note;
    const char *name = f->problem->law.column_names[f->frozen_variable];
    case_blame(f->source, f->using_frozen,
               REFUSE(&note,
                      "on a fixed side %s keeps its initial value, so this formula does not follow "
                      "the solution's %s; if it should, set %s = imposed",
                      name, name, side_names[n / 2][n % 2]),
               &note);
    add_warning(warnings, (warning_kind)(SIDE_REGIME + n), "%s", note.message);
}

/* The law's sizes allow for what the sides bring later. A definition has its initial size. */
static void measure_quantities(fixed_side_watch *w, const stepper *run)
{
    const problem *p = run->problem;
    state_samples samples;
    sample_states(p, run->state, run->time, &samples);
    for (int n = 0; n < samples.extremes; n++) {
        const double place[3] = {grid_centre(&p->grid, 0, samples.cells[n]),
                                 grid_centre(&p->grid, 1, samples.cells[n]), run->time};
        set_quantity_point(&w->quantities, n, samples.states[n], place);
    }
    run_program(&w->quantities.program, samples.extremes);
    for (int k = 0; k < w->quantities.count; k++) {
        const int variable =
            find_name(quantity_of(w->values[k].entry), p->law.column_names, p->variables);
        w->values[k].size =
            variable >= 0 ? p->law.constants.sizes.variables[variable]
                          : largest_entry(quantity_values(&w->quantities, k), samples.extremes);
    }
}

rfv_status open_fixed_watch(fixed_watch *w, const settings *s, const stepper *run,
                            warning_list *warnings, rfv_error *error)
{
    *w = (fixed_watch){.last_time = NAN};
    for (int n = 0; n < 4 && !is_manufactured(s); n++) {
        const state_formulas *f = &s->sides[n / 2][n % 2];
        const case_entry *entries[MAX_QUANTITIES];
        const char *names[MAX_QUANTITIES];
        const int count = f->problem ? list_given(f, entries) : 0;
        if (count == 0)
            continue;
        if (f->using_frozen)
            warn_of_frozen(f, n, warnings);
        fixed_side_watch *side = w->sides[n] = calloc(1, sizeof *side);
        if (!side)
            return OUT_OF_MEMORY(error);
        for (int k = 0; k < count; k++) {
            side->values[k] = (given_value){entries[k], {INFINITY, -INFINITY}, .first = NAN};
            names[k] = quantity_of(entries[k]);
        }
        TRY(open_quantities(&side->quantities, &s->problem.law, s->source, names, count, error));
        measure_quantities(side, run);
    }
    return RFV_OK;
}

void close_fixed_watch(fixed_watch *w)
{
    for (int n = 0; n < 4; n++) {
        if (w->sides[n])
            close_quantities(&w->sides[n]->quantities);
        free(w->sides[n]);
    }
    *w = (fixed_watch){0};
}

/* Evaluates the quantities at some faces: outside, and in the first three cells. The faces
 * change from look to look, but for the first, which is the middle. Returns their number. */
static int evaluate_faces(fixed_side_watch *w, const stepper *run, int axis, int side)
{
    const problem *p = run->problem;
    const grid *g = &p->grid;
    const int faces = g->cells[1 - axis], count = faces < FACES_PER_LOOK ? faces : FACES_PER_LOOK;
    for (int n = 0; n < count; n++) {
        const int along = (int)(faces * (n ? spread_share((double)(run->steps + n)) : 0.5));
        double u[MAX_VARIABLES], place[3] = {[TIME_AXIS] = run->time};
        place[axis] = side ? g->upper[axis] : g->lower[axis];
        place[1 - axis] = grid_position(g, 1 - axis, along + 0.5);
        set_quantity_point(&w->quantities, POINTS * n,
                           run->boundaries.held[axis][side][HELD_AT_END] +
                               (ptrdiff_t)along * p->law.shape.stored,
                           place);
        for (int depth = 0; depth < POINTS - 1; depth++) {
            read_point(p, run->state, cell_at_side(g, axis, side, along, depth), run->time, u);
            set_quantity_point(&w->quantities, POINTS * n + 1 + depth, u, place);
        }
    }
    run_program(&w->quantities.program, POINTS * count);
    return count;
}

static void tally_look(given_value *v, const double *values, int faces, double time, double span)
{
    for (int n = 0; n < POINTS * faces; n++) {
        v->range[0] = fmin(v->range[0], values[n]);
        v->range[1] = fmax(v->range[1], values[n]);
    }
    const double tolerance = fmax(far_share * (v->range[1] - v->range[0]),
                                  least_miss * fmax(v->size, largest_entry(v->range, 2)));
    bool is_far = false;
    for (const double *at = values; at < values + POINTS * faces && !is_far; at += POINTS) {
        const double rise = at[2] - at[1], bend = at[3] - at[2] - rise, found = at[1] - rise / 2;
        is_far = fabs(found - at[0]) > tolerance + fabs(rise) + fabs(bend);
        if (is_far) {
            v->given = at[0];
            v->found = found;
            v->time = time;
        }
    }
    v->first = isnan(v->first) ? values[0] : v->first;
    const bool has_changed = fabs(values[0] - v->first) > tolerance;
    v->far_time += is_far * span;
    v->gross_time +=
        (is_far && fabs(v->found - v->given) > gross_share * (v->range[1] - v->range[0])) * span;
    v->far_looks += is_far;
    v->changed_looks += has_changed;
    v->changed_far_looks += has_changed && is_far;
}

/* A gross miss counts once it has lasted. A smaller one may be the start of a run that settles on
 * the value, so it counts only if it is still there at the end, or whenever the value is changed.
 */
static bool stays_far(const given_value *v, double time, double end)
{
    const double lasting = lasting_share * fmax(time, end);
    const bool is_left = v->time == time && v->far_time > lasting;
    const bool lags =
        v->changed_far_looks >= LEAST_FAR_LOOKS && 2 * v->changed_far_looks > v->changed_looks;
    return v->far_looks >= LEAST_FAR_LOOKS &&
           (v->gross_time > lasting || (time >= end && (is_left || lags)));
}

static void warn_of_miss(const settings *s, int n, const given_value *v, warning_list *warnings)
{
    rfv_error note;
    case_blame(
        s->source, v->entry,
        REFUSE(&note,
               "the solution stays far from this value: at t = %.6g, %s is %.4g at the side, "
               "not %.4g. A fixed side is a whole outside state, in which what is not given "
               "keeps its initial value. To hold only the listed values, set %s = imposed",
               v->time, quantity_of(v->entry), v->found + 0, v->given + 0,
               side_names[n / 2][n % 2]),
        &note);
    add_warning(warnings, (warning_kind)(SIDE_REGIME + n), "%s", note.message);
}

void watch_fixed_sides(fixed_watch *w, const settings *s, const stepper *run,
                       warning_list *warnings)
{
    if (run->steps < w->last_step + STEPS_PER_LOOK && run->time != s->end)
        return;
    const double span = isnan(w->last_time) ? 0 : run->time - w->last_time;
    w->last_step = run->steps;
    w->last_time = run->time;
    for (int n = 0; n < 4; n++) {
        fixed_side_watch *side = w->sides[n];
        if (!side || find_warning(warnings, (warning_kind)(SIDE_REGIME + n)))
            continue;
        const int faces = evaluate_faces(side, run, n / 2, n % 2);
        for (int k = 0; k < side->quantities.count; k++) {
            tally_look(&side->values[k], quantity_values(&side->quantities, k), faces, run->time,
                       span);
            if (stays_far(&side->values[k], run->time, s->end))
                warn_of_miss(s, n, &side->values[k], warnings);
        }
    }
}
