#include "equations/lowering.h"

#include "equations/degree.h"
#include "equations/stiff_parts.h"

#include <stdlib.h>

/* Each group's sum is an unknown of the implicit stages, beside those of the plain variables. */
enum { MOST_GROUPS = 8 };
#define REFUSE_OPEN_SUM(error)                                                                     \
    REFUSE(error,                                                                                  \
           "%s, but a sum here still depends on an index; that may be one index, with at most %d " \
           "values",                                                                               \
           only_through_sums, MOST_GROUPS)

static const char *const only_through_sums = "the members of a family may meet only through sums";

static node index_symbol(family_system *f, int position)
{
    return make_symbol(&f->system->tree, FIRST_INDEX + f->law->members.indices[position]);
}

static node is_at(family_system *f, int position, node value)
{
    return make_node(&f->system->tree, OP_EQUAL, index_symbol(f, position), value, ZERO);
}

/* Whether a node is a sum that is neither lowered nor constant. */
static bool is_typed_sum(const tree *t, node n)
{
    return node_at(t, n).op == OP_SUM && depends_on(t, n, ~MEMBER_CONSTANTS);
}

static node first_typed_sum(tree *t, node formula)
{
    node_list list = list_nodes(t, &formula, 1);
    node found = NO_NODE;
    for (int n = 0; n < list.count; n++)
        found = is_typed_sum(t, list.nodes[n]) ? list.nodes[n] : found;
    free_list(&list);
    return found;
}

/* Turns the members at hand into symbols, and refuses any other that is left. */
static rfv_status take_own_members(family_system *f, node *formula, rfv_error *error)
{
    tree *t = &f->system->tree;
    for (int k = 0; k < f->system->variables + f->system->fields; k++) {
        const subscripts of = f->law->columns[k];
        node indices[MAX_RANK] = {ZERO, ZERO};
        for (int n = 0; n < of.rank && n < MAX_RANK; n++)
            indices[n] = make_symbol(t, FIRST_INDEX + of.indices[n]);
        replace_node(t, typed_member(f, k, indices), make_symbol(t, k), formula, 1);
    }
    if (first_typed_sum(t, *formula) != NO_NODE)
        return REFUSE_OPEN_SUM(error);
    return depends_on(t, *formula, SYMBOL_BIT(MARK_OF_VARIABLE) | SYMBOL_BIT(MARK_OF_FIELD))
               ? REFUSE(error, "%s, so an equation cannot name a neighbour such as f[k - 1]",
                        only_through_sums)
               : RFV_OK;
}

/* The index in whose place a sum's own stands in a member, as g does for sum(h, f[k,h]). */
static int index_of_sum(const family_system *f, tree_node sum)
{
    tree *t = &f->system->tree;
    node_list list = list_nodes(t, sum.operands, 1);
    int index = (int)node_at(t, sum.operands[2]).value;
    for (int n = 0; n < list.count; n++) {
        const tree_node at = node_at(t, list.nodes[n]);
        for (int place = 0; place < MAX_RANK && at.op == OP_MEMBER; place++)
            if (at.operands[1 + place] == sum.operands[1])
                index = f->law->columns[(int)node_at(t, at.operands[0]).value].indices[place];
    }
    free_list(&list);
    return index;
}

/* The position among the members' indices that a sum runs over, other than `taken`; or -1. Another
 * index with the same range will do. */
static int position_of_sum(const family_system *f, tree_node sum, int taken)
{
    const family_law *law = f->law;
    const index_range *summed =
        &law->indices.ranges[(int)node_at(&f->system->tree, sum.operands[2]).value];
    const int index = index_of_sum(f, sum);
    int found = -1;
    for (int n = law->members.rank - 1; n >= 0; n--) {
        const index_range *own = &law->indices.ranges[law->members.indices[n]];
        if (n == taken || own->first != summed->first || own->count != summed->count)
            continue;
        if (law->members.indices[n] == index)
            return n;
        found = n;
    }
    return found;
}

