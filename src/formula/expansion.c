#include "formula/expansion.h"

#include "formula/algebra.h"

#include <stdlib.h>

/* This bounds the recursion, and so the stack, at about 200 kB. */
enum { DEEPEST_FORMULA = 1000 };

void open_expansion(expansion *e)
{
    e->images = tree_allocate(e->to, (size_t)e->from->count, sizeof *e->images);
    e->stamps = tree_allocate(e->to, (size_t)e->from->count, sizeof *e->stamps);
    e->stamp = 1;
}

rfv_status close_expansion(expansion *e, rfv_error *error)
{
    free(e->images);
    free(e->stamps);
    e->images = NULL;
    e->stamps = NULL;
    if (e->is_too_deep)
        return REFUSE(error,
                      "the formulas go in a circle, or are nested more than %d operations deep",
                      DEEPEST_FORMULA);
    TRY(refuse_stray(e->stray, error));
    return tree_status(e->to, error);
}

void set_index(expansion *e, int symbol, int value)
{
    e->values[symbol] = make_number(e->to, value);
    e->stamp++;
}

static void note_stray(expansion *e, tree_node argument, double handle)
{
    if (!e->stray.table && argument.op == OP_NUMBER && rfv_table_fault(argument.value, handle) != 0)
        e->stray = (table_stray){rfv_table_of(handle), argument.value};
}

// NOLINTBEGIN(misc-no-recursion): no deeper than DEEPEST_FORMULA
static node expand_sum(expansion *e, tree_node sum)
{
    const int symbol = (int)node_at(e->from, sum.operands[1]).value;
    const index_range *range = &e->indices->ranges[(int)node_at(e->from, sum.operands[2]).value];
    const node before = e->values[symbol];
    node total = ZERO;
    for (int n = 0; n < range->count && !e->to->is_full; n++) {
        set_index(e, symbol, range->first + n);
        total = sum_of(e->to, total, expand(e, sum.operands[0]));
    }
    e->values[symbol] = before;
    e->stamp++;
    return total;
}

static node expand_operation(expansion *e, tree_node at)
{
    node operands[MAX_OPERANDS] = {ZERO};
    for (int k = at.op == OP_MEMBER; k < operations[at.op].operands && k < MAX_OPERANDS; k++) {
        operands[k] = expand(e, at.operands[k]);
        if (at.op == OP_CHOOSE && k == 0 && is_number(e->to, operands[0]))
            return expand(e, at.operands[node_at(e->to, operands[0]).value != 0 ? 1 : 2]);
    }
    switch (at.op) {
    case OP_MEMBER:
        return e->leaf(e, at,
                       (int[]){(int)node_at(e->to, operands[1]).value,
                               (int)node_at(e->to, operands[2]).value});
    case OP_TABLE:
        note_stray(e, node_at(e->to, operands[0]), node_at(e->to, operands[1]).value);
        break;
    case OP_ADD:
        return sum_of(e->to, operands[0], operands[1]);
    case OP_MULTIPLY: /* but 0 times infinity is still a mistake */
        if (!is_number(e->to, operands[0]) || !is_number(e->to, operands[1]))
            return product_of(e->to, operands[0], operands[1]);
        break;
    default:
        break;
    }
    return make_node(e->to, at.op, operands[0], operands[1], operands[2]);
}

static node expand_node(expansion *e, tree_node at)
{
    switch (at.op) {
    case OP_NUMBER:
        return make_number(e->to, at.value);
    case OP_HANDLE:
        return make_handle(e->to, at.value);
    case OP_SYMBOL:
        return e->values[(int)at.value] == NO_NODE ? e->leaf(e, at, NULL)
                                                   : e->values[(int)at.value];
    case OP_SLOT:
        return e->leaf(e, at, NULL);
    case OP_SUM:
        return expand_sum(e, at);
    default:
        return expand_operation(e, at);
    }
}

node expand(expansion *e, node formula)
{
    e->is_too_deep |= e->depth == DEEPEST_FORMULA;
    if (!e->images || !e->stamps || e->is_too_deep)
        return ZERO;
    const tree_node at = node_at(e->from, formula);
    if (e->stamps[formula] && (e->stamps[formula] == e->stamp || !(at.symbols & e->varying)))
        return e->images[formula];
    e->depth++;
    e->images[formula] = expand_node(e, at);
    e->depth--;
    e->stamps[formula] = e->stamp;
    return e->images[formula];
}
// NOLINTEND(misc-no-recursion)
