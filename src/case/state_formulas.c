#include "case/state_formulas.h"

#include "formula/program.h"
#include "law/invariants.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const state_formulas *state;
    scope names;
    state_trees *out;
    bool is_used[MAX_VARIABLES]; /* whether a variable's formula uses each given definition */
} state_builder;

static bool has_own_formula(const state_formulas *f, int k)
{
    return f->entries[k] && !is_among(f->determined | f->at_equilibrium, k);
}

static unsigned columns_in(const tree *t, node formula)
{
    return (unsigned)(node_at(t, formula).symbols & SYMBOL_RANGE(0, MAX_VARIABLES));
}

unsigned columns_of_arrays(const state_formulas *f)
{
    unsigned columns = 0;
    for (int k = 0; k < MAX_VARIABLES; k++)
        columns |= (unsigned)(f->arrays[k] != NULL) << k;
    return columns;
}

static const char *first_name(const state_builder *b, unsigned columns)
{
    return b->state->problem->law.column_names[__builtin_ctz(columns)];
}

static int index_of(const state_builder *b, const char *name, const case_entry *entry)
{
    return find_in_scope(&b->names, name, entry);
}

static rfv_status parse_columns(state_builder *b, int first, int end)
{
    const state_formulas *f = b->state;
    for (int k = first; k < end; k++)
        if (has_own_formula(f, k))
            bind_formula(&b->names, f->problem->law.column_names[k], f->entries[k]);
    for (int k = first; k < end; k++) {
        b->out->values[k] = make_symbol(b->names.tree, k);
        if (has_own_formula(f, k))
            TRY(value_in_scope(&b->names,
                               index_of(b, f->problem->law.column_names[k], f->entries[k]),
                               &b->out->values[k]));
        const unsigned late = columns_in(b->names.tree, b->out->values[k]) & f->at_equilibrium;
        if (late && has_own_formula(f, k))
            return REFUSE_ENTRY(&b->names, f->entries[k],
                                "the formula uses %s, which is at equilibrium and so is found last",
                                first_name(b, late));
    }
    return RFV_OK;
}

/* Within a state's formulas, a definition that is given stands for its given value. */
static rfv_status parse_state(state_builder *b, tree *t, parameter_use use, rfv_error *error)
{
    const state_formulas *f = b->state;
    const problem *p = f->problem;
    scope *names = &b->names;
    open_scope(names, t, f->source, error);
    bind_model(names, &p->law, use);
    if (f->has_time)
        bind_value(names, "t", make_symbol(t, SYMBOL_T));
    for (const given_definition *g = f->given_definitions;
         g < f->given_definitions + f->given_count; g++) {
        bind_formula(names, name_of_entry(g->definition), g->value);
        for (int k = 0; k < MAX_VARIABLES; k++)
            if (f->arrays[k] == g->value)
                bind_value(names, name_of_entry(g->definition), make_symbol(t, k));
    }
    for (int k = 0; k < MAX_VARIABLES; k++)
        if (*f->file_columns[k].chars)
            bind_value(names, f->file_columns[k].chars, make_symbol(t, k));
    TRY(parse_columns(b, p->variables, problem_named_columns(p)));
    if (p->law.averaged_parts > 0) {
        node *values = b->out->values + problem_named_columns(p);
        memcpy(values, f->parts->formulas, (size_t)f->parts->count * sizeof *values);
        copy_formulas(f->parts->tree, t, values, f->parts->count);
    }
    TRY(parse_columns(b, 0, p->variables));
    for (int n = 0; n < f->given_count; n++)
        b->is_used[n] = names->values[index_of(b, name_of_entry(f->given_definitions[n].definition),
                                               f->given_definitions[n].value)] != NO_NODE;
    b->out->open_count = f->given_count;
    for (int n = 0; n < f->given_count; n++) {
        const given_definition *g = &f->given_definitions[n];
        b->out->entries[n] = g->value;
        TRY(value_in_scope(names, index_of(b, name_of_entry(g->definition), g->value),
                           &b->out->targets[n]));
        TRY(parse_entry(names, g->definition, &b->out->formulas[n]));
    }
    return tree_status(t, error);
}

static unsigned columns_of_given(const tree *t, const state_trees *s, int n)
{
    return columns_in(t, s->formulas[n]) | columns_in(t, s->targets[n]);
}

