#include "formula/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

rfv_status open_program(program *p, tree *t, const node *formulas, int count, rfv_error *error)
{
    p->tree = t;
    p->stray = (table_stray){0};
    memset(p->may_stray, 0, sizeof p->may_stray);
    p->strays = find_strays(t, formulas, count);
    node *roots = tree_allocate(t, (size_t)count + 2, sizeof *roots);
    if (roots) {
        memcpy(roots, formulas, (size_t)count * sizeof *roots);
        roots[count] = p->strays.number;
        roots[count + 1] = p->strays.argument;
    }
    p->list = roots ? list_nodes(t, roots, count + (p->strays.first ? 2 : 0)) : (node_list){0};
    free(roots);
    p->lines = tree_allocate(t, (size_t)p->list.count, sizeof *p->lines);
    TRY(tree_status(t, error));
    for (int n = 0; n < p->list.count; n++)
        for (int i = 0; i < PROGRAM_WIDTH; i++)
            p->lines[n][i] = node_at(t, p->list.nodes[n]).value;
    return RFV_OK;
}

void close_program(program *p)
{
    free_list(&p->list);
    free(p->lines);
    p->lines = NULL;
}

const double *values_of(const program *p, node n)
{
    const tree_node *at = &p->tree->nodes[n];
    return at->op == OP_SYMBOL ? p->symbols[(int)at->value] : p->lines[p->list.places[n]];
}

void run_program(program *p, int points)
{
    for (int n = 0; n < p->list.count; n++) {
        const tree_node *at = &p->tree->nodes[p->list.nodes[n]];
        const double *operands[MAX_OPERANDS] = {NULL};
        for (int k = 0; k < MAX_OPERANDS && k < operations[at->op].operands; k++)
            operands[k] = values_of(p, at->operands[k]);
        if (operands[0])
            apply_operation(at->op, points, operands[0], operands[1], operands[2], p->lines[n]);
    }
    for (int i = 0; i < points && p->strays.first && !p->stray.table; i++)
        if (!p->may_stray[i])
            p->stray = stray_of(p->strays.first, values_of(p, p->strays.number)[i],
                                values_of(p, p->strays.argument)[i]);
}

table_stray run_at_point(const program *p, const double *symbols, double *values)
{
    const int *places = p->list.places;
    for (int n = 0; n < p->list.count; n++) {
        const tree_node *at = &p->tree->nodes[p->list.nodes[n]];
        const int count = operations[at->op].operands;
        if (count == 0) {
            values[n] = at->op == OP_SYMBOL ? symbols[(int)at->value] : at->value;
            continue;
        }
        apply_operation(at->op, 1, &values[places[at->operands[0]]],
                        count > 1 ? &values[places[at->operands[1]]] : NULL,
                        count > 2 ? &values[places[at->operands[2]]] : NULL, &values[n]);
    }
    return p->strays.first ? stray_of(p->strays.first, values[places[p->strays.number]],
                                      values[places[p->strays.argument]])
                           : (table_stray){0};
}

double size_of_summands(const program *p, node formula, int point)
{
    double *sizes = calloc((size_t)p->list.count, sizeof *sizes);
    for (int n = 0; n < p->list.count && sizes; n++) {
        const tree_node at = node_at(p->tree, p->list.nodes[n]);
        const int count = operations[at.op].operands;
        const double a = count > 0 ? sizes[p->list.places[at.operands[0]]] : 0,
                     b = count > 1 ? sizes[p->list.places[at.operands[1]]] : 0;
        sizes[n] = at.op == OP_ADD || at.op == OP_SUBTRACT || at.op == OP_NEGATE ? a + b
                   : at.op == OP_MULTIPLY                                        ? a * b
                   : at.op == OP_DIVIDE ? a / fabs(values_of(p, at.operands[1])[point])
                                        : fabs(p->lines[n][point]);
    }
    const double size = sizes ? sizes[p->list.places[formula]] : 0;
    free(sizes);
    return size;
}
