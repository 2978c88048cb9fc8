#include "solver/side_state.h"

#include "law/derivatives.h"
#include "law/levels.h"
#include "solver/bad_cells.h"
#include "solver/thick_side.h"

enum { MAX_REFINEMENTS = 20, MAX_ITERATIONS = 30 };

/* The first two are shares of the fastest speed. A wave that is faster at the side than inside by
 * least_shock is a shock. One slower than least_reported carries too little to be worth a
 * warning. */
static const double least_shock = 0.01, least_reported = 1e-3;
/* A change of state below this share moves no speed by clear_speed of the fastest. */
static const double slight_change = 1e-3, clear_speed = 0.02;
/* A wave is a contact if a relative step of contact_probe along it changes its speed by less than
 * contact_bend times that share of the fastest speed. */
static const double contact_probe = 1e-4, contact_bend = 1e-3;
/* The conjugate state only starts a solve, so a relative accuracy of this is plenty. */
static const double conjugate_accuracy = 1e-8;

/* Near a sonic state a misfit hardly changes, and may grow by a little on the way there. */
static const double tolerated_setback = 1.1;

/* A point with the speeds of its waves, falling. */
typedef struct {
    double u[MAX_VARIABLES], speeds[MAX_VARIABLES];
    double fastest, standing;
    mode_set modes; /* as many as the side has conditions, if has_modes */
    bool has_modes;
} wave_point;

static const problem *problem_of(const side_face *f)
{
    return f->at.problem;
}

static void copy_columns(const side_face *f, const double *from, double *to)
{
    gather_cell(from, 1, problem_of(f)->law.shape.columns, to);
}

/* Without a stiff source the modes are the waves, so `with_modes` gets them at little cost. */
static bool take_speeds(const side_face *f, bool with_modes, wave_point *at)
{
    const problem *p = problem_of(f);
    at->has_modes = with_modes && p->law.shape.unknowns == 0;
    double u[MAX_VARIABLES]; /* a copy, so that the analyser sees that `at` is written */
    copy_columns(f, at->u, u);
    if (!find_waves(&f->at, u, 0, at->has_modes ? f->conditions->count : 0, &at->modes))
        return false;
    gather_cell(at->modes.values, 1, p->variables, at->speeds);
    at->fastest = wave_speed(&p->law, f->at.axis, at->u);
    at->standing = standing_speed(&f->at, at->u);
    return true;
}

static bool is_slight(const side_face *f, const double *from, const double *to)
{
    const problem *p = problem_of(f);
    double change[MAX_VARIABLES], sizes[MAX_VARIABLES];
    for (int k = 0; k < p->variables; k++)
        change[k] = to[k] - from[k];
    local_sizes(p, from, sizes);
    return relative_change(p, sizes, change) < slight_change;
}

/* The modes ahead of an entering shock may not even point inwards. So this solves again with those
 * of the shock's mean state, which it approaches by halves. `speed` is the last mode's at `from`.
 */
static void follow_shock(const side_face *f, const double *from, double speed, int count, double *u)
{
    const problem *p = problem_of(f);
    const double least = least_shock * wave_speed(&p->law, f->at.axis, u);
    double mean[MAX_VARIABLES], solved[MAX_VARIABLES];
    mode_set modes;
    if (!find_crossing_modes(&f->at, u, 0, &modes) || modes.values[count - 1] <= speed + least)
        return;
    copy_columns(f, from, mean);
    for (int n = 0; n < MAX_REFINEMENTS; n++) {
        for (int k = 0; k < p->variables; k++)
            mean[k] += (n ? 0.5 : 1) * ((from[k] + u[k]) / 2 - mean[k]);
        copy_columns(f, from, solved);
        if (!find_crossing_modes(&f->at, mean, count, &modes) ||
            !meet_conditions(f, &modes, count, AS_LISTED, solved))
            return;
        copy_columns(f, solved, u);
        if (n > 0 && fabs(modes.values[count - 1] - speed) < least)
            return;
        speed = modes.values[count - 1];
    }
}

