/* A residual is read as a product. Its *core* is those of its factors that the source can make 0. A
 * later term is a multiple of it if each of its summands has that whole core among its factors. */
#include "equations/directions.h"

#include "equations/multiples.h"

#include <stdlib.h>
#include <string.h>

/* A typed term has far fewer factors, and brackets within brackets, than these. */
enum { MAX_LISTED = 24, DEEPEST_BRACKET = 6, LARGEST_LISTED_POWER = 4, EFFORT = 1 << 22 };

/* scale times the factors, over the divisor. Only what could vanish with a residual is listed as a
 * factor. */
typedef struct {
    node scale, divisor;
    int count;
    node factors[MAX_LISTED];
} factor_list;

typedef struct {
    equation_system *system;
    symbol_set moved;
    factor_list cores[MAX_VARIABLES];
    index_set bases; /* the terms that are kept so far */
    int effort;
    polynomial first, second;
} merger;

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_LISTED deep
static void list_factors(merger *w, node formula, int room, factor_list *list)
{
    tree *t = &w->system->tree;
    const tree_node at = node_at(t, formula);
    const node a = at.operands[0], b = at.operands[1];
    const double power = at.op == OP_POWER && is_number(t, b) ? node_at(t, b).value : 0;
    if (!depends_on(t, formula, w->moved) || list->count == MAX_LISTED || room == 0) {
        list->scale = product_of(t, list->scale, formula);
    } else if (at.op == OP_NEGATE || at.op == OP_DIVIDE) {
        list->scale = at.op == OP_NEGATE ? negated(t, list->scale) : list->scale;
        list->divisor = at.op == OP_DIVIDE ? product_of(t, list->divisor, b) : list->divisor;
        list_factors(w, a, room - 1, list);
    } else if (at.op == OP_MULTIPLY) {
        list_factors(w, a, room - 1, list);
        list_factors(w, b, room - 1, list);
    } else if (power >= 2 && power <= LARGEST_LISTED_POWER && power == floor(power)) {
        for (int n = 0; n < (int)power; n++)
            list_factors(w, a, room / 2, list);
    } else {
        list->factors[list->count++] = formula;
    }
}

static node multiply_out(tree *t, const factor_list *list)
{
    node whole = ONE;
    for (int n = 0; n < list->count; n++)
        whole = product_of(t, whole, list->factors[n]);
    return product_of(t, list->scale, quotient_of(t, whole, list->divisor));
}

static bool is_sum(const tree *t, node n)
{
    return node_at(t, n).op == OP_ADD || node_at(t, n).op == OP_SUBTRACT;
}

/* The constant c for which a = c b, as for p2 - p1 and p1 - p2; or NO_NODE. */
static node constant_ratio(merger *w, node a, node b)
{
    tree *t = &w->system->tree;
    const tree_node first = node_at(t, a), second = node_at(t, b);
    node ratio = NO_NODE;
    if (a == b || !is_sum(t, a) || !is_sum(t, b) || w->effort <= 0)
        return a == b ? ONE : NO_NODE;
    if (first.op == OP_SUBTRACT && second.op == OP_SUBTRACT &&
        first.operands[0] == second.operands[1] && first.operands[1] == second.operands[0])
        return make_number(t, -1);
    expand_formula(t, a, &w->first);
    expand_formula(t, b, &w->second);
    w->effort -= EFFORT / 1024;
    const bool is_found = find_factors(t, &w->first, &w->second, 1, &ratio, &w->effort);
    return is_found && isfinite(value_of_constant(w->system, ratio)) ? ratio : NO_NODE;
}

static bool remove_core(merger *w, const factor_list *core, factor_list *list)
{
    for (int c = 0; c < core->count; c++) {
        node ratio = NO_NODE;
        int n = 0;
        while (n < list->count &&
               (ratio = constant_ratio(w, list->factors[n], core->factors[c])) == NO_NODE)
            n++;
        if (ratio == NO_NODE)
            return false;
        list->scale = product_of(&w->system->tree, list->scale, ratio);
        list->factors[n] = list->factors[--list->count];
    }
    const node cancelled = cancel_factor(&w->system->tree, list->divisor, core->divisor);
    list->divisor = cancelled == NO_NODE ? list->divisor : cancelled;
    if (cancelled == NO_NODE)
        list->scale = product_of(&w->system->tree, list->scale, core->divisor);
    return core->count > 0;
}

/* Adds to multiples[k] how many times the product has the core of each of `bases`, multiplying
 * brackets out if need be. Returns false, with `multiples` spoiled, if something is left over. */
// NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST_BRACKET deep
static bool express(merger *w, const factor_list *list, index_set bases, int depth, node *multiples)
{
    tree *t = &w->system->tree;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        factor_list rest = *list;
        if (!is_among(bases, k) || !remove_core(w, &w->cores[k], &rest))
            continue;
        multiples[k] = sum_of(t, multiples[k], multiply_out(t, &rest));
        return true;
    }
    for (int n = 0; n < list->count && depth > 0 && --w->effort > 0; n++) {
        const tree_node bracket = node_at(t, list->factors[n]);
        node tried[MAX_VARIABLES];
        bool is_found = is_sum(t, list->factors[n]);
        memcpy(tried, multiples, sizeof tried);
        for (int side = 0; side < 2 && is_found; side++) {
            factor_list part = *list;
            part.factors[n] = part.factors[--part.count];
            part.scale = side && bracket.op == OP_SUBTRACT ? negated(t, part.scale) : part.scale;
            list_factors(w, bracket.operands[side], MAX_LISTED, &part);
            is_found = express(w, &part, bases, depth - 1, tried);
        }
        if (!is_found)
            continue;
        memcpy(multiples, tried, sizeof tried);
        return true;
    }
    return false;
}

