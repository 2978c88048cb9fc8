#include "case/family_states.h"

#include "equations/family_terms.h"
#include "equations/plane_formulas.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The definitions that a state gives, and their values. */
typedef struct {
    int count;
    int keys[MAX_DEFINITIONS];
    node definitions[MAX_DEFINITIONS], values[MAX_DEFINITIONS];
} given_values;

void list_state_keys(const typed_model *m, const char *prefix, state_keys *list)
{
    const scope *names = &m->names;
    const symbol_set state = variables_of(&m->system) | SYMBOL_BIT(MARK_OF_VARIABLE);
    for (int n = 0; n < names->count; n++) {
        if (!depends_on(names->tree, names->values[n], state) ||
            (names->formulas[n] && names->takes[n].rank > 0))
            continue;
        snprintf(
            list->spelt[list->count], sizeof *list->spelt, "%.10s%.69s", prefix,
            name_member(&m->families->law.indices, names->names[n], names->takes[n], -1).chars);
        list->keys[list->count] = list->spelt[list->count];
        list->names[list->count++] = n;
    }
}

/* Puts the given values in place of their definitions, which they may use in turn. */
static void insert_given(tree *t, const given_values *given, node *formulas, int count)
{
    for (int round = 0; round < given->count; round++)
        replace_nodes(t, given->definitions, given->values, given->count, formulas, count);
}

/* The member's value at which its stiff source vanishes, whatever the time. */
static rfv_status find_equilibrium(family_system *f, int column, const node *sides, node *formula,
                                   rfv_error *error)
{
    stiff_parts parts, finite;
    member_rates rates = {ZERO};
    if (!is_family(f, column))
        return REFUSE(error, "beside a family, a plain variable needs a formula");
    TRY(split_family_equation(f, column, sides, &parts, error));
    finite = parts;
    drop_infinite_times(f->system, &finite);
    parts.count = parts.count > 0;
    TRY(finite.count ? gather_rates(f, column, &finite, f->time, &rates, error)
                     : gather_rates(f, column, &parts, parts.parts[0].time, &rates, error));
    if (rates.loss == ZERO)
        return REFUSE(error, "this family has no stiff source to relax it, so it needs a formula");
    *formula = quotient_of(&f->system->tree, rates.gain, rates.loss);
    return RFV_OK;
}

/* Finds the given definitions whose absence would change none of the formulas. */
static rfv_status find_unused(key_reader *r, tree *t, const state_keys *list,
                              const given_values *given, node (*typed)[2], int *unused)
{
    enum { COUNT = 2 * MAX_VARIABLES };
    node with_all[COUNT], without[COUNT];
    memcpy(with_all, typed, sizeof with_all);
    insert_given(t, given, with_all, COUNT);
    for (int n = 0; n < given->count; n++) {
        given_values others = *given;
        others.values[n] = make_symbol(t, SPARE_SYMBOL);
        memcpy(without, typed, sizeof without);
        insert_given(t, &others, without, COUNT);
        if (memcmp(with_all, without, sizeof without) != 0)
            continue;
        if (!unused || *unused >= 0)
            return REFUSE_KEY(r, list->keys[given->keys[n]],
                              "would have no effect: with a family, a definition that is given "
                              "stands for its value in the variables' formulas, and none uses this "
                              "one; for a family at equilibrium, write %s = equilibrium",
                              list->keys[0]);
        *unused = given->keys[n];
    }
    return RFV_OK;
}

rfv_status read_family_state(key_reader *r, typed_model *m, const state_keys *list,
                             family_state *state, int *unused)
{
    family_system *f = &m->families->system;
    tree *t = &m->system.tree;
    given_values given = {0};
    node typed[MAX_VARIABLES][2] = {{ZERO}}; /* a formula, or at equilibrium the equation */
    *state = m->families->fields;
    for (int n = 0; n < list->count; n++) {
        const case_entry *entry = find_key(r, list->keys[n]);
        const node meaning = m->names.values[list->names[n]];
        const int column = (int)node_at(t, meaning).value;
        if (!entry)
            continue;
        if (entry->array)
            return REFUSE_ENTRY(r, entry, NO_ARRAYS_WITH_FAMILIES);
        record_key(r, list->keys[n], entry->value);
        if (m->names.formulas[list->names[n]]) {
            given.keys[given.count] = n;
            given.definitions[given.count] = meaning;
            TRY(parse_entry(&m->names, entry, &given.values[given.count++]));
            continue;
        }
        state->entries[column] = entry;
        if (equal_ignoring_case(entry->value, "equilibrium"))
            memcpy(typed[column], f->typed[column], sizeof *typed);
        else
            TRY(parse_entry(&m->names, entry, &typed[column][0]));
    }
    TRY(find_unused(r, t, list, &given, typed, unused));
    insert_given(t, &given, *typed, 2 * MAX_VARIABLES);
    for (int k = 0; k < m->system.variables; k++) {
        state->formulas[k] = state->entries[k] ? typed[k][0] : NO_NODE;
        if (state->entries[k] && equal_ignoring_case(state->entries[k]->value, "equilibrium"))
            TRY(case_blame(r->source, state->entries[k],
                           find_equilibrium(f, k, typed[k], &state->formulas[k], r->error),
                           r->error));
    }
    return tree_status(t, r->error);
}

rfv_status check_family_state(const key_reader *r, const typed_model *m, const family_state *state)
{
    const family_law *law = &m->families->law;
    for (int k = m->system.variables + m->system.fields - 1; k >= 0; k--) {
        plane_writer w;
        if (!open_plane_writer(&w, &m->families->system, state->formulas, 0, law->plan.stored))
            return OUT_OF_MEMORY(r->error);
        write_plane(&w, law->first[k]);
        const bool is_circle = w.expansion.is_too_deep;
        const rfv_status status = close_plane_writer(&w, NULL, r->error);
        if (is_circle && k < m->system.variables)
            return REFUSE_ENTRY(r, state->entries[k],
                                "needs the state that it is to give; give values to the "
                                "definitions that it uses, such as the density");
        TRY(case_blame(r->source, state->entries[k], status, r->error));
    }
    return RFV_OK;
}
