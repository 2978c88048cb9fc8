#include "equations/position_parts.h"

#include "equations/degree.h"

#include <stdlib.h>

#define POSITION SYMBOL_RANGE(SYMBOL_X, 2)

/* A formula with more products than this is left whole, as each would need a field. */
enum { MAX_PRODUCTS = 8 };

typedef struct {
    node part, rest;
    bool is_chosen; /* from a ?:, so `rest` need not be finite where `part` is 0 */
} product;

typedef struct {
    int count; /* above MAX_PRODUCTS if it has overflowed */
    product terms[MAX_PRODUCTS];
} product_sum;

typedef struct {
    tree *tree;
    part_search *search;
    int *places;       /* of each node in `sums` */
    product_sum *sums; /* of each node that has been separated so far */
} separation;

static product_sum single(node part, node rest)
{
    return (product_sum){1, {{.part = part, .rest = rest}}};
}

static const product_sum *sum_for(const separation *s, node n)
{
    return &s->sums[s->places[n]];
}

static bool is_position_alone(const tree *t, node n)
{
    return depends_on(t, n, POSITION) && !depends_on(t, n, ~(POSITION | CONSTANTS));
}

/* Terms with the same part, or the same rest, become one. */
static void add_product(tree *t, product_sum *sum, product added)
{
    if (added.part == ZERO || added.rest == ZERO || sum->count > MAX_PRODUCTS)
        return;
    for (product *term = sum->terms; term < sum->terms + sum->count; term++) {
        if (term->part == added.part)
            term->rest = sum_of(t, term->rest, added.rest);
        else if (term->rest == added.rest)
            term->part = sum_of(t, term->part, added.part);
        else
            continue;
        term->is_chosen |= added.is_chosen;
        return;
    }
    if (sum->count++ < MAX_PRODUCTS)
        sum->terms[sum->count - 1] = added;
}

/* sum += a b */
static void add_products(tree *t, product_sum *sum, const product_sum *a, const product_sum *b)
{
    for (const product *x = a->terms; x < a->terms + a->count; x++)
        for (const product *y = b->terms; y < b->terms + b->count; y++)
            add_product(t, sum,
                        (product){product_of(t, x->part, y->part), product_of(t, x->rest, y->rest),
                                  x->is_chosen || y->is_chosen});
}

/* sum += (both factors of the condition hold ? branch : 0) */
static void add_branch(tree *t, product_sum *sum, product condition, const product_sum *branch)
{
    for (const product *term = branch->terms; term < branch->terms + branch->count; term++)
        add_product(t, sum,
                    (product){choice_of(t, condition.part, term->part, ZERO),
                              choice_of(t, condition.rest, term->rest, ZERO), true});
}

static node is_zero(tree *t, node a)
{
    return make_node(t, OP_EQUAL, a, ZERO, ZERO);
}

static bool has_position_left(const tree *t, const product_sum *sum)
{
    bool found = false;
    for (int n = 0; n < sum->count; n++)
        found |= depends_on(t, sum->terms[n].rest, POSITION);
    return found;
}

/* Separates c ? a : b. It declines if c depends on position and a branch keeps x or y, since that
 * branch might be undefined at the centre of a cell that the choice cuts. */
static bool separate_choice(const separation *s, const tree_node *at, product_sum *sum)
{
    tree *t = s->tree;
    const product_sum *condition = sum_for(s, at->operands[0]), *then = sum_for(s, at->operands[1]),
                      *otherwise = sum_for(s, at->operands[2]);
    const product c = condition->terms[0];
    if (condition->count != 1 ||
        (c.part != ONE && (has_position_left(t, then) || has_position_left(t, otherwise))))
        return false;
    add_branch(t, sum, c, then);
    add_branch(t, sum, (product){.part = is_zero(t, c.part), .rest = ONE}, otherwise);
    add_branch(t, sum, (product){.part = c.part, .rest = is_zero(t, c.rest)}, otherwise);
    return true;
}

static bool separate_conjunction(tree *t, const product_sum *a, const product_sum *b,
                                 product_sum *sum)
{
    if (a->count != 1 || b->count != 1)
        return false;
    *sum = single(make_node(t, OP_AND, a->terms[0].part, b->terms[0].part, ZERO),
                  make_node(t, OP_AND, a->terms[0].rest, b->terms[0].rest, ZERO));
    return true;
}

