#include "equations/pooled_sums.h"

#include "equations/plane_formulas.h"
#include "numerics/spans.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    family_system *family;
    int count, of_invariants; /* the first sums are the members' parts of invariants */
    double weights[MAX_SPANNING][MAX_MEMBERS];
    node slots[MAX_SPANNING]; /* ZERO until one is needed */
    uint64_t kept;
} sum_pool;

node term_of_weights(family_system *f, const double *weights)
{
    tree *t = &f->system->tree;
    node term = ZERO;
    for (int k = 0; k < f->system->variables; k++) {
        const double *own = weights + f->law->first[k];
        bool has_any = false;
        for (int member = 0; is_family(f, k) && member < f->law->plan.count; member++)
            has_any |= own[member] != 0;
        if (has_any)
            term = sum_of(t, term, product_of(t, numbers_slot(f, 0, own), make_symbol(t, k)));
    }
    return term;
}

/* Finds the factors of the pool's sums that give the weights in its next place. If there are none,
 * that place joins the pool. */
static void express_next(sum_pool *pool, double *factors)
{
    const int planes = pool->family->law->plan.variables;
    sized_vector basis[MAX_SPANNING];
    for (int n = 0; n < pool->count; n++)
        basis[n] = (sized_vector){pool->weights[n], NULL};
    if (lies_in_span(basis, pool->count, (sized_vector){pool->weights[pool->count], NULL}, planes,
                     planes, factors, &pool->family->system->tree.lacks_memory))
        return;
    memset(factors, 0, MAX_SPANNING * sizeof *factors);
    pool->family->is_too_large |= pool->count == MAX_SPANNING - 1;
    if (!pool->family->is_too_large)
        factors[pool->count++] = 1;
}

static void pool_invariants(sum_pool *pool)
{
    const family_system *f = pool->family;
    const family_law *law = f->law;
    for (int n = 0; n < law->invariants.count; n++) {
        double *weights = pool->weights[pool->count], factors[MAX_SPANNING];
        bool has_moved_plain = false;
        memcpy(weights, weights_of(law, &law->invariants, n),
               (size_t)law->plan.variables * sizeof *weights);
        for (int k = 0; k < f->system->variables; k++)
            if (!is_family(f, k)) {
                has_moved_plain |=
                    weights[law->first[k]] != 0 && (moved_symbols(f) & SYMBOL_BIT(k));
                weights[law->first[k]] = 0;
            }
        if (!has_moved_plain)
            express_next(pool, factors);
    }
    pool->of_invariants = pool->count;
}

/* Gives a linear formula in the pool's sums, or NO_NODE for any other. */
static rfv_status pooled(sum_pool *pool, node formula, node *image, rfv_error *error)
{
    family_system *f = pool->family;
    tree *t = &f->system->tree;
    double factors[MAX_SPANNING] = {0};
    bool is_linear = false;
    *image = NO_NODE;
    TRY(find_plane_weights(f, formula, pool->weights[pool->count], &is_linear, error));
    for (int k = 0; k < f->system->variables; k++)
        is_linear &= is_family(f, k) || pool->weights[pool->count][f->law->first[k]] == 0;
    if (!is_linear)
        return RFV_OK;
    express_next(pool, factors);
    *image = ZERO;
    for (int n = 0; n < pool->count; n++) {
        if (factors[n] == 0)
            continue;
        if (pool->slots[n] == ZERO)
            pool->slots[n] = add_sum(f, term_of_weights(f, pool->weights[n]));
        if (n < pool->of_invariants)
            pool->kept |= sums_in(f, &pool->slots[n], 1);
        *image =
            sum_of(t, *image, product_of(t, numbers_slot(f, factors[n], NULL), pool->slots[n]));
    }
    return RFV_OK;
}

static bool may_be_linear(const tree *t, node n)
{
    const symbol_set of_sums = SYMBOL_BIT(MARK_OF_CELL);
    return depends_on(t, n, of_sums) &&
           !depends_on(t, n, ~(of_sums | CONSTANTS | SYMBOL_BIT(MARK_OF_CONSTANT)));
}

/* Works from the top, so that it finds the largest linear parts. The terms of other sums are
 * rewritten too. */
// NOLINTNEXTLINE(misc-no-recursion): once for each level of nested sums
static rfv_status pool_parts(sum_pool *pool, node *formulas, int count, rfv_error *error)
{
    family_system *f = pool->family;
    tree *t = &f->system->tree;
    bool *is_reached = tree_allocate(t, (size_t)t->count, sizeof *is_reached);
    node_list list = is_reached ? list_nodes(t, formulas, count) : (node_list){0};
    node *from = tree_allocate(t, 2 * (size_t)list.count, sizeof *from), *to = from + list.count;
    int pairs = 0;
    rfv_status status = tree_status(t, error);
    for (int n = 0; n < count && is_reached; n++)
        is_reached[formulas[n]] = true;
    for (int n = list.count - 1; n >= 0 && status == RFV_OK; n--) {
        const tree_node at = node_at(t, list.nodes[n]);
        node image = NO_NODE;
        if (!is_reached[list.nodes[n]])
            continue;
        if (may_be_linear(t, list.nodes[n]))
            status = pooled(pool, list.nodes[n], &image, error);
        if (status == RFV_OK && image == NO_NODE && at.op == OP_SLOT &&
            (int)at.value / SLOTS_OF_KIND == SLOT_OF_SUM) {
            node term = f->sums[(int)at.value % SLOTS_OF_KIND].term;
            status = pool_parts(pool, &term, 1, error);
            image = add_sum(f, term);
        }
        from[pairs] = list.nodes[n];
        to[pairs] = image;
        pairs += image != NO_NODE;
        for (int k = 0; k < MAX_OPERANDS && image == NO_NODE; k++)
            is_reached[at.operands[k]] = true;
    }
    if (status == RFV_OK)
        replace_nodes(t, from, to, pairs, formulas, count);
    free(from);
    free(is_reached);
    free_list(&list);
    return status;
}

rfv_status pool_sums(family_system *f, node *formulas, int count, uint64_t *kept, rfv_error *error)
{
    sum_pool *pool = calloc(1, sizeof *pool);
    if (!pool)
        return OUT_OF_MEMORY(error);
    pool->family = f;
    pool_invariants(pool);
    const rfv_status status = pool_parts(pool, formulas, count, error);
    *kept = pool->kept;
    free(pool);
    for (int n = 0; n < f->sum_count; n++)
        if (!depends_on(&f->system->tree, f->sums[n].term, moved_symbols(f)) &&
            !(sums_in(f, &f->sums[n].term, 1) & ~*kept))
            *kept |= (uint64_t)1 << n;
    return status;
}
