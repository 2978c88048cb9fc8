#include "equations/family_system.h"

#include <stdlib.h>

void free_family_system(family_system *f)
{
    for (int n = 0; n < f->number_count; n++)
        free(f->numbers[n]);
}

symbol_set family_symbols(const family_system *f)
{
    symbol_set found = 0;
    for (int k = 0; k < f->system->variables + f->system->fields; k++)
        found |= is_family(f, k) ? SYMBOL_BIT(k) : 0;
    return found;
}

symbol_set member_symbols(const family_system *f)
{
    return family_symbols(f) | ANY_INDEX | SYMBOL_BIT(MARK_OF_MEMBER);
}

symbol_set moved_symbols(const family_system *f)
{
    symbol_set found = 0;
    for (int k = 0; k < f->system->variables; k++)
        found |= f->rates[k].gain != ZERO || f->rates[k].loss != ZERO ? SYMBOL_BIT(k) : 0;
    return found;
}

node typed_member(family_system *f, int column, const node *indices)
{
    tree *t = &f->system->tree;
    const int mark = column < f->system->variables ? MARK_OF_VARIABLE : MARK_OF_FIELD;
    return make_node(t, OP_MEMBER, slot_of(t, SLOT_OF_OPERAND, column, SYMBOL_BIT(mark)),
                     indices[0], indices[1]);
}

node numbers_slot(family_system *f, double value, const double *values)
{
    tree *t = &f->system->tree;
    const int members = f->law->plan.count;
    f->is_too_large |= f->number_count == MAX_NUMBERS;
    double *kept = f->is_too_large ? NULL : tree_allocate(t, (size_t)members, sizeof *kept);
    if (!kept)
        return ZERO;
    for (int member = 0; member < members; member++)
        kept[member] = values ? values[member] : value;
    f->numbers[f->number_count] = kept;
    return slot_of(t, SLOT_OF_NUMBERS, f->number_count++,
                   SYMBOL_BIT(MARK_OF_CONSTANT) | (values ? SYMBOL_BIT(FIRST_INDEX) : 0));
}

node add_sum(family_system *f, node term)
{
    tree *t = &f->system->tree;
    for (int n = 0; n < f->sum_count; n++)
        if (f->sums[n].term == term)
            return f->sums[n].slot;
    f->is_too_large |= f->sum_count == MAX_SUMS;
    if (term == ZERO || f->is_too_large)
        return ZERO;
    const node slot = slot_of(t, SLOT_OF_SUM, f->sum_count, SYMBOL_BIT(MARK_OF_CELL));
    f->sums[f->sum_count++] = (member_sum){term, slot};
    return slot;
}

uint64_t sums_in(family_system *f, const node *formulas, int count)
{
    tree *t = &f->system->tree;
    uint64_t found = 0;
    for (int n = f->sum_count - 1; n >= 0; n--) { /* a term holds only earlier sums */
        bool is_used = has_node(t, formulas, count, f->sums[n].slot);
        for (int outer = n + 1; outer < f->sum_count && !is_used; outer++)
            is_used = (found >> outer & 1) && has_node(t, &f->sums[outer].term, 1, f->sums[n].slot);
        found |= (uint64_t)is_used << n;
    }
    return found;
}

static node rebuilt(tree *t, operation op, node a, node b, node c)
{
    switch (op) {
    case OP_NEGATE:
        return negated(t, a);
    case OP_ADD:
        return sum_of(t, a, b);
    case OP_SUBTRACT:
        return difference_of(t, a, b);
    case OP_MULTIPLY:
        return product_of(t, a, b);
    case OP_DIVIDE:
        return quotient_of(t, a, b);
    case OP_CHOOSE:
        return choice_of(t, a, b, c);
    default:
        return make_node(t, op, a, b, c);
    }
}

node without_node(tree *t, node formula, node dropped)
{
    node *images = tree_allocate(t, (size_t)t->count, sizeof *images);
    node_list list = images ? list_nodes(t, &formula, 1) : (node_list){0};
    for (const node *n = list.nodes; n && n < list.nodes + list.count; n++) {
        const tree_node at = node_at(t, *n);
        const node a = images[at.operands[0]], b = images[at.operands[1]],
                   c = images[at.operands[2]];
        const bool is_same = a == at.operands[0] && b == at.operands[1] && c == at.operands[2];
        images[*n] = *n == dropped ? ZERO : is_same ? *n : rebuilt(t, at.op, a, b, c);
    }
    const node rest = list.count ? images[formula] : ZERO;
    free_list(&list);
    free(images);
    return rest;
}

node derivative_by_node(tree *t, node formula, node by)
{
    const node spare = make_symbol(t, SPARE_SYMBOL);
    replace_node(t, by, spare, &formula, 1);
    differentiate_by(t, SPARE_SYMBOL, &formula, 1);
    replace_node(t, spare, by, &formula, 1);
    return formula;
}
