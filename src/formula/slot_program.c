#include "formula/slot_program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

slot_program *create_slot_program(int count, int inputs)
{
    slot_program *p = calloc(1, sizeof *p);
    if (!p)
        return NULL;
    p->count = count;
    p->inputs = inputs;
    const rfv_status status = open_tree(&p->tree, NULL);
    p->formulas = tree_allocate(&p->tree, (size_t)count, sizeof *p->formulas);
    p->lines = tree_allocate(&p->tree, (size_t)inputs, sizeof *p->lines);
    if (status == RFV_OK && p->formulas && p->lines)
        return p;
    destroy_slot_program(p);
    return NULL;
}

rfv_status finish_slot_program(slot_program *p, rfv_error *error)
{
    TRY(open_program(&p->program, &p->tree, p->formulas, p->count, error));
    const node_list *list = &p->program.list;
    for (int n = 0; n < list->count; n++) {
        const tree_node at = node_at(&p->tree, list->nodes[n]);
        if (at.op == OP_SLOT)
            p->lines[(int)at.value] = p->program.lines[n];
    }
    return RFV_OK;
}

void destroy_slot_program(slot_program *p)
{
    if (!p)
        return;
    close_program(&p->program);
    close_tree(&p->tree);
    free(p->formulas);
    free(p->lines);
    free(p);
}

/* Hands a node's factor in the whole on to its operands. Returns false if it is not linear. */
static bool pass_factor(const tree *t, tree_node at, double factor, double *first, double *second)
{
    const tree_node a = node_at(t, at.operands[0]), b = node_at(t, at.operands[1]);
    if (at.op == OP_NEGATE) {
        *first -= factor;
    } else if (at.op == OP_ADD || at.op == OP_SUBTRACT) {
        *first += factor;
        *second += at.op == OP_ADD ? factor : -factor;
    } else if (at.op == OP_MULTIPLY && a.op == OP_NUMBER) {
        *second += factor * a.value;
    } else if ((at.op == OP_MULTIPLY || at.op == OP_DIVIDE) && b.op == OP_NUMBER) {
        *first += at.op == OP_MULTIPLY ? factor * b.value : factor / b.value;
    } else {
        return at.op == OP_NUMBER && (factor == 0 || at.value == 0);
    }
    return true;
}

bool find_weights(tree *t, node formula, int inputs, double *weights)
{
    double *factors = tree_allocate(t, (size_t)t->count, sizeof *factors);
    node_list list = factors ? list_nodes(t, &formula, 1) : (node_list){0};
    bool is_linear = list.count > 0;
    memset(weights, 0, (size_t)inputs * sizeof *weights);
    if (is_linear)
        factors[formula] = 1;
    for (int n = list.count - 1; n >= 0 && is_linear; n--) {
        const tree_node at = node_at(t, list.nodes[n]);
        const double factor = factors[list.nodes[n]];
        if (at.op == OP_SLOT && at.value < inputs)
            weights[(int)at.value] = factor;
        else
            is_linear =
                pass_factor(t, at, factor, &factors[at.operands[0]], &factors[at.operands[1]]);
        is_linear = is_linear && isfinite(factor);
    }
    free_list(&list);
    free(factors);
    return is_linear;
}