/* Solves one definition for the only unsolved variable in it, if any can be. */
static bool solve_one(tree *t, state_trees *s)
{
    for (int n = 0; n < s->open_count; n++) {
        const unsigned unknown = columns_of_given(t, s, n) & s->unsolved;
        if (__builtin_popcount(unknown) != 1 || depends_on(t, s->targets[n], unknown))
            continue;
        node values[MAX_SYMBOLS] = {0};
        const int k = __builtin_ctz(unknown), last = s->open_count - 1;
        values[k] = solve_for(t, k, s->formulas[n], s->targets[n]);
        if (values[k] == NO_NODE)
            continue;
        s->formulas[n] = s->formulas[last];
        s->targets[n] = s->targets[last];
        s->entries[n] = s->entries[last];
        s->open_count--;
        s->unsolved &= ~unknown;
        substitute(t, unknown, values, s->values, MAX_VARIABLES);
        substitute(t, unknown, values, s->formulas, s->open_count);
        substitute(t, unknown, values, s->targets, s->open_count);
        return true;
    }
    return false;
}

static void solve_definitions(tree *t, unsigned unknowns, state_trees *s)
{
    s->unsolved = unknowns;
    while (solve_one(t, s))
        continue;
}

rfv_status build_state(const state_formulas *f, tree *t, parameter_use use, state_trees *built,
                       rfv_error *error)
{
    state_builder b = {.state = f, .out = built};
    *built = (state_trees){0};
    TRY(parse_state(&b, t, use, error));
    solve_definitions(t, f->determined, built);
    return tree_status(t, error);
}

static rfv_status find_equilibria(state_formulas *f, rfv_error *error)
{
    const problem *p = f->problem;
    f->at_equilibrium = 0;
    for (int k = 0; k < p->variables; k++) {
        if (!f->entries[k] || !equal_ignoring_case(f->entries[k]->value, "equilibrium"))
            continue;
        f->at_equilibrium |= 1U << k;
        const rfv_status status =
            term_moving(&p->law, k)
                ? check_determined(&p->law, f->at_equilibrium, error)
                : REFUSE(error, "%s is not a relaxed variable, so it needs a formula",
                         p->law.column_names[k]);
        TRY(case_blame(f->source, f->entries[k], status, error));
    }
    for (const given_definition *g = f->given_definitions;
         g < f->given_definitions + f->given_count; g++)
        if (equal_ignoring_case(g->value->value, "equilibrium"))
            return case_blame(f->source, g->value,
                              REFUSE(error,
                                     "only a variable can be set to equilibrium, and this is "
                                     "a definition"),
                              error);
    return RFV_OK;
}

/* Assigns a given definition one of the free variables in it, the last if possible. If all are
 * taken, it reassigns those of other definitions (Kuhn's bipartite matching). */
// NOLINTNEXTLINE(misc-no-recursion)
static bool assign_variable(const unsigned *choices, int given, int *owners, unsigned *tried)
{
    for (int pass = 0; pass < 2; pass++)
        for (int k = MAX_VARIABLES - 1; k >= 0; k--) {
            if (!is_among(choices[given] & ~*tried, k) || (pass == 0 && owners[k] >= 0))
                continue;
            *tried |= 1U << k;
            if (owners[k] < 0 || assign_variable(choices, owners[k], owners, tried)) {
                owners[k] = given;
                return true;
            }
        }
    return false;
}

static rfv_status assign_variables(const state_builder *b, state_formulas *f, const char *section)
{
    const problem *p = f->problem;
    unsigned choices[MAX_VARIABLES] = {0}, free_variables = 0;
    int owners[MAX_VARIABLES];
    for (int k = 0; k < MAX_VARIABLES; k++) {
        owners[k] = -1;
        free_variables |= (unsigned)(k < p->variables && !f->entries[k] && !f->arrays[k] &&
                                     !is_among(f->in_file, k))
                          << k;
    }
    for (int n = 0; n < f->given_count; n++) {
        const unsigned columns = columns_of_given(b->names.tree, b->out, n);
        choices[n] = columns & free_variables;
        const bool is_helper =
            !choices[n] && b->is_used[n] && !f->has_defaults && !(columns & columns_of_arrays(f));
        if (!assign_variable(choices, n, owners, &(unsigned){0}) && !is_helper)
            return REFUSE_ENTRY(&b->names, f->given_definitions[n].value,
                                "is one too many: it has no variable left to determine");
    }
    for (int k = 0; k < p->variables; k++) {
        if (owners[k] >= 0) {
            f->entries[k] = f->given_definitions[owners[k]].value;
            f->determined |= 1U << k;
        }
        if (!f->entries[k] && !f->arrays[k] && !f->has_defaults)
            return REFUSE_ENTRY(&b->names, NULL, "%s.%s: is missing; give a formula%s%s", section,
                                p->law.column_names[k],
                                term_moving(&p->law, k) ? ", or 'equilibrium'" : "",
                                next_in_section(f->source, "definitions", NULL)
                                    ? ", or a definition that determines it"
                                    : "");
    }
    return RFV_OK;
}

