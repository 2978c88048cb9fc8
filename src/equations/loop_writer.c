#include "equations/loop_writer.h"

#include "equations/plane_formulas.h"

#include <stdio.h>
#include <stdlib.h>

static c_name name_slot(tree_node slot)
{
    static const char *const rows[] = {"state", "gain", "source"}, *const scalars[] = {
                                                                       "span", "kept", "scaled"};
    const int kind = (int)slot.value / SLOTS_OF_KIND, number = (int)slot.value % SLOTS_OF_KIND;
    c_name name = {"0"};
    if (kind < FIRST_WRITTEN_SLOT) /* the tree has failed, and so the text is dropped */
        return name;
    if (kind == SLOT_OF_CONSTANT)
        snprintf(name.chars, sizeof name.chars, "at->constants[%d]", number);
    else if (kind == SLOT_OF_LINE)
        snprintf(name.chars, sizeof name.chars, "at->cell_lines[%d + i]", number * RFV_LINE_LENGTH);
    else if (kind == SLOT_OF_SCALAR)
        snprintf(name.chars, sizeof name.chars, "at->%s", scalars[number]);
    else
        snprintf(name.chars, sizeof name.chars, "at->%s_row[at->offsets[%d] + i]",
                 rows[kind - SLOT_OF_STATE], number);
    return name;
}

static tree *tree_of(const loop_writer *w)
{
    return &w->family->system->tree;
}

node cell_line(loop_writer *w, int line)
{
    return slot_of(tree_of(w), SLOT_OF_LINE, line, SYMBOL_BIT(MARK_OF_CELL));
}

node row_entry(loop_writer *w, int kind, int column)
{
    return slot_of(tree_of(w), kind, column,
                   SYMBOL_BIT(is_family(w->family, column) ? MARK_OF_MEMBER : MARK_OF_CELL));
}

node scalar_of_stage(loop_writer *w, stage_scalar which)
{
    return slot_of(tree_of(w), SLOT_OF_SCALAR, (int)which, SYMBOL_BIT(MARK_OF_CELL));
}

void open_loop_writer(loop_writer *w, family_system *f, int first_free_line, text *source)
{
    w->family = f;
    w->first_free_line = w->next_line = w->lines = first_free_line;
    w->c = (c_writer){.tree = tree_of(w), .name_slot = name_slot, .out = source};
    for (int k = 0; k < MAX_VARIABLES; k++)
        snprintf(w->c.symbols[k].chars, sizeof w->c.symbols[k].chars,
                 "at->%s_row[at->offsets[%d] + i]", k < f->system->variables ? "state" : "field",
                 k);
    w->c.symbols[SYMBOL_X] = name_slot(node_at(tree_of(w), cell_line(w, RFV_X_LINE)));
    w->c.symbols[SYMBOL_Y] = (c_name){"at->y"};
    w->c.symbols[SYMBOL_T] = (c_name){"at->t"};
    snprintf(w->c.tables.chars, sizeof w->c.tables.chars, "at->p[%d]", TABLES_PARAMETER);
}

void start_pass(loop_writer *w, rfv_member_pass pass)
{
    w->pass = (int)pass;
    w->loop = 0;
}

void assign(loop_writer *w, assignments *list, node target, node value)
{
    w->is_too_large |= list->count == MAX_ASSIGNMENTS;
    if (w->is_too_large)
        return;
    list->targets[list->count] = target;
    list->values[list->count++] = value;
}

static node new_line(loop_writer *w)
{
    w->lines += w->next_line == w->lines;
    return cell_line(w, w->next_line++);
}

/* The factors of a product: those that all members share, the members' constants, and the rest. */
typedef struct {
    node shared, constant, rest;
} factor_groups;

