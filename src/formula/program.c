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
    p->steps = tree_allocate(t, (size_t)p->list.count, sizeof *p->steps);
    p->step_count = 0;
    TRY(tree_status(t, error));
    for (int n = 0; n < p->list.count; n++) {
        const tree_node at = node_at(t, p->list.nodes[n]);
        for (int i = 0; i < PROGRAM_WIDTH; i++)
            p->lines[n][i] = at.value;
        if (operations[at.op].operands == 0)
            continue;
        program_step *step = &p->steps[p->step_count++];
        *step = (program_step){at.op, .out = p->lines[n]};
        for (int k = 0; k < MAX_OPERANDS && k < operations[at.op].operands; k++)
            step->operands[k] = values_of(p, at.operands[k]);
    }
    return RFV_OK;
}

void close_program(program *p)
{
    free_list(&p->list);
    free(p->lines);
    free(p->steps);
    p->lines = NULL;
    p->steps = NULL;
}

const double *values_of(const program *p, node n)
{
    const tree_node *at = &p->tree->nodes[n];
    return at->op == OP_SYMBOL ? p->symbols[(int)at->value] : p->lines[p->list.places[n]];
}

void run_program(program *p, int points)
{
    for (const program_step *step = p->steps; step < p->steps + p->step_count; step++)
        apply_operation(step->op, points, step->operands[0], step->operands[1], step->operands[2],
                        step->out);
    for (int i = 0; i < points && p->strays.first && !p->stray.table; i++)
        if (!p->may_stray[i])
            p->stray = stray_of(p->strays.first, values_of(p, p->strays.number)[i],
                                values_of(p, p->strays.argument)[i]);
}

double level_of_comparisons(const program *p)
{
    double level = 1;
    for (const program_step *step = p->steps; step < p->steps + p->step_count; step++)
        if (step->op == OP_LESS || step->op == OP_AT_MOST)
            level *= *step->operands[0] - *step->operands[1];
    return level;
}

table_stray run_at_point(const program *p, const double *symbols, double *values)
{
    const int *places = p->list.places;
    for (int n = 0; n < p->list.count; n++) {
        const tree_node *at = &p->tree->nodes[p->list.nodes[n]];
        const int count = operations[at->op].operands;
        if (count == 0) {
            values[n] = at->symbols ? symbols[(int)at->value] : at->value;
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
