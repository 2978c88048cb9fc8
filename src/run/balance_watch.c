/* Checks of what has to stay at rest: lakes, piles, and pressures across a jump. */
#include "analysis/field_jumps.h"
#include "analysis/shock_paths.h"
#include "analysis/waterfalls.h"
#include "case/balance_advice.h"
#include "equations/primitives.h"
#include "law/derivatives.h"
#include "law/levels.h"
#include "run/run.h"
#include "solver/bad_cells.h"

/* A variable counts as 0 at this share of its size, and a source jumps there if by least_jump of
 * itself. */
static const double tiny_change = 1e-12, least_jump = 1e-6;

/* The share of the CFL limit up to which hancock is known to keep a pond on a random bed. */
static const double longest_over_bed = 0.9;

static field_jumps jumps_of(const rfv_solver *solver)
{
    const problem *p = &solver->settings.problem;
    return find_field_jumps(p, &p->grid, solver->stepper.state, NULL);
}

bool is_hurt_by_its_jumps(const rfv_solver *solver)
{
    const problem *p = &solver->settings.problem;
    return is_hurt_by_jumps(&p->law) && jumps_of(solver).fields;
}

rfv_status review_jumps(rfv_solver *solver, rfv_error *error)
{
    problem *p = &solver->settings.problem;
    p->law.properties.jumping = p->scheme->keeps_balance ? jumps_of(solver).steep : 0;
    if (!p->law.properties.jumping)
        return RFV_OK;
    TRY(fit_kernels(&solver->settings, error));
    return stepper_retile(&solver->stepper, error);
}

static rfv_status check_inverse(const problem *p, const double *u, rfv_error *error)
{
    double back[MAX_VARIABLES];
    const int k = find_lost_variable(&p->law, u, back);
    return k < 0 ? RFV_OK
                 : REFUSE(error,
                          "its formulas do not determine the state: where %s is %.6g, they give "
                          "back %.6g",
                          p->law.column_names[k], u[k], back[k]);
}

/* Lowers one primitive until the depth is 0, and asks that the other variables vanish with it. The
 * state is set in motion first, since at rest they do anyway. */
static rfv_status check_vanishing(const problem *p, const double *sample, rfv_error *error)
{
    const int depth = p->law.properties.depth;
    const double *parameters = p->law.constants.parameters;
    double u[2][MAX_VARIABLES], primitives[2][MAX_VARIABLES], shallow[MAX_VARIABLES];
    for (int n = 0; n < 2; n++) {
        for (int k = 0; k < MAX_VARIABLES; k++) {
            const bool is_zero = k < p->variables && sample[k] == 0;
            u[n][k] = is_zero ? 1e-3 * variable_size(&p->law, k) : sample[k];
            u[n][k] *= n && k < p->variables ? 1e-6 : 1;
        }
        p->law.functions.primitives(parameters, u[n], primitives[n]);
    }
    for (int lowered = 0; lowered < p->variables; lowered++) {
        double mixed[MAX_VARIABLES];
        for (int k = 0; k < p->variables; k++)
            mixed[k] = primitives[k == lowered][k];
        p->law.functions.from_primitives(parameters, u[0], mixed, shallow);
        if (!(shallow[depth] < 1e-3 * u[0][depth]))
            continue;
        for (int k = 0; k < p->variables; k++)
            if (!(fabs(shallow[k]) <= 1e-2 * fabs(u[0][k])))
                return REFUSE(error,
                              "with `dry`, %s has to vanish with %s while the other formulas keep "
                              "their values; list %s/%s in its place",
                              p->law.column_names[k], p->law.column_names[depth],
                              p->law.column_names[k], p->law.column_names[depth]);
    }
    return RFV_OK;
}

rfv_status check_primitives(const rfv_solver *solver, rfv_error *error)
{
    const settings *s = &solver->settings;
    const problem *p = &s->problem;
    const case_entry *entry = case_find(s->source, "equations.reconstruct");
    state_samples samples = {0};
    if (entry)
        sample_states(p, solver->stepper.state, 0, &samples);
    for (int n = 0; n < samples.count; n++) {
        TRY(case_blame(s->source, entry, check_inverse(p, samples.states[n], error), error));
        if (p->law.properties.dry)
            TRY(case_blame(s->source, entry, check_vanishing(p, samples.states[n], error), error));
    }
    return RFV_OK;
}

static void warn_of_scheme(rfv_solver *solver)
{
    const problem *p = &solver->settings.problem;
    const law_properties *known = &p->law.properties;
    if (!p->scheme->keeps_balance && is_hurt_by_its_jumps(solver)) {
        const field_jumps found = jumps_of(solver);
        add_warning(
            &solver->warnings, UNTREATED_JUMP,
            "%s jumps at cell %s. There %s does not keep a uniform pressure at rest, and is "
            "unstable if the contrast is strong; take hancock or imex-rk2",
            p->law.column_names[found.first_field], describe_cell(&p->grid, found.first_cell).chars,
            p->scheme->info.name);
    }
    const bool has_bed = known->levelled && (known->in_products[0] || known->in_products[1]);
    if (has_bed && p->scheme->takes_long_steps && p->dt == 0 &&
        p->cfl > longest_over_bed * problem_cfl_limit(p) && p->cfl <= problem_cfl_limit(p))
        add_warning(&solver->warnings, PLAIN_WARNING,
                    "over a rough bed, ripples can grow at a CFL number above %g",
                    longest_over_bed * problem_cfl_limit(p));
    if (!p->scheme->keeps_balance && (known->levelled || known->switched))
        add_warning(&solver->warnings, UNBALANCED_SCHEME,
                    "%s does not keep %s at rest; take hancock or imex-rk2", p->scheme->info.name,
                    known->levelled ? "a state with constant `reconstruct` formulas"
                                    : "a pile that dry friction holds");
}