// NOLINTNEXTLINE(misc-no-recursion): no deeper than `depth`
static void group_factors(const loop_writer *w, node n, int depth, factor_groups *groups)
{
    tree *t = tree_of(w);
    const tree_node at = node_at(t, n);
    const symbol_set members = member_symbols(w->family);
    if (!(at.symbols & members)) {
        groups->shared = product_of(t, groups->shared, n);
    } else if (!(at.symbols & ~MEMBER_CONSTANTS)) {
        groups->constant = product_of(t, groups->constant, n);
    } else if (depth > 0 && at.op == OP_MULTIPLY) {
        group_factors(w, at.operands[0], depth - 1, groups);
        group_factors(w, at.operands[1], depth - 1, groups);
    } else if (depth > 0 && (at.op == OP_NEGATE ||
                             (at.op == OP_DIVIDE && !depends_on(t, at.operands[1], members)))) {
        group_factors(w, at.operands[0], depth - 1, groups);
        groups->shared = at.op == OP_NEGATE ? negated(t, groups->shared)
                                            : quotient_of(t, groups->shared, at.operands[1]);
    } else {
        groups->rest = product_of(t, groups->rest, n);
    }
}

node total_of(loop_writer *w, node term)
{
    enum { LONGEST_PRODUCT = 16 };
    family_system *f = w->family;
    tree *t = tree_of(w);
    factor_groups groups = {ONE, ONE, ONE};
    group_factors(w, term, LONGEST_PRODUCT, &groups);
    if (groups.shared == ZERO)
        return ZERO;
    if (groups.rest == ONE) { /* which the table can add up */
        const node sum = add_sum(f, groups.constant);
        const int number = (int)node_at(t, sum).value % SLOTS_OF_KIND;
        return product_of(t, groups.shared,
                          slot_of(t, SLOT_OF_SUM, number, SYMBOL_BIT(MARK_OF_CONSTANT)));
    }
    const node summand = product_of(t, groups.constant, groups.rest);
    for (int n = 0; n < w->each.count; n++)
        if (w->each.values[n] == make_node(t, OP_ADD, w->each.targets[n], summand, ZERO))
            return product_of(t, groups.shared, w->each.targets[n]);
    const node line = new_line(w);
    assign(w, &w->before, line, ZERO);
    assign(w, &w->each, line, make_node(t, OP_ADD, line, summand, ZERO));
    return product_of(t, groups.shared, line);
}

static node tabulated(loop_writer *w, node constant)
{
    int n = 0;
    while (n < w->constant_count && w->constants[n] != constant)
        n++;
    w->is_too_large |= n == MAX_TABULATED;
    if (w->is_too_large)
        return ZERO;
    w->constant_count += n == w->constant_count;
    w->constants[n] = constant;
    return slot_of(tree_of(w), SLOT_OF_CONSTANT, n, SYMBOL_BIT(MARK_OF_CELL));
}

/* What a list reads in place of a formula that it does not work out itself. */
static node stand_in(loop_writer *w, node n)
{
    const tree_node at = node_at(tree_of(w), n);
    if (at.symbols && !(at.symbols & ~MEMBER_CONSTANTS))
        return tabulated(w, n);
    if (operations[at.op].operands == 0)
        return n;
    for (int k = 0; k < w->before.count; k++)
        if (w->before.values[k] == n)
            return w->before.targets[k];
    const node line = new_line(w);
    assign(w, &w->before, line, n);
    return line;
}

/* Leaves in a list only the operations that are not constant, and that depend on `own`. */
static void hoist(loop_writer *w, assignments *list, symbol_set own)
{
    tree *t = tree_of(w);
    node *images = tree_allocate(t, (size_t)t->count, sizeof *images); /* ZERO if not its own */
    node_list nodes = images ? list_nodes(t, list->values, list->count) : (node_list){0};
    for (const node *n = nodes.nodes; n && n < nodes.nodes + nodes.count; n++) {
        const tree_node at = node_at(t, *n);
        if (!(at.symbols & own) || !(at.symbols & ~MEMBER_CONSTANTS))
            continue;
        const bool inverts = at.op == OP_DIVIDE && !images[at.operands[1]];
        node of[MAX_OPERANDS] = {ZERO};
        for (int k = 0; k < operations[at.op].operands && k < MAX_OPERANDS; k++)
            of[k] = images[at.operands[k]] ? images[at.operands[k]]
                    : inverts && k == 1    ? stand_in(w, quotient_of(t, ONE, at.operands[k]))
                                           : stand_in(w, at.operands[k]);
        images[*n] = operations[at.op].operands == 0
                         ? *n
                         : make_node(t, inverts ? OP_MULTIPLY : at.op, of[0], of[1], of[2]);
    }
    for (int n = 0; n < list->count && nodes.count; n++)
        list->values[n] =
            images[list->values[n]] ? images[list->values[n]] : stand_in(w, list->values[n]);
    free_list(&nodes);
    free(images);
}