/* Finds the state that meets the first `count` conditions, from the state `from` beside it. */
static bool solve_from(const side_face *f, wave_point *from, int count, wave_point *to)
{
    const problem *p = problem_of(f);
    if (!from->has_modes &&
        !find_crossing_modes(&f->at, from->u, f->conditions->count, &from->modes))
        return false;
    from->has_modes = true;
    copy_columns(f, from->u, to->u);
    if (!meet_conditions(f, &from->modes, count, AS_LISTED, to->u) &&
        !enter_still_medium(f, from->u, count, to->u))
        return false;
    const bool is_near = is_slight(f, from->u, to->u);
    if (!is_near && is_thick_at(f, from->u))
        follow_thick_front(f, from->u, count, to->u);
    else if (!is_near)
        follow_shock(f, from->u, from->modes.values[count - 1], count, to->u);
    const double clear = clear_speed * from->fastest;
    const bool keeps_signs = is_near && from->speeds[count - 1] > clear &&
                             (count == p->variables || from->speeds[count] < -clear);
    if (!keeps_signs && !p->law.properties.has_linear_flux)
        return take_speeds(f, false, to);
    gather_cell(from->speeds, 1, p->variables, to->speeds);
    to->fastest = from->fastest;
    to->standing = from->standing;
    to->has_modes = false;
    return true;
}

static bool is_contact(const side_face *f, const wave_point *at, int wave)
{
    const problem *p = problem_of(f);
    double sizes[MAX_VARIABLES], u[MAX_VARIABLES] = {0};
    mode_set own, moved;
    if (!find_waves(&f->at, at->u, wave, 1, &own))
        return true;
    local_sizes(p, at->u, sizes);
    const double step = contact_probe / relative_change(p, sizes, own.vectors[0]);
    copy_columns(f, at->u, u);
    for (int k = 0; k < p->variables; k++)
        u[k] += step * own.vectors[0][k];
    return !find_waves(&f->at, u, 0, 0, &moved) || fabs(moved.values[wave] - at->speeds[wave]) <=
                                                       contact_bend * contact_probe * at->fastest;
}

/* Meets the conditions before number `count`, and makes that wave stand still. */
static bool solve_sonic(const side_face *f, const wave_point *from, int count, wave_point *to)
{
    mode_set modes;
    copy_columns(f, from->u, to->u);
    return find_crossing_modes(&f->at, from->u, count, &modes) &&
           meet_conditions(f, &modes, count, LAST_IS_SONIC, to->u) && take_speeds(f, false, to);
}

/* Moves u along one of its waves to where that wave stands still, by the secant method. */
static bool find_sonic_state(const side_face *f, int wave, double *u)
{
    const problem *p = problem_of(f);
    double sizes[MAX_VARIABLES], moved[MAX_VARIABLES];
    mode_set own, there;
    if (!find_waves(&f->at, u, wave, 1, &own))
        return false;
    local_sizes(p, u, sizes);
    copy_columns(f, u, moved);
    double speed = own.values[wave],
           step = contact_probe / relative_change(p, sizes, own.vectors[0]);
    for (int n = 0; n < MAX_ITERATIONS; n++) {
        for (int k = 0; k < p->variables; k++)
            moved[k] = u[k] + step * own.vectors[0][k];
        if (cell_defect(p, moved).quantity || !find_waves(&f->at, moved, 0, 0, &there)) {
            step /= 2;
            continue;
        }
        copy_columns(f, moved, u);
        if (fabs(there.values[wave]) <=
            least_reported * fabs(own.values[wave]) + standing_speed(&f->at, u))
            return true;
        step *= there.values[wave] / (speed - there.values[wave]);
        speed = there.values[wave];
    }
    return false;
}

/* Moves u by Newton's method until its inward flux is `wanted`. A is shifted a little, since it is
 * singular if any wave stands. */
static bool match_flux(const side_face *f, const double *wanted, double *u)
{
    const problem *p = problem_of(f);
    for (int n = 0; n < MAX_ITERATIONS && !cell_defect(p, u).quantity; n++) {
        double flux[MAX_VARIABLES], sizes[MAX_VARIABLES], change[MAX_VARIABLES] = {0};
        real_matrix jacobian, inverse;
        evaluate_part(&p->law, (law_part)f->at.axis, u, flux);
        inward_jacobian(&f->at, u, jacobian);
        local_sizes(p, u, sizes);
        for (int k = 0; k < p->variables; k++)
            jacobian[k][k] += standing_speed(&f->at, u);
        if (!invert(p->variables, jacobian, sizes, inverse))
            return false;
        for (int k = 0; k < p->variables; k++) {
            for (int j = 0; j < p->variables; j++)
                change[k] += (f->at.side ? -1 : 1) * inverse[k][j] * (wanted[j] - flux[j]);
            u[k] += change[k];
        }
        if (relative_change(p, sizes, change) < conjugate_accuracy)
            return true;
    }
    return false;
}

/* Finds the state behind a jump of this wave that stands still. The state mirrored in the sonic one
 * is the first guess, and is close enough if the jump is weak. */