static void separate_quotient(const separation *s, const tree_node *at, product_sum *sum)
{
    tree *t = s->tree;
    const product_sum *above = sum_for(s, at->operands[0]), *below = sum_for(s, at->operands[1]);
    product divisor = below->terms[0];
    if (below->count != 1 ||
        (divisor.part != ONE &&
         !s->search->can_average(s->search->context, quotient_of(t, ONE, divisor.part))))
        divisor = (product){.part = ONE, .rest = at->operands[1]};
    for (const product *term = above->terms; term < above->terms + above->count; term++)
        add_product(t, sum,
                    (product){quotient_of(t, term->part, divisor.part),
                              quotient_of(t, term->rest, divisor.rest), term->is_chosen});
}

/* Separates a node by its operands' sums. Returns false if its operation does not allow that. */
static bool separate_operation(const separation *s, node n, product_sum *sum)
{
    tree *t = s->tree;
    const tree_node at = node_at(t, n);
    const product_sum plus = single(ONE, ONE), minus = single(ONE, make_number(t, -1));
    switch (at.op) {
    case OP_NEGATE:
        add_products(t, sum, &minus, sum_for(s, at.operands[0]));
        return true;
    case OP_ADD:
    case OP_SUBTRACT:
        *sum = *sum_for(s, at.operands[0]);
        add_products(t, sum, at.op == OP_ADD ? &plus : &minus, sum_for(s, at.operands[1]));
        return true;
    case OP_MULTIPLY:
        add_products(t, sum, sum_for(s, at.operands[0]), sum_for(s, at.operands[1]));
        return true;
    case OP_DIVIDE:
        separate_quotient(s, &at, sum);
        return true;
    case OP_AND:
        return separate_conjunction(t, sum_for(s, at.operands[0]), sum_for(s, at.operands[1]), sum);
    case OP_CHOOSE:
        return separate_choice(s, &at, sum);
    default:
        return false;
    }
}

/* Whether a node only scales something of position. Left apart, such multiples share one field. */
static bool is_scaling(const tree *t, const tree_node *at)
{
    const bool varies[2] = {depends_on(t, at->operands[0], POSITION),
                            depends_on(t, at->operands[1], POSITION)};
    return at->op == OP_NEGATE || (at->op == OP_DIVIDE && !varies[1]) ||
           (at->op == OP_MULTIPLY && varies[0] != varies[1]);
}

static product_sum separate(const separation *s, node n)
{
    const tree *t = s->tree;
    const tree_node at = node_at(t, n);
    product_sum sum = {0};
    if (!depends_on(t, n, POSITION))
        return single(ONE, n);
    if (is_position_alone(t, n) && !is_scaling(t, &at) &&
        s->search->can_average(s->search->context, n))
        return single(n, ONE);
    return separate_operation(s, n, &sum) && sum.count <= MAX_PRODUCTS ? sum : single(ONE, n);
}

static node field_for(tree *t, part_search *search, node part)
{
    int index = 0;
    while (index < search->count && index < search->room && search->parts[index] != part)
        index++;
    search->count += index == search->count;
    if (index >= search->room)
        return ZERO;
    search->parts[index] = part;
    return make_symbol(t, search->first_symbol + index);
}

/* Rebuilds a formula with fields for its parts. One that is linear in position equals its own
 * average, and needs none. */
static node put_together(const separation *s, node formula)
{
    tree *t = s->tree;
    const product_sum *sum = sum_for(s, formula);
    node whole = ZERO;
    bool has_field = false;
    for (const product *term = sum->terms; term < sum->terms + sum->count; term++) {
        const bool is_field =
            depends_on(t, term->part, POSITION) &&
            (term->is_chosen || degree_in(t, &term->part, 1, POSITION).highest > 1);
        const node part = is_field ? field_for(t, s->search, term->part) : term->part,
                   value = product_of(t, part, term->rest);
        const bool needs_guard = term->is_chosen && depends_on(t, term->rest, ~CONSTANTS);
        whole = sum_of(t, whole, needs_guard ? choice_of(t, part, value, ZERO) : value);
        has_field |= is_field;
    }
    return has_field ? whole : formula;
}

void extract_position_parts(tree *t, part_search *search, node *formulas, int count)
{
    node_list list = list_nodes(t, formulas, count);
    const separation s = {t, search, list.places,
                          tree_allocate(t, (size_t)list.count, sizeof *s.sums)};
    for (int n = 0; n < list.count && s.sums; n++)
        s.sums[n] = separate(&s, list.nodes[n]);
    for (int n = 0; n < count && list.count && s.sums; n++)
        formulas[n] = put_together(&s, formulas[n]);
    free(s.sums);
    free_list(&list);
}
