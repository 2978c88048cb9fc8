/* Each node is written as a sum of products. A product is a *cofactor*, which is any formula, times
 * powers of the stiff names. */
#include "equations/stiff_parts.h"

#include <stdlib.h>

enum { SYMBOLS = FIRST_PARAMETER + MAX_PARAMETERS };

typedef struct {
    node cofactor;
    double powers[SYMBOLS];
} product;

typedef struct {
    int count;
    product terms[MAX_STIFF_PARTS];
} reading;

typedef struct {
    equation_system *system;
    stiff_names names;
    bool has_too_many;
} reader;

/* The stiff names whose power has this sign. */
static symbol_set names_with_sign(const product *p, int sign)
{
    symbol_set found = 0;
    for (int n = 0; n < SYMBOLS; n++)
        found |= sign * p->powers[n] > 0 ? SYMBOL_BIT(n) : 0;
    return found;
}

static symbol_set causes_of(const reader *r, const product *p)
{
    return names_with_sign(p, -1) | (names_with_sign(p, 1) & r->names.listed);
}

static bool any_product(const reading *sum, symbol_set divisors, symbol_set factors)
{
    for (const product *p = sum->terms; p < sum->terms + sum->count; p++)
        if ((names_with_sign(p, -1) & divisors) || (names_with_sign(p, 1) & factors))
            return true;
    return false;
}

static void add_product(reader *r, product added, reading *sum)
{
    for (product *p = sum->terms; p < sum->terms + sum->count; p++) {
        bool is_like = true;
        for (int n = 0; n < SYMBOLS; n++)
            is_like = is_like && p->powers[n] == added.powers[n];
        if (!is_like)
            continue;
        tree *t = &r->system->tree;
        const tree_node at = node_at(t, added.cofactor);
        p->cofactor = at.op == OP_NEGATE ? difference_of(t, p->cofactor, at.operands[0])
                                         : sum_of(t, p->cofactor, added.cofactor);
        return;
    }
    r->has_too_many |= sum->count == MAX_STIFF_PARTS;
    if (added.cofactor != ZERO && sum->count < MAX_STIFF_PARTS)
        sum->terms[sum->count++] = added;
}

/* The product of `cofactor`, the names of a, and the names of b raised to `power`. */
static product combine(node cofactor, const product *a, const product *b, double power)
{
    product p = {.cofactor = cofactor};
    for (int n = 0; n < SYMBOLS; n++) {
        const double sum = a->powers[n] + power * b->powers[n];
        p.powers[n] = fabs(sum - round(sum)) < 1e-12 ? round(sum) : sum;
    }
    return p;
}

/* Returns whether a bracket stays whole, as one residual, and is not multiplied out. It does if a
 * stiff name divides it, or if a listed name multiplies it and none divides within it. */
static bool keeps_whole(const reader *r, const reading *bracket, const reading *other, int sign)
{
    const product p = combine(ONE, &(product){0}, other->terms, sign);
    return bracket->count > 1 && other->count == 1 && causes_of(r, &p) &&
           (names_with_sign(&p, -1) || !any_product(bracket, ~(symbol_set)0, 0));
}

static void read_product(reader *r, tree_node at, const reading *a, const reading *b, reading *out)
{
    const int sign = at.op == OP_DIVIDE ? -1 : 1;
    const reading whole_a = {1, {{.cofactor = at.operands[0]}}},
                  whole_b = {1, {{.cofactor = at.operands[1]}}};
    if (sign < 0 ? b->count != 1 : keeps_whole(r, b, a, 1))
        b = &whole_b;
    if (keeps_whole(r, a, b, sign))
        a = &whole_a;
    for (const product *p = a->terms; p < a->terms + a->count; p++)
        for (const product *q = b->terms; q < b->terms + b->count; q++)
            add_product(r,
                        combine((sign < 0 ? quotient_of : product_of)(&r->system->tree, p->cofactor,
                                                                      q->cofactor),
                                p, q, sign),
                        out);
}

static void read_sum(reader *r, tree_node at, const reading *const *of, reading *out)
{
    tree *t = &r->system->tree;
    const int operands = at.op == OP_CHOOSE ? 3 : at.op == OP_NEGATE ? 1 : 2;
    for (int k = at.op == OP_CHOOSE; k < operands; k++)
        for (int n = 0; n < of[k]->count; n++) {
            product p = of[k]->terms[n];
            if (at.op == OP_CHOOSE)
                p.cofactor = choice_of(t, at.operands[0], k == 1 ? p.cofactor : ZERO,
                                       k == 1 ? ZERO : p.cofactor);
            else if (at.op == OP_NEGATE || (at.op == OP_SUBTRACT && k == 1))
                p.cofactor = negated(t, p.cofactor);
            add_product(r, p, out);
        }
}