static void warn_of_idle_fields(rfv_solver *solver)
{
    const settings *s = &solver->settings;
    equation_system *system = &s->typed->system;
    const symbol_set idle =
        levelled_symbols(system) & fields_of(system) & ~symbols_in(system, TRANSPORT_FORMULAS);
    if (idle)
        add_warning(&solver->warnings, PLAIN_WARNING,
                    "`reconstruct` uses the field %s, but no flux or product does, so a state at "
                    "rest will not stay so exactly. Write the force with dx of that field, as in "
                    "-g*h*dx(b), or make the field a definition",
                    s->problem.law.column_names[__builtin_ctzll(idle)]);
}

/* Returns whether Q of a variable jumps at 0, and pushes it back from both sides. */
static bool holds_at_zero(const problem *p, const double *sample, int variable)
{
    double u[MAX_VARIABLES], q[2][2][MAX_VARIABLES];
    gather_cell(sample, 1, MAX_VARIABLES, u);
    for (int n = 0; n < 4; n++) {
        u[variable] =
            (n % 2 ? 1 : -1) * (n / 2 ? 1e-3 : 1) * tiny_change * variable_size(&p->law, variable);
        if (cell_defect(p, u).quantity)
            return false;
        evaluate_part(&p->law, EXPLICIT_SOURCE, u, q[n / 2][n % 2]);
    }
    const double wide = q[0][0][variable] - q[0][1][variable],
                 narrow = q[1][0][variable] - q[1][1][variable];
    return narrow > least_jump * fabs(q[1][0][variable]) && narrow > 0.9 * wide;
}

static void warn_of_dry_friction(rfv_solver *solver, const state_samples *samples)
{
    const problem *p = &solver->settings.problem;
    for (int n = 0; n < samples->count * p->variables && p->law.functions.source; n++) {
        const int k = n % p->variables;
        if (!holds_at_zero(p, samples->states[n / p->variables], k))
            continue;
        add_warning(&solver->warnings, EXPLICIT_DRY_FRICTION,
                    "the non-stiff source of %s jumps with its sign, as dry friction does. Taken "
                    "explicitly it chatters, and what should rest creeps; %s",
                    p->law.column_names[k],
                    p->law.is_typed
                        ? "under [equations], list the friction's coefficient in `stiff`"
                        : "make it a relaxation");
        return;
    }
}

/* Returns whether the law has water over a bed, and lacks a line that a waterfall needs. */
static bool is_blind_to_waterfalls(const settings *s, water_columns *water)
{
    const law_properties *known = &s->problem.law.properties;
    *water = (water_columns){known->depth, -1};
    if (known->levelled || !known->jumping || !s->typed)
        return known->levelled && !known->dry;
    water->bed = find_bed(&s->typed->system, &water->depth);
    return water->bed >= 0 && is_among(known->jumping, water->bed);
}

void check_waterfalls(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    water_columns water;
    size_t foot = 0;
    if (find_warning(&solver->warnings, UNTREATED_WATERFALL) ||
        !is_blind_to_waterfalls(&solver->settings, &water) ||
        !find_waterfall(p, water, s->state, s->time, &foot))
        return;
    add_warning(&solver->warnings, UNTREATED_WATERFALL,
                "at t = %.6g the level in cell %s lies below the top of the step beside it, and "
                "the step pushes too hard. Under [equations], write dry = %s%s",
                s->time, describe_cell(&p->grid, foot).chars, p->law.column_names[water.depth],
                water.bed < 0 ? "" : " and the `reconstruct` line that `relaxfv check` suggests");
}

void check_balance(rfv_solver *solver, const state_samples *samples)
{
    warn_of_scheme(solver);
    if (solver->settings.typed)
        warn_of_idle_fields(solver);
    warn_of_dry_friction(solver, samples);
    check_waterfalls(solver);
}

void check_shock_paths(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    path_doubt found;
    if (find_warning(&solver->warnings, PATH_DEPENDENT_SHOCK) ||
        !find_path_dependent_shock(p, s->state, s->time, &found))
        return;
    add_warning(&solver->warnings, PATH_DEPENDENT_SHOCK,
                "at t = %.6g a product in the equation of %s acts on a shock in cell %s. The "
                "equations do not define such a jump: another path through it changes it by up to "
                "%.2g%%, on any grid. Write the equation in conservation form if it has one",
                s->time, p->law.column_names[found.variable],
                describe_cell(&p->grid, found.cell).chars, 100 * found.share);
}

void advise_dry(const rfv_solver *solver, rfv_error *error)
{
    const double film_share = 1e-4; /* of the variable's size; a stand-in for a dry bed is less */
    const problem *p = &solver->settings.problem;
    const typed_model *m = solver->settings.typed;
    for (int n = 0; m && !m->system.dry && n < m->system.positive_count; n++) {
        const tree_node at = node_at(&m->system.tree, m->system.positives[n]);
        const int k = (int)at.value;
        size_t cells[2];
        if (at.op != OP_SYMBOL || k >= p->variables || term_moving(&p->law, k))
            continue;
        const double *plane = solver->stepper.state + (size_t)k * grid_size(&p->grid);
        grid_find_extremes(&p->grid, plane, cells);
        if (!(plane[cells[0]] < film_share * variable_size(&p->law, k)))
            continue;
        describe_failure(error, error->status,
                         "%s. If %s is meant to reach 0, write dry = %s under [equations]",
                         error->message, p->law.column_names[k], p->law.column_names[k]);
        return;
    }
}
