#include "equations/degree.h"

#include "formula/program.h"

#include <stdlib.h>

static const degree_range constant = {0, 0}, nothing = {BEYOND_QUADRATIC, 0},
                          any_degree = {0, BEYOND_QUADRATIC};

static int capped(double degree)
{
    return (int)fmin(degree, BEYOND_QUADRATIC);
}

static degree_range either(degree_range a, degree_range b)
{
    return (degree_range){a.lowest < b.lowest ? a.lowest : b.lowest,
                          a.highest > b.highest ? a.highest : b.highest};
}

/* The degrees of a node, from those of its operands. */
static degree_range degree_of(const tree *t, node n, symbol_set symbols, const degree_range *known)
{
    const tree_node at = node_at(t, n), second = node_at(t, at.operands[1]);
    const degree_range a = known[at.operands[0]], b = known[at.operands[1]],
                       c = known[at.operands[2]];
    if (at.op == OP_SYMBOL && (at.symbols & symbols))
        return (degree_range){1, 1};
    if (a.highest + b.highest + c.highest == 0)
        return n == ZERO ? nothing : constant;
    if (at.op == OP_NEGATE || (at.op == OP_DIVIDE && b.highest == 0))
        return a;
    if (at.op == OP_ADD || at.op == OP_SUBTRACT)
        return either(a, b);
    if (at.op == OP_MULTIPLY)
        return (degree_range){capped(a.lowest + b.lowest), capped(a.highest + b.highest)};
    if (at.op == OP_POWER && second.op == OP_NUMBER && (second.value == 1 || second.value == 2))
        return (degree_range){capped(second.value * a.lowest), capped(second.value * a.highest)};
    return at.op == OP_CHOOSE && a.highest == 0 ? either(b, c) : any_degree;
}

degree_range degree_in(tree *t, const node *formulas, int count, symbol_set symbols)
{
    degree_range *known = tree_allocate(t, (size_t)t->count, sizeof *known), all = nothing;
    node_list list = known ? list_nodes(t, formulas, count) : (node_list){0};
    for (int n = 0; n < list.count; n++)
        known[list.nodes[n]] = degree_of(t, list.nodes[n], symbols, known);
    for (int n = 0; n < count && list.count; n++)
        all = either(all, known[formulas[n]]);
    free_list(&list);
    free(known);
    return all;
}

/* The derivatives of a node by each amount; NaN where one is not constant. */
typedef struct {
    double value[MAX_VARIABLES], size[MAX_VARIABLES]; /* the size is that of its terms */
} amount_slopes;

static double factor_of(const program *values, node n)
{
    return depends_on(values->tree, n, ~CONSTANTS) ? NAN : *values_of(values, n);
}

/* Finds the slopes of a node of degree 1. Returns whether they cancel, so that the source keeps
 * it. */
static bool find_slopes(const program *values, const double (*directions)[MAX_VARIABLES],
                        int unknowns, node n, const degree_range *degrees, amount_slopes *slopes)
{
    const tree_node at = node_at(values->tree, n);
    const node a = at.operands[0], b = at.operands[1];
    double weights[2] = {NAN, NAN}, total = 0;
    if (at.op == OP_ADD || at.op == OP_SUBTRACT || at.op == OP_NEGATE) {
        weights[0] = at.op == OP_NEGATE ? -1 : 1;
        weights[1] = at.op == OP_SUBTRACT ? -1 : 1;
    } else if (at.op == OP_MULTIPLY || at.op == OP_DIVIDE) {
        weights[0] = at.op == OP_DIVIDE ? 1 / factor_of(values, b) : factor_of(values, b);
        weights[1] = factor_of(values, a);
    }
    bool cancels = true;
    for (int k = 0; k < unknowns; k++) {
        double *value = &slopes[n].value[k], *size = &slopes[n].size[k];
        *value = at.op == OP_SYMBOL ? directions[k][(int)at.value] : 0;
        *size = fabs(*value);
        for (int m = 0; m < MAX_OPERANDS; m++) {
            const double weight = m < 2 ? weights[m] : NAN;
            if (degrees[at.operands[m]].highest == 0)
                continue;
            *value += weight * slopes[at.operands[m]].value[k];
            *size += fabs(weight) * slopes[at.operands[m]].size[k];
        }
        cancels = cancels && fabs(*value) <= 1e-14 * *size;
        total += *size;
    }
    return cancels && total > 0;
}

/* How each of the law's own residuals changes as a state moves along some directions. */
typedef struct {
    int degrees[MAX_VARIABLES];
    double slopes[MAX_VARIABLES]; /* along the first; NaN unless it is constant */
} residual_changes;

static residual_changes follow_directions(equation_system *s, const node *residuals,
                                          symbol_set moved,
                                          const double (*directions)[MAX_VARIABLES], int count)
{
    tree *t = &s->tree;
    program values = {0};
    residual_changes found = {0};
    degree_range *degrees = tree_allocate(t, (size_t)t->count, sizeof *degrees);
    amount_slopes *slopes = tree_allocate(t, (size_t)t->count, sizeof *slopes);
    const bool is_open = open_program(&values, t, residuals, s->term_count, NULL) == RFV_OK;
    if (is_open) {
        for (int n = 0; n < s->parameters; n++)
            values.symbols[FIRST_PARAMETER + n][0] = s->values[n];
        run_program(&values, 1);
        for (const node *n = values.list.nodes; n < values.list.nodes + values.list.count; n++) {
            degrees[*n] = degree_of(t, *n, moved, degrees);
            if (degrees[*n].highest == 1 &&
                find_slopes(&values, directions, count, *n, degrees, slopes))
                degrees[*n] = constant;
        }
    }
    for (int k = 0; k < s->term_count; k++) {
        const int degree = found.degrees[k] =
            is_open ? degrees[residuals[k]].highest : BEYOND_QUADRATIC;
        found.slopes[k] = degree == 0 ? 0 : degree == 1 ? slopes[residuals[k]].value[0] : NAN;
    }
    close_program(&values);
    free(degrees);
    free(slopes);
    return found;
}

int degree_in_amounts(equation_system *s, const node *residuals, const law_shape *shape,
                      const law_constants *law)
{
    symbol_set moved = shape->coupled >= 0 ? SYMBOL_BIT(shape->coupled) : 0;
    for (int k = 0; k < MAX_VARIABLES; k++)
        moved |= shape->moved[k];
    const residual_changes found =
        follow_directions(s, residuals, moved, law->directions, shape->unknowns);
    int highest = 0;
    for (int k = 0; k < s->term_count; k++)
        highest = found.degrees[k] > highest ? found.degrees[k] : highest;
    return highest;
}

bool find_diagonal(equation_system *s, const node *residuals, const law_shape *shape,
                   const law_constants *law, bool may_cancel, double *slopes)
{
    for (int l = 0; l < shape->unknowns; l++) {
        const symbol_set moved =
            shape->moved[l] | (shape->coupled >= 0 ? SYMBOL_BIT(shape->coupled) : 0);
        const residual_changes found =
            follow_directions(s, residuals, moved, &law->directions[l], may_cancel);
        slopes[l] = may_cancel ? 0 : NAN;
        for (int k = 0; k < shape->unknowns; k++)
            for (int own = 0; own < s->term_count; own++) {
                if (own != shape->residuals[k] && !is_among(shape->blended[k], own))
                    continue;
                if (k != l && found.degrees[own] > 0)
                    return false;
                if (k == l)
                    slopes[l] +=
                        (own == shape->residuals[k] ? 1 : law->blends[k][own]) * found.slopes[own];
            }
    }
    return true;
}