/* Gives the term of a sum with a member's index in place of its own, and that index's position. */
static rfv_status unbind(family_system *f, node sum, int taken, node *term, int *position,
                         rfv_error *error)
{
    tree *t = &f->system->tree;
    const tree_node at = node_at(t, sum);
    *position = position_of_sum(f, at, taken);
    if (*position < 0)
        return REFUSE(error, "%s; a sum over %s can hold only constants here", only_through_sums,
                      f->law->indices.ranges[(int)node_at(t, at.operands[2]).value].name);
    node values[MAX_SYMBOLS] = {0};
    values[(int)node_at(t, at.operands[1]).value] = index_symbol(f, *position);
    *term = at.operands[0];
    substitute(t, node_at(t, at.operands[1]).symbols, values, term, 1);
    return RFV_OK;
}

/* The slot of a sum would hide the stiff names in its term, so they are taken out. */
static node sum_by_times(family_system *f, node term)
{
    equation_system *s = f->system;
    tree *t = &s->tree;
    const stiff_parts split = split_source(s, s->stiff, term);
    node total = add_sum(f, split.rest);
    s->stiff_causes |= split.causes | SYMBOL_BIT(STIFF_MARK);
    f->is_too_large |= split.has_too_many;
    for (const stiff_term *part = split.parts; part < split.parts + split.count; part++) {
        f->is_too_large |= part->time == ONE && s->parameters == MAX_PARAMETERS;
        s->stiff.listed |= part->time == ONE ? SYMBOL_BIT(STIFF_MARK) : 0;
        const node sum = add_sum(f, part->residual);
        total = sum_of(t, total,
                       part->time == ONE ? product_of(t, make_symbol(t, STIFF_MARK), sum)
                                         : quotient_of(t, sum, part->time));
    }
    return total;
}

/* Lowers a sum with no free index. With two indices, its term is linear in sums over the other. */
static rfv_status lower_sum(family_system *f, node *sum, rfv_error *error)
{
    tree *t = &f->system->tree;
    const node spare = make_symbol(t, SPARE_SYMBOL);
    node rest = ZERO, whole = ZERO;
    int position = 0;
    TRY(unbind(f, *sum, -1, &rest, &position, error));
    for (node inner = 0; (inner = first_typed_sum(t, rest)) != NO_NODE;) {
        node term = ZERO, outer = rest;
        replace_node(t, inner, spare, &outer, 1);
        if (f->law->members.rank == 1 ||
            degree_in(t, &outer, 1, SYMBOL_BIT(SPARE_SYMBOL)).highest > 1)
            return REFUSE_OPEN_SUM(error);
        TRY(unbind(f, inner, position, &term, &(int){0}, error));
        whole = sum_of(t, whole, product_of(t, derivative_by_node(t, outer, spare), term));
        rest = without_node(t, outer, spare);
    }
    if (f->law->members.rank == 2) { /* so that what lacks the other index counts once */
        const int first = f->law->indices.ranges[f->law->members.indices[1 - position]].first;
        rest = product_of(t, is_at(f, 1 - position, make_number(t, first)), rest);
    }
    whole = sum_of(t, whole, rest);
    TRY(take_own_members(f, &whole, error));
    *sum = sum_by_times(f, whole);
    return RFV_OK;
}

/* A member with fixed indices is a sum with one term. */
static node lower_fixed_member(family_system *f, tree_node member)
{
    tree *t = &f->system->tree;
    const int column = (int)node_at(t, member.operands[0]).value;
    const subscripts all = f->law->members, own = f->law->columns[column];
    node term = ONE;
    for (int position = 0; position < all.rank; position++) {
        node value = make_number(t, f->law->indices.ranges[all.indices[position]].first);
        for (int n = 0; n < own.rank; n++)
            value = own.indices[n] == all.indices[position] ? member.operands[1 + n] : value;
        term = product_of(t, term, is_at(f, position, value));
    }
    return add_sum(f, product_of(t, term, make_symbol(t, column)));
}