static bool find_conjugate(const side_face *f, const wave_point *ahead, int wave,
                           wave_point *behind)
{
    const problem *p = problem_of(f);
    double flux[MAX_VARIABLES];
    copy_columns(f, ahead->u, behind->u);
    if (!find_sonic_state(f, wave, behind->u))
        return false;
    for (int k = 0; k < p->variables; k++)
        behind->u[k] += behind->u[k] - ahead->u[k];
    evaluate_part(&p->law, (law_part)f->at.axis, ahead->u, flux);
    const bool is_weak = ahead->speeds[wave] > -least_shock * ahead->fastest;
    return (is_weak || match_flux(f, flux, behind->u)) && !cell_defect(p, behind->u).quantity &&
           take_speeds(f, true, behind);
}

/* `held` meets the conditions before number `count`, whose wave does not enter there. This meets
 * that one too, if its wave then does. Returns the outcome of that wave alone. */
static side_outcome try_next_condition(const side_face *f, int count, wave_point *held)
{
    const int wave = count - 1;
    const bool is_notable = held->speeds[wave] < -least_reported * held->fastest;
    wave_point behind, solved;
    if (is_contact(f, held, wave)) {
        if (solve_from(f, held, count, &solved) && solved.speeds[wave] >= -solved.standing) {
            *held = solved;
            return SIDE_AS_LISTED;
        }
    } else if (find_conjugate(f, held, wave, &behind) && solve_from(f, &behind, count, &solved) &&
               solved.speeds[wave] > greater(behind.speeds[wave], 0)) {
        *held = solved;
        return is_notable ? SIDE_ADMITS_JUMP : SIDE_AS_LISTED;
    }
    return is_notable ? SIDE_DROPS_CONDITION : SIDE_AS_LISTED;
}

static double misfit_of(const side_face *f, const wave_point *at, int condition)
{
    condition_values values;
    read_conditions(f, at->u, &values, NULL);
    return fabs(values.quantities[condition] - values.targets[condition]);
}

/* Meets as many of the first `count` conditions as the flow allows. */
// NOLINTNEXTLINE(misc-no-recursion): once for each condition
static side_outcome meet_in_order(const side_face *f, wave_point *edge, int count, wave_point *held)
{
    const int wave = count - 1;
    if (count > 0 && edge->speeds[wave] > edge->standing && solve_from(f, edge, count, held) &&
        held->speeds[wave] >= -held->standing)
        return SIDE_AS_LISTED;
    if (count == 0) {
        *held = *edge;
        return SIDE_AS_LISTED;
    }
    const side_outcome earlier = meet_in_order(f, edge, count - 1, held);
    if (earlier == SIDE_FAILS || earlier == SIDE_CHOKES)
        return earlier;
    if (held->speeds[wave] <= held->standing) {
        const side_outcome own = try_next_condition(f, count, held);
        return own == SIDE_AS_LISTED ? earlier : own;
    }
    wave_point before = *held;
    const bool has_root = solve_from(f, &before, count, held);
    if (has_root && held->speeds[wave] >= -held->standing)
        return earlier;
    /* A contact has no sonic state of its own, so the earlier conditions would have to yield. */
    if (!has_root && is_contact(f, &before, wave))
        return SIDE_FAILS;
    if (!solve_sonic(f, edge, count, held))
        return SIDE_FAILS;
    /* A condition without a root chokes the flow only if it asks for a change that way. */
    return has_root || misfit_of(f, held, wave) <= tolerated_setback * misfit_of(f, &before, wave)
               ? SIDE_CHOKES
               : SIDE_FAILS;
}

static side_outcome complete_entry(const side_face *f, const wave_point *edge, wave_point *held)
{
    const int wave = f->conditions->count;
    const bool is_notable = held->speeds[wave] > least_reported * held->fastest;
    wave_point critical;
    const bool has_root = !is_contact(f, held, wave) && solve_sonic(f, edge, wave + 1, &critical);
    if (has_root)
        *held = critical;
    return !is_notable ? SIDE_AS_LISTED : has_root ? SIDE_ENTERS_CRITICALLY : SIDE_LACKS_CONDITION;
}

