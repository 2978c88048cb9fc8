/* Replaces the parts of typed sources that depend on position alone by fields; see
 * averaged_parts.h. So it does with coefficients that jump with position, since the schemes look
 * for jumps in the fields. */
#include "case/sections.h"
#include "equations/model_writer.h"
#include "equations/position_parts.h"
#include "equations/primitives.h"
#include "formula/printer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool can_average(void *context, node formula)
{
    settings *s = context;
    insert_values(&s->typed->system, &formula, 1);
    return can_be_averaged(&s->typed->system.tree, formula, &s->problem.grid);
}

/* Q, and then the residuals. */
typedef node source_list[2 * MAX_VARIABLES];

static void set_sources(equation_system *system, const source_list sources)
{
    memcpy(system->source, sources, sizeof system->source);
    for (int k = 0; k < system->term_count; k++)
        system->terms[k].residual = sources[MAX_VARIABLES + k];
}

/* Adds a field for each part. Its name appears in messages, and no formula can spell it. */
static rfv_status add_fields(settings *s, const part_search *found, int user_fields,
                             rfv_error *error)
{
    typed_model *m = s->typed;
    equation_system *system = &m->system;
    const node_names names = {m->names.names, m->names.values, m->names.count};
    m->parts = (averaged_parts){.tree = &system->tree, .count = found->count};
    for (int n = 0; n < found->count; n++) {
        char *formula = print_formula(&system->tree, &names, found->parts[n]),
             *name = m->column_names[found->first_symbol + n];
        if (!formula)
            return OUT_OF_MEMORY(error);
        if (snprintf(name, sizeof *m->column_names, "mean(%s)", formula) > MAX_NAME_LENGTH)
            snprintf(name, sizeof *m->column_names, "mean(source part %d)", (n + 1) % 100);
        free(formula);
        m->law->column_names[found->first_symbol + n] = name;
        m->parts.formulas[n] = found->parts[n];
        insert_values(system, &m->parts.formulas[n], 1);
        find_break_points(&system->tree, m->parts.formulas[n], &s->problem.grid, &m->parts.breaks);
    }
    system->fields = user_fields + found->count;
    s->problem.law.averaged_parts = found->count;
    return tree_status(&system->tree, error);
}

static bool is_step(operation op)
{
    return (op >= OP_LESS && op <= OP_CHOOSE) || op == OP_FLOOR || op == OP_CEIL || op == OP_MOD ||
           op == OP_SIGN;
}

/* The last part of the fluxes and products that reads the position alone, and has a step. As it is
 * the last, it lies within no other such part. NO_NODE if there is none. */
static node find_stepping_part(equation_system *s)
{
    const symbol_set position = SYMBOL_RANGE(SYMBOL_X, 2);
    formula_places places;
    node formulas[MAX_PLACES], found = NO_NODE;
    list_formulas(s, TRANSPORT_FORMULAS, &places, formulas);
    node_list list = list_nodes(&s->tree, formulas, places.count);
    bool *has_step = tree_allocate(&s->tree, (size_t)s->tree.count, sizeof *has_step);
    for (int n = 0; n < list.count && has_step; n++) {
        const node part = list.nodes[n];
        const tree_node at = node_at(&s->tree, part);
        has_step[part] = (at.symbols & position) && is_step(at.op);
        for (int k = 0; k < MAX_OPERANDS; k++)
            has_step[part] |= has_step[at.operands[k]];
        found = has_step[part] && !(at.symbols & ~(position | CONSTANTS)) ? part : found;
    }
    free(has_step);
    free_list(&list);
    return found;
}

/* Starts a search with the parts that step, and puts their fields in all the formulas. */
static void take_stepping_parts(settings *s, part_search *search)
{
    equation_system *system = &s->typed->system;
    while (search->count + __builtin_popcountll(coordinates_used(system)) < search->room) {
        formula_places places;
        node formulas[MAX_PLACES];
        const node part = find_stepping_part(system);
        if (part == NO_NODE || !can_average(s, part))
            return;
        list_formulas(system, ALL_FORMULAS, &places, formulas);
        replace_node(&system->tree, part,
                     make_symbol(&system->tree, search->first_symbol + search->count), formulas,
                     places.count);
        for (int n = 0; n < places.count; n++)
            *places.places[n] = formulas[n];
        search->parts[search->count++] = part;
    }
}

rfv_status average_source_parts(key_reader *r, settings *s)
{
    /* A manufactured solution is smooth, and its forcing has to cancel the source point by point.
     */
    if (!s->typed || is_manufactured(s))
        return RFV_OK;
    equation_system *system = &s->typed->system;
    const int user_fields = system->fields, first = system->variables + user_fields;
    part_search steps = {can_average, s, first, MAX_VARIABLES - first, .count = 0};
    take_stepping_parts(s, &steps);
    source_list typed = {0};
    memcpy(typed, system->source, sizeof system->source);
    for (int k = 0; k < system->term_count; k++)
        typed[MAX_VARIABLES + k] = system->terms[k].residual;
    /* If the fields do not fit, try Q alone, and then nothing. A run warns if it needed them.
     * Primitives that read the position balance a force at the cell's centre, not its average. */
    for (int lists = levelled_symbols(system) & COORDINATES ? 0 : 2;; lists--) {
        source_list sources;
        part_search search = steps;
        memcpy(sources, typed, sizeof sources);
        extract_position_parts(&system->tree, &search, sources, lists * MAX_VARIABLES);
        TRY(tree_status(&system->tree, r->error));
        set_sources(system, sources);
        if (search.count == 0 && system->fields == user_fields)
            return RFV_OK;
        if (search.count + __builtin_popcountll(coordinates_used(system)) > search.room)
            continue;
        TRY(add_fields(s, &search, user_fields, r->error));
        return build_typed_law(r, s);
    }
}
