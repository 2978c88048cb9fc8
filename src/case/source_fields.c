/* Replaces the parts of typed sources that depend on position alone by fields; see
 * averaged_parts.h. */
#include "case/sections.h"
#include "equations/model_writer.h"
#include "equations/position_parts.h"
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

rfv_status average_source_parts(key_reader *r, settings *s)
{
    /* A manufactured solution is smooth, and its forcing has to cancel the source point by point.
     */
    if (!s->typed || is_manufactured(s))
        return RFV_OK;
    equation_system *system = &s->typed->system;
    const int user_fields = system->fields, first = system->variables + user_fields;
    source_list typed = {0};
    memcpy(typed, system->source, sizeof system->source);
    for (int k = 0; k < system->term_count; k++)
        typed[MAX_VARIABLES + k] = system->terms[k].residual;
    /* If the fields do not fit, try Q alone, and then nothing. A run warns if it needed them. */
    for (int lists = 2;; lists--) {
        source_list sources;
        part_search search = {can_average, s, first, MAX_VARIABLES - first, .count = 0};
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