static side_outcome solve_face(const side_face *f, const double *u, wave_point *held)
{
    const int count = f->conditions->count;
    if (f->constant_modes) {
        copy_columns(f, u, held->u);
        return meet_conditions(f, f->constant_modes, count, AS_LISTED, held->u) ? SIDE_AS_LISTED
                                                                                : SIDE_FAILS;
    }
    wave_point edge;
    copy_columns(f, u, edge.u);
    const side_outcome outcome =
        take_speeds(f, true, &edge) ? meet_in_order(f, &edge, count, held) : SIDE_FAILS;
    const bool lacks_one = outcome != SIDE_FAILS && count < problem_of(f)->variables &&
                           held->speeds[count] > held->standing;
    return lacks_one ? complete_entry(f, &edge, held) : outcome;
}

/* Returns whether the empty state u meets every condition, but for the floor under its depth. */
static bool holds_when_empty(const side_face *f, const double *u)
{
    condition_values values;
    bool holds = true;
    read_conditions(f, u, &values, NULL);
    for (int n = 0; n < f->conditions->count; n++)
        holds = holds && fabs(values.quantities[n] - values.targets[n]) <= sqrt(DRY_FLOOR);
    return holds;
}

/* Nothing in a dry channel holds a flow back, so all its waves enter, or the slowest just stands.
 * This solves for such a state, from one at rest. Returns false if there is none. */
static bool enter_dry_channel(const side_face *f, const double *u, wave_point *held)
{
    const problem *p = problem_of(f);
    const int depth = p->law.properties.depth, count = f->conditions->count;
    const bool is_whole = count == p->variables;
    mode_set modes;
    copy_columns(f, u, held->u);
    for (int k = 0; k < p->variables; k++)
        held->u[k] = k == depth ? variable_size(&p->law, k) : 0;
    if (!find_waves(&f->at, held->u, 0, p->variables, &modes))
        return false;
    if (!is_whole)
        gather_cell(modes.vectors[p->variables - 1], 1, p->variables, modes.vectors[count]);
    return meet_conditions(f, &modes, count + !is_whole, is_whole ? AS_LISTED : SLOWEST_IS_SONIC,
                           held->u) &&
           take_speeds(f, false, held) && held->speeds[0] > 0;
}

/* The same as solve_face, for a law whose cells may be dry. The waves of a film are no guide to a
 * flow that is far deeper. */
static side_outcome solve_drying_face(const side_face *f, const double *u, wave_point *held)
{
    const problem *p = problem_of(f);
    const int depth = p->law.properties.depth;
    const bool is_dry = is_dry_point(&p->law, u, FILM_DEPTH);
    const side_outcome outcome = is_dry ? SIDE_FAILS : solve_face(f, u, held);
    if (outcome != SIDE_FAILS)
        return outcome;
    double empty[MAX_VARIABLES];
    for (int k = 0; k < p->law.shape.columns; k++)
        empty[k] = k < p->variables ? 0 : u[k];
    const bool asks_nothing = holds_when_empty(f, empty);
    if (!asks_nothing && enter_dry_channel(f, u, held) && held->u[depth] > u[depth])
        return SIDE_AS_LISTED;
    copy_columns(f, empty, held->u);
    return asks_nothing ? SIDE_AS_LISTED : is_dry ? SIDE_DROPS_CONDITION : SIDE_FAILS;
}

static void describe_no_root(const side_face *f, const double *u, rfv_error *error)
{
    const problem *p = problem_of(f);
    describe_failure(error, RFV_BAD_INPUT,
                     "no physical state meets its conditions, where the interior has");
    for (int k = 0; k < p->variables; k++)
        describe_failure(error, RFV_BAD_INPUT, "%s%s %s = %.6g", error->message, k ? "," : "",
                         p->law.column_names[k], u[k]);
}

side_outcome find_side_state(const side_face *f, double *u, rfv_error *error)
{
    wave_point held;
    condition_values values;
    const side_outcome outcome =
        (problem_of(f)->law.properties.dry ? solve_drying_face : solve_face)(f, u, &held);
    const bool strays =
        f->conditions->uses_tables &&
        read_conditions(f, outcome == SIDE_FAILS ? u : held.u, &values, error) != RFV_OK;
    if (outcome != SIDE_FAILS && !strays) {
        copy_columns(f, held.u, u);
        return outcome;
    }
    if (!error)
        return SIDE_FAILS;
    if (!strays)
        describe_no_root(f, u, error);
    const int other = 1 - f->at.axis;
    if (problem_of(f)->grid.dimensions == 2)
        locate_failure(error, "on the %s side at %c = %g", side_names[f->at.axis][f->at.side],
                       "xy"[other], f -> place[other]);
    else
        locate_failure(error, "on the %s side", side_names[f->at.axis][f->at.side]);
    return SIDE_FAILS;
}