/* The position of the one index that a sum leaves free, if that has few values; or -1. */
static int free_position(const family_system *f, node sum)
{
    const tree *t = &f->system->tree;
    const subscripts all = f->law->members;
    for (int n = 0; n < all.rank && is_typed_sum(t, sum); n++)
        if ((node_at(t, sum).symbols & ANY_INDEX) == SYMBOL_BIT(FIRST_INDEX + all.indices[n]) &&
            f->law->indices.ranges[all.indices[n]].count <= MOST_GROUPS)
            return n;
    return -1;
}

static bool has_member_at(tree *t, node formula, symbol_set index)
{
    node_list list = list_nodes(t, &formula, 1);
    bool found = false;
    for (int n = 0; n < list.count; n++)
        found |= node_at(t, list.nodes[n]).op == OP_MEMBER && depends_on(t, list.nodes[n], index);
    free_list(&list);
    return found;
}

/* The sum with its free index at one value. Members at a fixed index are not those at hand, so they
 * get a sum over that index which has one term. */
static node sum_of_group(family_system *f, node sum, int position, node value)
{
    tree *t = &f->system->tree;
    const int index = f->law->members.indices[position];
    const symbol_set own = SYMBOL_BIT(FIRST_INDEX + index);
    const node bound = make_symbol(t, FIRST_BOUND + MAX_INDICES - 1);
    const bool needs_sum = has_member_at(t, sum, own);
    node values[MAX_SYMBOLS] = {0};
    values[FIRST_INDEX + index] = needs_sum ? bound : value;
    substitute(t, own, values, &sum, 1);
    return needs_sum
               ? make_node(t, OP_SUM,
                           product_of(t, make_node(t, OP_EQUAL, bound, value, ZERO), sum), bound,
                           slot_of(t, SLOT_OF_OPERAND, index, SYMBOL_BIT(MARK_OF_CONSTANT)))
               : sum;
}

/* Turns each sum that leaves an index free, such as the density of group g, into one for each of
 * that index's values. The outermost goes first, since the sums within it may close with it. */
static void split_into_groups(family_system *f, node *formula)
{
    tree *t = &f->system->tree;
    while (!t->is_full) {
        node_list list = list_nodes(t, formula, 1);
        node sum = NO_NODE;
        for (int n = 0; n < list.count; n++)
            sum = free_position(f, list.nodes[n]) >= 0 ? list.nodes[n] : sum;
        free_list(&list);
        if (sum == NO_NODE)
            return;
        const int position = free_position(f, sum);
        const index_range *range = &f->law->indices.ranges[f->law->members.indices[position]];
        node groups = ZERO;
        for (int n = 0; n < range->count; n++) {
            const node value = make_number(t, range->first + n);
            groups = sum_of(
                t, groups,
                product_of(t, is_at(f, position, value), sum_of_group(f, sum, position, value)));
        }
        replace_node(t, sum, groups, formula, 1);
    }
}

rfv_status lower_formula(family_system *f, node *formula, rfv_error *error)
{
    tree *t = &f->system->tree;
    split_into_groups(f, formula);
    node *images = tree_allocate(t, (size_t)t->count, sizeof *images);
    node_list list = images ? list_nodes(t, formula, 1) : (node_list){0};
    rfv_status status = RFV_OK;
    for (const node *n = list.nodes; n && n < list.nodes + list.count && status == RFV_OK; n++) {
        const tree_node at = node_at(t, *n);
        images[*n] = operations[at.op].operands == 0
                         ? *n
                         : make_node(t, at.op, images[at.operands[0]], images[at.operands[1]],
                                     images[at.operands[2]]);
        if (at.op == OP_MEMBER && !(at.symbols & ANY_INDEX))
            images[*n] = lower_fixed_member(f, at);
        else if (is_typed_sum(t, images[*n]) && !(at.symbols & ANY_INDEX))
            status = lower_sum(f, &images[*n], error);
    }
    *formula = list.count ? images[*formula] : ZERO;
    free_list(&list);
    free(images);
    TRY(status);
    TRY(take_own_members(f, formula, error));
    if (f->is_too_large)
        return REFUSE(
            error,
            "the limit is %d different sums; and if a stiff name stands in one, %d parameters",
            MAX_SUMS, MAX_PARAMETERS - 1);
    return tree_status(t, error);
}
