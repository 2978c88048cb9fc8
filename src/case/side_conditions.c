#include "case/side_conditions.h"

#include <string.h>

const char *quantity_of(const case_entry *condition)
{
    return strchr(name_of_entry(condition), '.') + 1;
}

static rfv_status parse_condition(condition_formulas *c, scope *names, int n,
                                  const case_entry *entry)
{
    if (equal_ignoring_case(entry->value, "equilibrium"))
        return REFUSE_ENTRY(
            names, entry,
            "an imposed side takes no 'equilibrium', since the interior decides "
            "what is not listed; leave this out, or write the relation as a formula");
    TRY(value_in_scope(names, find_in_scope(names, quantity_of(entry), entry), &c->quantities[n]));
    TRY(parse_entry(names, entry, &c->targets[n]));
    raise_dry_depth(&c->tree, &c->problem->law, &c->quantities[n], 1);
    raise_dry_depth(&c->tree, &c->problem->law, &c->targets[n], 1);
    const node misfit = difference_of(&c->tree, c->quantities[n], c->targets[n]);
    bool has_slope = false;
    for (int k = 0; k < c->problem->variables; k++) {
        c->slopes[n][k] = misfit;
        differentiate_by(&c->tree, k, &c->slopes[n][k], 1);
        has_slope |=
            !is_number(&c->tree, c->slopes[n][k]) || node_at(&c->tree, c->slopes[n][k]).value != 0;
    }
    TRY(tree_status(&c->tree, names->error));
    if (is_number(&c->tree, c->targets[n]) && !isfinite(node_at(&c->tree, c->targets[n]).value))
        return REFUSE_ENTRY(names, entry, "'%.60s' is not a finite number", entry->value);
    return has_slope ? RFV_OK
                     : REFUSE_ENTRY(names, entry,
                                    "is no condition on the state: no variable changes the "
                                    "difference of its two sides");
}

static rfv_status shift_targets(condition_formulas *c, const state_formulas *exact,
                                rfv_error *error)
{
    state_trees solution;
    node values[MAX_SYMBOLS] = {0};
    TRY(build_state(exact, &c->tree, AS_NUMBERS, &solution, error));
    memcpy(values, solution.values, sizeof solution.values);
    for (int n = 0; n < c->count; n++) {
        node misfit = difference_of(&c->tree, c->quantities[n], c->targets[n]);
        substitute(&c->tree, SYMBOL_RANGE(0, c->problem->variables), values, &misfit, 1);
        c->targets[n] = sum_of(&c->tree, c->targets[n], misfit);
    }
    return RFV_OK;
}

rfv_status open_conditions(condition_formulas *c, const problem *p, const rfv_case *source,
                           const condition_list *list, const state_formulas *exact,
                           rfv_error *error)
{
    *c = (condition_formulas){.problem = p, .source = source, .count = list->count};
    scope names;
    TRY(open_tree(&c->tree, error));
    open_scope(&names, &c->tree, source, error);
    bind_model(&names, &p->law, AS_NUMBERS);
    bind_value(&names, "t", make_symbol(&c->tree, SYMBOL_T));
    for (int n = 0; n < list->count; n++)
        TRY(parse_condition(c, &names, n, list->entries[n]));
    if (exact)
        TRY(shift_targets(c, exact, error));
    node roots[2 + MAX_VARIABLES][MAX_VARIABLES];
    memcpy(roots[0], c->quantities, sizeof c->quantities);
    memcpy(roots[1], c->targets, sizeof c->targets);
    memcpy(roots[2], c->slopes, sizeof c->slopes);
    TRY(open_program(&c->program, &c->tree, roots[0], (2 + MAX_VARIABLES) * MAX_VARIABLES, error));
    return c->program.list.count <= MAX_POINT_NODES
               ? RFV_OK
               : REFUSE_ENTRY(&names, list->entries[0],
                              "with their derivatives, this side's conditions have %d distinct "
                              "operations; the limit is %d",
                              c->program.list.count, MAX_POINT_NODES);
}

void close_conditions(condition_formulas *c)
{
    close_program(&c->program);
    close_tree(&c->tree);
}

static rfv_status read_formulas(const void *context, const double *u, const double *coordinates,
                                condition_values *out, rfv_error *error)
{
    const condition_formulas *c = context;
    const int *places = c->program.list.places;
    double symbols[SYMBOL_T + 1], values[MAX_POINT_NODES];
    gather_cell(u, 1, c->problem->law.shape.stored, symbols);
    gather_cell(coordinates, 1, 3, symbols + SYMBOL_X);
    const table_stray stray = run_at_point(&c->program, symbols, values);
    for (int n = 0; n < c->count; n++) {
        out->quantities[n] = values[places[c->quantities[n]]];
        out->targets[n] = values[places[c->targets[n]]];
        for (int k = 0; k < c->problem->variables; k++)
            out->slopes[n][k] = values[places[c->slopes[n][k]]];
    }
    return refuse_stray(stray, error);
}

side_conditions conditions_for_solver(const condition_formulas *c)
{
    symbol_set used = 0;
    bool is_linear = true;
    for (int n = 0; n < c->count; n++)
        for (int k = 0; k < c->problem->variables; k++)
            is_linear &= is_number(&c->tree, c->slopes[n][k]);
    for (int n = 0; n < c->count; n++)
        used |=
            node_at(&c->tree, c->quantities[n]).symbols | node_at(&c->tree, c->targets[n]).symbols;
    return (side_conditions){
        .count = c->count,
        .uses_time = (used & SYMBOL_BIT(SYMBOL_T)) != 0,
        .uses_position = (used & SYMBOL_RANGE(SYMBOL_X, 2)) != 0,
        .is_linear = is_linear,
        .uses_tables = c->program.strays.first != NULL,
        .tables_read_state =
            depends_on(&c->tree, c->program.strays.number, SYMBOL_RANGE(0, c->problem->variables)),
        .read = read_formulas,
        .context = c};
}
