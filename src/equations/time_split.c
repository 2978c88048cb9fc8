#include "equations/time_split.h"

#include <stdlib.h>

enum { NO_TIME = -1 };

typedef struct {
    time_split split;
    int time;      /* that is a factor of the whole node; or NO_TIME */
    node cofactor; /* the node over that */
} time_reading;

typedef node binary_rule(tree *t, node a, node b);

static binary_rule *rule_of(operation op)
{
    return op == OP_ADD ? sum_of : op == OP_SUBTRACT ? difference_of : NULL;
}

static void find_factor(tree *t, const tree_node *at, symbol_set times, const time_reading *a,
                        const time_reading *b, time_reading *r)
{
    const tree_node second = node_at(t, at->operands[1]);
    r->time = a->time;
    if (at->op == OP_SYMBOL && (at->symbols & times)) {
        r->time = (int)at->value - FIRST_PARAMETER;
        r->cofactor = ONE;
    } else if (at->op == OP_MULTIPLY && a->time == NO_TIME && b->time != NO_TIME) {
        r->time = b->time;
        r->cofactor = product_of(t, at->operands[0], b->cofactor);
    } else if (a->time == NO_TIME) {
        return;
    } else if (at->op == OP_MULTIPLY || (at->op == OP_DIVIDE && b->time != a->time)) {
        r->cofactor =
            (at->op == OP_DIVIDE ? quotient_of : product_of)(t, a->cofactor, at->operands[1]);
    } else if (at->op == OP_NEGATE) {
        r->cofactor = negated(t, a->cofactor);
    } else if (rule_of(at->op) && a->time == b->time) {
        r->cofactor = rule_of(at->op)(t, a->cofactor, b->cofactor);
    } else if (at->op == OP_POWER && second.op == OP_NUMBER && second.value >= 1) {
        r->cofactor = product_of(
            t, a->cofactor,
            make_node(t, OP_POWER, at->operands[0], make_number(t, second.value - 1), ZERO));
    } else {
        r->time = NO_TIME;
    }
}

static bool is_stiff(const time_reading *r)
{
    bool found = false;
    for (int n = 0; n < MAX_PARAMETERS; n++)
        found |= r->split.over[n] != ZERO;
    return found;
}

/* a b, where a has stiff terms. tau times one that tau divides is not stiff. */
static void split_product(tree *t, const time_reading *a, const time_reading *b, node whole_b,
                          time_split *out)
{
    out->rest = product_of(t, a->split.rest, b->split.rest);
    for (int n = 0; n < MAX_PARAMETERS; n++) {
        const node over = a->split.over[n];
        if (n == b->time)
            out->rest = sum_of(t, out->rest, product_of(t, over, b->cofactor));
        out->over[n] = sum_of(t, n == b->time ? ZERO : product_of(t, over, whole_b),
                              product_of(t, a->split.rest, b->split.over[n]));
    }
}

/* One part of a node that is linear in these parts of its operands; NO_NODE for any other. */
static node combine_parts(tree *t, const tree_node *at, node a, node b, node c)
{
    if (rule_of(at->op))
        return rule_of(at->op)(t, a, b);
    return at->op == OP_NEGATE   ? negated(t, a)
           : at->op == OP_DIVIDE ? quotient_of(t, a, at->operands[1])
           : at->op == OP_CHOOSE ? choice_of(t, at->operands[0], b, c)
                                 : NO_NODE;
}

static void split_node(tree *t, const tree_node *at, const time_reading *const *of, time_split *out)
{
    const time_reading *a = of[0], *b = of[1], *c = of[2];
    const tree_node second = node_at(t, at->operands[1]);
    if (at->op == OP_DIVIDE && b->time != NO_TIME) {
        const bool cancels = a->time == b->time;
        out->rest = cancels ? quotient_of(t, a->cofactor, b->cofactor) : ZERO;
        out->over[b->time] = cancels ? ZERO : quotient_of(t, at->operands[0], b->cofactor);
    } else if (at->op == OP_POWER && a->time != NO_TIME && second.op == OP_NUMBER &&
               second.value == -1) {
        out->rest = ZERO;
        out->over[a->time] = quotient_of(t, ONE, a->cofactor);
    } else if (!is_stiff(a) && !is_stiff(b) && !is_stiff(c)) {
        return;
    } else if (at->op == OP_MULTIPLY) {
        split_product(t, of[!is_stiff(a)], of[is_stiff(a)], at->operands[is_stiff(a)], out);
    } else if (combine_parts(t, at, ZERO, ZERO, ZERO) != NO_NODE) {
        out->rest = combine_parts(t, at, a->split.rest, b->split.rest, c->split.rest);
        for (int n = 0; n < MAX_PARAMETERS; n++)
            out->over[n] =
                combine_parts(t, at, a->split.over[n], b->split.over[n], c->split.over[n]);
    }
}

time_split split_by_times(tree *t, node formula, symbol_set times)
{
    node_list list = list_nodes(t, (node[]){ZERO, formula}, 2);
    time_reading *readings = tree_allocate(t, (size_t)list.count, sizeof *readings);
    for (int n = 0; n < list.count && readings; n++) {
        const tree_node at = node_at(t, list.nodes[n]);
        const time_reading *of[MAX_OPERANDS];
        for (int k = 0; k < MAX_OPERANDS; k++)
            of[k] = &readings[list.places[at.operands[k]]];
        readings[n] = (time_reading){.split.rest = list.nodes[n], .time = NO_TIME};
        find_factor(t, &at, times, of[0], of[1], &readings[n]);
        split_node(t, &at, of, &readings[n].split);
    }
    const time_split found =
        list.count && readings ? readings[list.places[formula]].split : (time_split){0};
    free(readings);
    free_list(&list);
    return found;
}