/* A definition that only helps to write the variables must come out as it was given. */
static rfv_status check_helper(state_builder *b, int n)
{
    const state_trees *s = b->out;
    const grid *g = &b->state->problem->grid;
    node roots[] = {s->formulas[n], s->targets[n]};
    program run = {0};
    rfv_status status = open_program(&run, b->names.tree, roots, 2, b->names.error);
    for (int i = 0; i < PROGRAM_WIDTH; i++)
        for (int axis = 0; axis < 2; axis++)
            run.symbols[SYMBOL_X + axis][i] = grid_position(
                g, axis, g->cells[axis] * fmod((i + 0.5) * (axis ? M_SQRT1_2 : 0.618034), 1));
    if (status == RFV_OK)
        run_program(&run, PROGRAM_WIDTH);
    for (int i = 0; i < PROGRAM_WIDTH && status == RFV_OK; i++) {
        const double found = values_of(&run, roots[0])[i], wanted = values_of(&run, roots[1])[i];
        const double allowed = 1e-9 * fabs(wanted) + 1e-13 * size_of_summands(&run, roots[0], i);
        if (fabs(found - wanted) > allowed)
            status = REFUSE_ENTRY(&b->names, s->entries[n],
                                  "is %.9g at x = %g, but the variables make it %.9g", wanted,
                                  run.symbols[SYMBOL_X][i], found);
    }
    close_program(&run);
    return status;
}

static rfv_status trace_fields(const state_builder *b, state_formulas *f)
{
    const problem *p = f->problem;
    const tree *t = b->names.tree;
    unsigned stored = 0, in_definitions = 0;
    for (int k = p->variables; k < p->law.shape.stored; k++) {
        const unsigned variables = columns_in(t, b->out->values[k]) & ((1U << p->variables) - 1);
        if (variables)
            return REFUSE_ENTRY(&b->names, f->entries[k],
                                "a field never changes, so it cannot use the variable %s",
                                first_name(b, variables));
        stored |= (unsigned)!f->entries[k] << k;
    }
    for (int n = 0; n < b->out->open_count; n++)
        in_definitions |= columns_of_given(t, b->out, n);
    f->needing_stored_field = -1;
    for (int k = 0; k < p->variables; k++)
        if (stored & (is_among(f->at_equilibrium, k)  ? ~0U
                      : is_among(b->out->unsolved, k) ? in_definitions
                                                      : columns_in(t, b->out->values[k])))
            f->needing_stored_field = k;
    return RFV_OK;
}

/* Must come before the definitions are solved, which brings in variables that no formula names. */
static void trace_frozen(const state_builder *b, state_formulas *f)
{
    const state_trees *s = b->out;
    unsigned frozen = 0;
    for (int k = 0; k < f->problem->variables; k++)
        frozen |= (unsigned)!f->entries[k] << k;
    f->using_frozen = NULL;
    for (int n = 0; n < f->problem->variables + f->given_count && !f->using_frozen; n++) {
        const int given = n - f->problem->variables;
        const unsigned named = given >= 0 ? columns_in(b->names.tree, s->targets[given]) & frozen
                               : has_own_formula(f, n)
                                   ? columns_in(b->names.tree, s->values[n]) & frozen
                                   : 0;
        if (!named)
            continue;
        f->using_frozen = given >= 0 ? s->entries[given] : f->entries[n];
        f->frozen_variable = __builtin_ctz(named);
    }
}

static rfv_status check_trees(state_formulas *f, tree *t, const char *section, rfv_error *error)
{
    state_trees built = {0};
    state_builder b = {.state = f, .out = &built};
    TRY(parse_state(&b, t, AS_NUMBERS, error));
    TRY(assign_variables(&b, f, section));
    for (int n = 0; n < f->given_count; n++)
        if (!columns_of_given(t, &built, n))
            TRY(check_helper(&b, n));
    trace_frozen(&b, f);
    f->varies_with_position = false;
    for (int k = 0; k < MAX_VARIABLES; k++)
        f->varies_with_position |= (k < f->problem->variables &&
                                    depends_on(t, built.values[k], SYMBOL_RANGE(SYMBOL_X, 2))) ||
                                   depends_on(t, built.targets[k], SYMBOL_RANGE(SYMBOL_X, 2));
    solve_definitions(t, f->determined, &built);
    TRY(tree_status(t, error));
    return trace_fields(&b, f);
}

rfv_status check_state_formulas(state_formulas *f, const char *section, rfv_error *error)
{
    for (int k = 0; k < MAX_VARIABLES; k++)
        f->entries[k] = is_among(f->determined, k) ? NULL : f->entries[k];
    f->determined = 0;
    TRY(find_equilibria(f, error));
    tree t;
    rfv_status status = open_tree(&t, error);
    if (status == RFV_OK)
        status = check_trees(f, &t, section, error);
    close_tree(&t);
    return status;
}
