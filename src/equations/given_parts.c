#include "equations/given_parts.h"

#include "equations/plane_formulas.h"
#include "solver/grid.h"

#include <stdlib.h>

enum { MAX_ROOTS = 8 * MAX_VARIABLES + MAX_SUMS };

/* A part within a sum has no value of its own. */
static const symbol_set free_constants = MEMBER_CONSTANTS & ~SYMBOL_RANGE(FIRST_BOUND, MAX_INDICES);

static void add_part(part_list *list, node part)
{
    for (int n = 0; n < list->count; n++)
        if (list->parts[n] == part)
            return;
    list->is_full |= list->count == MAX_SIGNALS;
    if (!list->is_full)
        list->parts[list->count++] = part;
}

/* Adds the largest parts of the formulas that have one of the symbols `needed`, and beside them
 * only those `allowed`. */
static void find_parts(tree *t, const node *formulas, int count, symbol_set needed,
                       symbol_set allowed, part_list *list)
{
    allowed |= needed;
    node_list nodes = list_nodes(t, formulas, count);
    for (int n = 0; n < nodes.count + count; n++) {
        const bool is_root = n >= nodes.count;
        const tree_node outer = node_at(t, is_root ? ZERO : nodes.nodes[n]);
        for (int k = 0; k < (is_root ? 1 : operations[outer.op].operands); k++) {
            const node part = is_root ? formulas[n - nodes.count] : outer.operands[k];
            if ((is_root || (outer.symbols & ~allowed)) && !depends_on(t, part, ~allowed) &&
                depends_on(t, part, needed))
                add_part(list, part);
        }
    }
    free_list(&nodes);
}

/* One number for all members. The factors differ, so that the members' changes do not cancel. */
static node write_part(plane_writer *w, node part)
{
    const family_law *law = w->family->law;
    tree *t = &w->program->tree;
    const bool varies = depends_on(w->expansion.from, part, member_symbols(w->family));
    node sum = ZERO;
    for (int member = 0; member < (varies ? law->plan.count : 1); member++)
        sum = sum_of(t, sum,
                     product_of(t, make_number(t, 1 + spread_share(member)),
                                write_member(w, part, law->members, member)));
    return sum;
}

/* The rates, and the terms of their sums. Returns how many there are. */
static int list_sources(const family_system *f, node *formulas)
{
    int count = 0;
    for (const member_rates *r = f->rates; r < f->rates + f->system->variables; r++) {
        formulas[count++] = r->gain;
        formulas[count++] = r->loss;
        formulas[count++] = r->source;
    }
    for (int n = 0; n < f->sum_count; n++)
        formulas[count++] = f->sums[n].term;
    return count;
}

void find_placed_parts(family_system *f, part_list *list)
{
    node formulas[MAX_ROOTS];
    find_parts(&f->system->tree, formulas, list_sources(f, formulas), SYMBOL_RANGE(SYMBOL_X, 2),
               free_constants | SYMBOL_BIT(SYMBOL_T), list);
}

rfv_status write_timed_parts(family_system *f, const node *of_sides, int count, const node *fields,
                             rfv_error *error)
{
    const equation_system *s = f->system;
    node formulas[MAX_ROOTS];
    int total = list_sources(f, formulas);
    for (int n = 0; n < count; n++)
        formulas[total++] = of_sides[n];
    /* A switch in t alone is followed even if it acts where no watched point lies. */
    part_list list = {0};
    find_parts(&f->system->tree, formulas, total, SYMBOL_BIT(SYMBOL_T), free_constants, &list);
    find_parts(&f->system->tree, formulas, total, SYMBOL_BIT(SYMBOL_T),
               free_constants | COORDINATES | fields_of(s) | SYMBOL_BIT(MARK_OF_FIELD), &list);
    if (list.is_full)
        return REFUSE(error, "with a family, at most %d parts of the formulas may depend on t",
                      MAX_SIGNALS);
    plane_writer w;
    if (list.count == 0)
        return tree_status(&s->tree, error);
    if (!open_plane_writer(&w, f, fields, list.count, f->law->plan.stored))
        return OUT_OF_MEMORY(error);
    for (int n = 0; n < list.count; n++)
        w.program->formulas[n] = write_part(&w, list.parts[n]);
    return close_plane_writer(&w, &f->law->timed, error);
}
