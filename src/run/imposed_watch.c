/* What a run says about its imposed sides. */
#include "analysis/side_posedness.h"
#include "run/run.h"

#include <stdio.h>

/* The foot of a shock that nears a side is extrapolated to a brief backflow. So a wave that enters
 * without a condition counts only after this many steps in a row. */
enum { LASTING_STEPS = 16 };

static const case_entry *entry_of_side(const settings *s, int axis, int side)
{
    char key[MAX_KEY_LENGTH];
    snprintf(key, sizeof key, "boundary.%s", side_names[axis][side]);
    const case_entry *own = case_find(s->source, key);
    return s->conditions[axis][side].count ? s->conditions[axis][side].entries[0]
           : own                           ? own
                                           : case_find(s->source, "boundary.all");
}

static rfv_status refuse_count(const imposed_side *s, int needed, rfv_error *error)
{
    const int listed = s->conditions.count;
    return REFUSE(
        error,
        "the %s side needs %d condition%s, one for each wave that enters there, but has %d%s",
        side_names[s->at.axis][s->at.side], needed, needed == 1 ? "" : "s", listed,
        needed == 0 ? "; an imposed side may have none" : "");
}

static void describe_posedness(const imposed_side *s, side_posedness found, rfv_error *note)
{
    static const char *const causes[] = {
        [LEAVES_WAVE_FREE] = "they do not determine the waves that enter. Give conditions on "
                             "quantities that those waves carry",
        [FEEDS_GROWING_MODE] =
            "with the stiff source, they feed a mode that grows at the side in a "
            "time of order tau, whether or not this grid shows it",
        [FORCES_THIN_LAYER] =
            "in the stiff limit they fix a flux that the interior decides, so the "
            "difference piles up in the last cell. Give a value there instead"};
    describe_failure(note, RFV_BAD_INPUT, "the conditions on the %s side are ill-posed: %s",
                     side_names[s->at.axis][s->at.side], causes[found]);
}

/* Judges the two ends and the middle of a side. */
static side_posedness judge_side(const imposed_side *s, double time)
{
    const grid *g = &s->at.problem->grid;
    side_posedness found = WELL_POSED;
    for (int half = 0; half < 2 * g->dimensions - 1 && found == WELL_POSED; half++) {
        double u[MAX_VARIABLES];
        const side_face face =
            read_edge(s, PRESENT_EDGES, half * (g->cells[1 - s->at.axis] - 1) / 2, time, u);
        find_side_state(&face, u, NULL);
        found = judge_conditions(&face, u);
    }
    return found;
}

/* Where the waves never change, neither a wrong count nor a free wave can come right later. */
static rfv_status check_side(const stepper *run, const imposed_side *s, double span,
                             rfv_error *error)
{
    double u[MAX_VARIABLES];
    int needed[2];
    read_edge(s, PRESENT_EDGES, 0, run->time, u);
    if (!has_steady_waves(&s->at, u, span))
        return RFV_OK;
    count_needed(&s->at, run->state, run->time, needed);
    if (needed[0] == needed[1] && needed[0] != s->conditions.count)
        return refuse_count(s, needed[0], error);
    if (s->conditions.is_linear && judge_side(s, run->time) == LEAVES_WAVE_FREE) {
        describe_posedness(s, LEAVES_WAVE_FREE, error);
        return RFV_BAD_INPUT;
    }
    return RFV_OK;
}

rfv_status check_imposed_sides(const rfv_solver *solver, rfv_error *error)
{
    const settings *setup = &solver->settings;
    for (int n = 0; n < 4; n++)
        if (setup->problem.sides[n / 2][n % 2] == BOUNDARY_IMPOSED)
            TRY(case_blame(setup->source, entry_of_side(setup, n / 2, n % 2),
                           check_side(&solver->stepper, &solver->stepper.boundaries.imposed[n],
                                      setup->end, error),
                           error));
    return RFV_OK;
}

void check_side_posedness(rfv_solver *solver)
{
    const stepper *run = &solver->stepper;
    for (int n = 0; n < 4 && !find_warning(&solver->warnings, ILL_POSED_SIDE); n++) {
        const imposed_side *s = &run->boundaries.imposed[n];
        const side_posedness found = s->at.problem ? judge_side(s, run->time) : WELL_POSED;
        if (found == WELL_POSED)
            continue;
        rfv_error note;
        describe_posedness(s, found, &note);
        case_blame(solver->settings.source, entry_of_side(&solver->settings, n / 2, n % 2),
                   RFV_BAD_INPUT, &note);
        add_warning(&solver->warnings, ILL_POSED_SIDE, "%s", note.message);
    }
}

static void warn_of_outcome(rfv_solver *solver, int n, side_outcome outcome, double time)
{
    static const char *const words[SIDE_OUTCOMES] = {
        [SIDE_CHOKES] =
            "the flow chokes: it cannot meet the last condition, and is critical instead",
        [SIDE_DROPS_CONDITION] = "the flow leaves too fast for every condition to act, as in "
                                 "supercritical outflow; while it does, the last ones are dropped",
        [SIDE_ADMITS_JUMP] = "the conditions drive a jump into the supercritical flow",
        [SIDE_ENTERS_CRITICALLY] = "more waves would enter than there are conditions, so the flow "
                                   "there is taken as critical; another condition would decide it",
        [SIDE_LACKS_CONDITION] = "more waves enter than there are conditions, so what they carry "
                                 "is copied from the interior, and may be wrong; add a condition"};
    const warning_kind kind =
        outcome == SIDE_LACKS_CONDITION ? MISSING_CONDITION : (warning_kind)(SIDE_REGIME + n);
    if (!find_warning(&solver->warnings, kind))
        add_warning(&solver->warnings, kind, "on the %s side at t = %.6g, %s",
                    side_names[n / 2][n % 2], time, words[outcome]);
}

void warn_of_side_regimes(rfv_solver *solver)
{
    const stepper *run = &solver->stepper;
    for (int n = 0; n < 4; n++)
        for (side_outcome outcome = SIDE_CHOKES;
             outcome < SIDE_FAILS && run->boundaries.imposed[n].at.problem; outcome++) {
            const streak *own = &run->side_streaks[n / 2][n % 2][outcome];
            const bool must_last =
                outcome >= SIDE_ENTERS_CRITICALLY && run->time != solver->settings.end;
            if (own->steps >= (must_last ? LASTING_STEPS : 1))
                warn_of_outcome(solver, n, outcome, own->since);
        }
}