static symbol_set moved_by(const equation_system *s, const stiff_term *term)
{
    symbol_set moved = 0;
    for (int j = 0; j < s->variables; j++)
        moved |= term->direction[j] != ZERO ? SYMBOL_BIT(j) : 0;
    return moved;
}

/* A rate such as a b, beside the rate a, has to stay implicit in b to keep b positive. So a
 * multiple may read what its own term moves only if the core is a difference, like p1 - p2. */
static bool may_merge(const merger *w, const stiff_term *term, const node *multiples)
{
    const tree *t = &w->system->tree;
    bool may = true;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        bool is_difference = false;
        for (int n = 0; n < w->cores[k].count; n++)
            is_difference |= is_sum(t, w->cores[k].factors[n]);
        may = may && (is_difference || !depends_on(t, multiples[k], moved_by(w->system, term)));
    }
    return may;
}

/* Moves the scale of a term's core from its residual into its direction. */
static void strip_to_core(merger *w, int index)
{
    tree *t = &w->system->tree;
    stiff_term *term = &w->system->terms[index];
    factor_list *core = &w->cores[index];
    for (int j = 0; j < w->system->variables; j++)
        term->direction[j] = product_of(t, term->direction[j], core->scale);
    core->scale = ONE;
    term->residual = multiply_out(t, core);
}

/* n over a core's scale; NO_NODE if that would divide by something that may be 0. */
static node without_scale(tree *t, node n, node scale)
{
    const tree_node at = node_at(t, scale);
    if (at.op == OP_NUMBER && at.value != 0)
        return quotient_of(t, n, scale);
    return cancel_factor(t, n, scale);
}

static bool try_merging(merger *w, int index)
{
    equation_system *s = w->system;
    tree *t = &s->tree;
    const stiff_term *term = &s->terms[index];
    node multiples[MAX_VARIABLES] = {0};
    index_set bases = 0;
    for (int k = 0; k < s->term_count; k++)
        bases |= (index_set)(is_among(w->bases, k) && s->terms[k].time == term->time) << k;
    if (!bases || !express(w, &w->cores[index], bases, DEEPEST_BRACKET, multiples) ||
        !may_merge(w, term, multiples))
        return false;
    for (int k = 0; k < s->term_count; k++) {
        if (multiples[k] == ZERO)
            continue;
        if (without_scale(t, multiples[k], w->cores[k].scale) == NO_NODE)
            strip_to_core(w, k);
        const node multiple = without_scale(t, multiples[k], w->cores[k].scale);
        for (int j = 0; j < s->variables; j++)
            s->terms[k].direction[j] =
                sum_of(t, s->terms[k].direction[j], product_of(t, term->direction[j], multiple));
        s->terms[k].dividing_fields |= term->dividing_fields;
    }
    return true;
}

/* The shortest residual that is not yet `done`. */
static int next_term(const equation_system *s, index_set done)
{
    int next = -1;
    for (int k = 0; k < s->term_count; k++)
        if (!is_among(done, k) && (next < 0 || node_at(&s->tree, s->terms[k].residual).size <
                                                   node_at(&s->tree, s->terms[next].residual).size))
            next = k;
    return next;
}

void merge_varying_terms(equation_system *s)
{
    merger *w = s->term_count > 1 ? tree_allocate(&s->tree, 1, sizeof *w) : NULL;
    if (!w)
        return;
    w->system = s;
    w->effort = EFFORT;
    for (int k = 0; k < s->term_count; k++)
        w->moved |= moved_by(s, &s->terms[k]);
    index_set done = 0;
    for (int k = next_term(s, done); k >= 0; k = next_term(s, done |= 1U << k)) {
        w->cores[k].scale = w->cores[k].divisor = ONE;
        list_factors(w, s->terms[k].residual, MAX_LISTED, &w->cores[k]);
        w->bases |= (index_set)!try_merging(w, k) << k;
    }
    int kept = 0;
    for (int k = 0; k < s->term_count; k++)
        if (is_among(w->bases, k))
            s->terms[kept++] = s->terms[k];
    memset(s->terms + kept, 0, (size_t)(s->term_count - kept) * sizeof *s->terms);
    s->term_count = kept;
    free(w);
}

index_set varying_entries(const equation_system *s, const stiff_term *term)
{
    index_set varying = 0;
    for (int j = 0; j < s->variables; j++)
        varying |= (index_set)depends_on(&s->tree, term->direction[j], ~CONSTANTS) << j;
    return varying;
}

bool has_varying_directions(const equation_system *s)
{
    bool found = false;
    for (int k = 0; k < s->term_count; k++)
        found |= varying_entries(s, &s->terms[k]) != 0;
    return found;
}