/* Writes a node as a sum of products. Returns false if the stiff names are not factors of it. */
static bool read_node(reader *r, node n, const reading *const *of, reading *out)
{
    tree *t = &r->system->tree;
    const tree_node at = node_at(t, n);
    const bool is_power =
        at.op == OP_SQRT || (at.op == OP_POWER && !depends_on(t, at.operands[1], ~CONSTANTS));
    if (at.op == OP_SYMBOL) {
        *out = (reading){1, {{.cofactor = ONE}}};
        out->terms[0].powers[(int)at.value] = 1;
    } else if (at.op == OP_MULTIPLY || at.op == OP_DIVIDE) {
        read_product(r, at, of[0], of[1], out);
    } else if (at.op == OP_NEGATE || at.op == OP_ADD || at.op == OP_SUBTRACT ||
               at.op == OP_CHOOSE) {
        read_sum(r, at, of, out);
    } else if (is_power && of[0]->count == 1) {
        const node base = of[0]->terms[0].cofactor;
        const double power = at.op == OP_SQRT ? 0.5 : value_of_constant(r->system, at.operands[1]);
        add_product(r,
                    combine(base == ONE ? ONE : make_node(t, at.op, base, at.operands[1], ZERO),
                            &(product){0}, of[0]->terms, power),
                    out);
    } else {
        return false;
    }
    return out->count <= 1 || any_product(out, ~(symbol_set)0, r->names.listed);
}

/* The product of some of p's names, each raised to `sign` times its power. */
static node power_product(tree *t, const product *p, symbol_set names, int sign)
{
    node whole = ONE;
    for (int n = 0; n < SYMBOLS; n++) {
        const node symbol = make_symbol(t, n), power = make_number(t, sign * p->powers[n]);
        if (names & SYMBOL_BIT(n))
            whole = product_of(t, whole,
                               power == ONE ? symbol : make_node(t, OP_POWER, symbol, power, ZERO));
    }
    return whole;
}

static void add_part(const reader *r, const product *p, stiff_parts *found)
{
    equation_system *s = r->system;
    tree *t = &s->tree;
    const symbol_set divisors = names_with_sign(p, -1), factors = names_with_sign(p, 1);
    const node time = power_product(t, p, divisors & CONSTANTS, -1),
               residual =
                   quotient_of(t, product_of(t, power_product(t, p, factors, 1), p->cofactor),
                               power_product(t, p, divisors & ~CONSTANTS, -1));
    if (!causes_of(r, p)) {
        found->rest = sum_of(t, found->rest, residual);
        return;
    }
    stiff_term *part = found->parts;
    while (part < found->parts + found->count && part->time != time)
        part++;
    found->count += part == found->parts + found->count;
    part->time = time;
    part->residual = sum_of(t, part->residual, residual);
    part->dividing_fields |= divisors & ~CONSTANTS;
    found->causes |= causes_of(r, p);
    found->is_undefined |= value_of_constant(s, time) == 0 &&
                           value_of_constant(s, power_product(t, p, factors & CONSTANTS, 1)) == 0;
}

stiff_parts split_source(equation_system *s, stiff_names names, node formula)
{
    tree *t = &s->tree;
    const node root = write_out(s, s->written_out & ~names.listed, formula);
    reader r = {s, names, false};
    stiff_parts found = {0};
    node_list list = list_nodes(t, (node[]){ZERO, root}, 2);
    reading *readings = tree_allocate(t, (size_t)list.count, sizeof *readings);
    for (int n = 0; n < list.count && readings; n++) {
        const node at = list.nodes[n];
        const reading *of[MAX_OPERANDS];
        for (int k = 0; k < MAX_OPERANDS; k++)
            of[k] = &readings[list.places[node_at(t, at).operands[k]]];
        if (depends_on(t, at, names.times | names.listed) && read_node(&r, at, of, &readings[n]))
            continue;
        readings[n].count = at != ZERO;
        readings[n].terms[0] = (product){.cofactor = at};
    }
    for (int n = 0; list.count && readings && n < readings[list.places[root]].count; n++)
        add_part(&r, &readings[list.places[root]].terms[n], &found);
    found.rest = found.count ? found.rest : formula;
    found.has_too_many = r.has_too_many;
    free(readings);
    free_list(&list);
    return found;
}