static void write_list(loop_writer *w, assignments *list, const char *role)
{
    if (list->count == 0)
        return;
    c_name *targets = tree_allocate(tree_of(w), (size_t)list->count, sizeof *targets);
    for (int n = 0; n < list->count && targets; n++)
        targets[n] = name_slot(node_at(tree_of(w), list->targets[n]));
    text_print(w->c.out, "\nstatic void rfv_%s_%d_%d(const rfv_member_view *at, ptrdiff_t i)\n{\n",
               role, w->pass, w->loop);
    if (targets)
        write_assignments(&w->c, list->values, targets, list->count);
    text_print(w->c.out, "}\n");
    text_print(&w->passes, "    [%d][%d].%s = rfv_%s_%d_%d,\n", w->pass, w->loop, role, role,
               w->pass, w->loop);
    free(targets);
    list->count = 0;
}

void finish_loop(loop_writer *w)
{
    if (w->before.count + w->each.count + w->after.count == 0)
        return;
    w->is_too_large |= w->loop == RFV_LOOPS_IN_PASS;
    hoist(w, &w->each, member_symbols(w->family));
    hoist(w, &w->before, ~(symbol_set)0);
    hoist(w, &w->after, ~(symbol_set)0);
    write_list(w, &w->before, "before");
    write_list(w, &w->each, "each");
    write_list(w, &w->after, "after");
    w->loop++;
    w->next_line = w->first_free_line;
}

static rfv_status fill_table(const loop_writer *w, rfv_error *error)
{
    family_law *law = w->family->law;
    member_plan *plan = &law->plan;
    plane_writer table;
    plan->cell_lines = w->lines;
    plan->constant_count = w->constant_count;
    plan->constants = calloc((size_t)plan->count * (size_t)w->constant_count + 1, sizeof(double));
    if (!plan->constants || !open_plane_writer(&table, w->family, NULL, 0, 0))
        return OUT_OF_MEMORY(error);
    int spoilt = -1;
    for (int member = 0; member < plan->count; member++)
        for (int n = 0; n < w->constant_count; n++) {
            const node entry = write_member(&table, w->constants[n], law->members, member);
            const double value = node_at(&table.program->tree, entry).value;
            plan->constants[member * w->constant_count + n] = value;
            spoilt = spoilt < 0 && !isfinite(value) ? member : spoilt;
        }
    TRY(close_plane_writer(&table, NULL, error));
    return spoilt < 0 ? RFV_OK
                      : REFUSE(error,
                               "the equations' sources are not finite for the member %s with these "
                               "parameters, as where a constant that divides is 0",
                               name_member(&law->indices, "", law->members, spoilt).chars);
}

rfv_status close_loop_writer(loop_writer *w, rfv_error *error)
{
    char *passes = text_take(&w->passes);
    text_print(
        w->c.out,
        "\n__attribute__((unused))\n"
        "static const rfv_member_loop rfv_this_passes[RFV_PASSES][RFV_LOOPS_IN_PASS] = {\n%s};\n",
        passes && *passes ? passes : "{{0}}");
    const bool is_whole = passes && !w->c.out->failed;
    free(passes);
    TRY(tree_status(tree_of(w), error));
    if (w->is_too_large || w->family->is_too_large || w->c.operations > MAX_WRITTEN_OPERATIONS)
        return REFUSE(error,
                      "the equations are too large: with a family, sums may be nested %d deep, and "
                      "the sources and their derivatives may have %d distinct operations",
                      RFV_LOOPS_IN_PASS - 1, MAX_WRITTEN_OPERATIONS);
    return is_whole ? fill_table(w, error) : OUT_OF_MEMORY(error);
}
