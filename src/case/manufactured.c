/* model.manufactured: the [exact] formulas become a solution, and give the initial data and sides.
 */
#include "base/names.h"
#include "case/sections.h"
#include "equations/forcing.h"
#include "equations/stiff_terms.h"
#include "formula/program.h"

static rfv_status refuse_implicit(const key_reader *r, const settings *s, int variable)
{
    return REFUSE_ENTRY(r, s->exact.entries[variable],
                        "a manufactured solution has to be differentiated, but this gives %s "
                        "no explicit formula; write one",
                        s->problem.law.column_names[variable]);
}

/* Every column as a formula in x, y, t and the parameters. */
static rfv_status spell_out(const key_reader *r, const settings *s, node *exact)
{
    equation_system *system = &s->typed->system;
    tree *t = &system->tree;
    const symbol_set columns = SYMBOL_RANGE(0, MAX_VARIABLES);
    state_trees built;
    TRY(build_state(&s->exact, t, AS_SYMBOLS, &built, r->error));
    for (int k = 0; k < MAX_VARIABLES; k++)
        exact[k] = built.values[k];
    for (int round = 0; round < system->variables; round++)
        for (int k = 0; k < system->variables; k++) {
            if (!is_among(s->exact.at_equilibrium, k) || exact[k] != make_symbol(t, k))
                continue;
            node residual = stiff_term_moving(system, k)->residual, values[MAX_SYMBOLS] = {0};
            substitute(t, columns, exact, &residual, 1);
            values[k] = solve_for(t, k, residual, ZERO);
            if (values[k] != NO_NODE && !depends_on(t, values[k], columns))
                substitute(t, SYMBOL_BIT(k), values, exact, MAX_VARIABLES);
        }
    for (int k = 0; k < system->variables; k++)
        if (depends_on(t, exact[k], columns))
            return refuse_implicit(r, s, k);
    return tree_status(t, r->error);
}

rfv_status manufacture_solution(key_reader *r, settings *s)
{
    if (!is_manufactured(s))
        return RFV_OK;
    const case_entry *asked = case_find(r->source, "model.manufactured");
    if (!next_in_section(r->source, "exact", NULL) || s->fields.has_stored_field)
        return REFUSE_ENTRY(r, asked,
                            "needs formulas for the solution, under [exact], and for "
                            "every field");
    TRY(read_exact_section(r, s));
    s->initial = s->exact;
    TRY(spell_out(r, s, s->typed->exact));
    add_forcing(&s->typed->system, s->typed->exact);
    return build_typed_law(r, s);
}

/* Finds whether the solution, the fields and the fluxes repeat after the length of an axis, at
 * times from 0 to `end`. */
static rfv_status test_period(const settings *s, int axis, double end, bool *repeats,
                              rfv_error *error)
{
    enum { PAIRS = PROGRAM_WIDTH / 2 };
    static const double spreads[] = {0.618034, M_SQRT1_2, M_LN2 / 3};
    const double tolerance = 1e-9; /* the rounding error of a phase after a million periods */
    const grid *g = &s->problem.grid;
    equation_system *system = &s->typed->system;
    node formulas[2 * MAX_VARIABLES];
    for (int k = 0; k < MAX_VARIABLES; k++) {
        formulas[k] = make_symbol(&system->tree, k);
        formulas[MAX_VARIABLES + k] = system->flux[axis][k];
    }
    substitute(&system->tree, SYMBOL_RANGE(0, MAX_VARIABLES), s->typed->exact, formulas,
               COUNT_OF(formulas));
    program run = {0};
    const rfv_status status =
        open_program(&run, &system->tree, formulas, COUNT_OF(formulas), error);
    for (int i = 0; i < PROGRAM_WIDTH; i++) {
        for (int along = 0; along <= TIME_AXIS; along++) {
            const double share = fmod((i % PAIRS + 0.5) * spreads[along], 1);
            run.symbols[SYMBOL_X + along][i] =
                along == TIME_AXIS
                    ? end * (i % PAIRS ? share : 0)
                    : grid_position(g, along,
                                    g->cells[along] * (share + (along == axis && i >= PAIRS)));
        }
        for (int n = 0; n < system->parameters; n++)
            run.symbols[FIRST_PARAMETER + n][i] = system->values[n];
    }
    *repeats = status == RFV_OK;
    if (*repeats)
        run_program(&run, PROGRAM_WIDTH);
    for (int k = 0; k < COUNT_OF(formulas) && *repeats; k++) {
        const double *values = values_of(&run, formulas[k]);
        double size = 0, gap = 0;
        for (int i = 0; i < PAIRS; i++) {
            size += fabs(values[i]);
            gap += fabs(values[i + PAIRS] - values[i]);
        }
        *repeats = gap <= tolerance * size;
    }
    close_program(&run);
    return status;
}

rfv_status test_solution_period(key_reader *r, settings *s, int axis, bool *repeats)
{
    double end = 0;
    const case_entry *given_end = case_find(r->source, "time.end");
    if (given_end)
        TRY(peek_number(r, given_end, &end));
    return test_period(s, axis, end, repeats, r->error);
}
