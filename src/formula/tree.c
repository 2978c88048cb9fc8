#include "formula/tree.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 64 };

void *tree_allocate(tree *t, size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    t->lacks_memory |= !memory;
    return memory;
}

static uint64_t bits_of(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Where an equal node is, or else where this one belongs. */
static node *find_slot(const tree *t, const tree_node *wanted)
{
    const uint64_t mixer = 0x9e3779b97f4a7c15U, last = 2 * (uint64_t)t->capacity - 1;
    uint64_t hash = bits_of(wanted->value) + wanted->op;
    for (int k = 0; k < MAX_OPERANDS; k++)
        hash = ((hash ^ hash >> 32) + (uint64_t)wanted->operands[k]) * mixer;
    for (hash >>= 32;; hash++) {
        node *slot = &t->slots[hash & last];
        if (*slot == NO_NODE)
            return slot;
        const tree_node *found = &t->nodes[*slot];
        if (found->op == wanted->op && bits_of(found->value) == bits_of(wanted->value) &&
            found->symbols == wanted->symbols &&
            memcmp(found->operands, wanted->operands, sizeof found->operands) == 0)
            return slot;
    }
}

static void grow(tree *t)
{
    const size_t capacity = t->capacity ? 2 * (size_t)t->capacity : FIRST_CAPACITY;
    t->is_full = capacity > MAX_NODES;
    tree_node *nodes = t->is_full ? NULL : tree_allocate(t, capacity, sizeof *nodes);
    node *slots = nodes ? tree_allocate(t, 2 * capacity, sizeof *slots) : NULL;
    if (!slots) {
        free(nodes);
        return;
    }
    for (size_t n = 0; n < 2 * capacity; n++)
        slots[n] = NO_NODE;
    for (node n = 0; n < t->count; n++)
        nodes[n] = t->nodes[n];
    close_tree(t);
    t->nodes = nodes;
    t->slots = slots;
    t->capacity = (int)capacity;
    for (node n = 0; n < t->count; n++)
        *find_slot(t, &nodes[n]) = n;
}

static node intern(tree *t, tree_node wanted)
{
    if (t->count == t->capacity && !t->is_full && !t->lacks_memory)
        grow(t);
    if (t->is_full || t->lacks_memory)
        return ZERO;
    node *slot = find_slot(t, &wanted);
    if (*slot == NO_NODE) {
        t->nodes[t->count] = wanted;
        *slot = t->count++;
    }
    return *slot;
}

rfv_status open_tree(tree *t, rfv_error *error)
{
    *t = (tree){0};
    make_number(t, 0);
    make_number(t, 1);
    return tree_status(t, error);
}

void close_tree(tree *t)
{
    free(t->nodes);
    free(t->slots);
    t->nodes = NULL;
    t->slots = NULL;
}

rfv_status tree_status(const tree *t, rfv_error *error)
{
    if (t->lacks_memory)
        return OUT_OF_MEMORY(error);
    return t->is_full ? REFUSE(error,
                               "the formulas and their derivatives need more than the limit of %d "
                               "distinct operations",
                               MAX_NODES)
                      : RFV_OK;
}

node make_number(tree *t, double value)
{
    return intern(t, (tree_node){.op = OP_NUMBER, .value = value, .size = 1});
}

node make_symbol(tree *t, int index)
{
    return intern(
        t, (tree_node){.op = OP_SYMBOL, .value = index, .symbols = SYMBOL_BIT(index), .size = 1});
}

node make_slot(tree *t, int index, symbol_set symbols)
{
    return intern(t, (tree_node){.op = OP_SLOT, .value = index, .symbols = symbols, .size = 1});
}

node make_handle(tree *t, double handle)
{
    return intern(t, (tree_node){.op = OP_HANDLE, .value = handle, .size = 1});
}

node make_node(tree *t, operation op, node a, node b, node c)
{
    if (op == OP_CHOOSE && is_number(t, a))
        return t->nodes[a].value != 0 ? b : c;
    const node given[MAX_OPERANDS] = {a, b, c};
    tree_node made = {.op = op, .symbols = op >= OP_DT ? ANY_DERIVATIVE : 0, .size = 1};
    double values[MAX_OPERANDS] = {0}, result = 0;
    for (int k = 0; k < MAX_OPERANDS && k < operations[op].operands; k++) {
        const tree_node *operand = &t->nodes[given[k]];
        made.operands[k] = given[k];
        made.symbols |= operand->symbols;
        made.size += operand->size;
        values[k] = operand->value;
    }
    if (op == OP_SUM)
        made.symbols &= ~t->nodes[b].symbols;
    if (made.symbols)
        return intern(t, made);
    apply_operation(op, 1, &values[0], &values[1], &values[2], &result);
    return make_number(t, result);
}

/* Adds a formula's nodes that are not yet listed, depth first. `path` has room for every node. */
static void list_from(const tree *t, node root, node *path, node_list *list)
{
    path[0] = root;
    for (int depth = list->places[root]<0; depth> 0;) {
        const node top = path[depth - 1];
        const tree_node *at = &t->nodes[top];
        int k = 0;
        while (k < operations[at->op].operands && list->places[at->operands[k]] >= 0)
            k++;
        if (k < operations[at->op].operands) {
            path[depth++] = at->operands[k];
            continue;
        }
        list->places[top] = list->count;
        list->nodes[list->count++] = top;
        depth--;
    }
}

node_list list_nodes(tree *t, const node *roots, int count)
{
    const size_t size = (size_t)t->count;
    node_list list = {.nodes = tree_allocate(t, size, sizeof(node)),
                      .places = tree_allocate(t, size, sizeof(int))};
    node *path = tree_allocate(t, size, sizeof *path);
    if (list.nodes && list.places && path) {
        memset(list.places, -1, size * sizeof *list.places);
        for (int n = 0; n < count; n++)
            list_from(t, roots[n], path, &list);
    }
    free(path);
    return list;
}

void free_list(node_list *list)
{
    free(list->nodes);
    free(list->places);
    *list = (node_list){0};
}

void copy_formulas(const tree *from, tree *to, node *formulas, int count)
{
    node *images = tree_allocate(to, (size_t)from->count, sizeof *images);
    for (node n = 0; n < from->count && images; n++) {
        tree_node copy = from->nodes[n]; /* whose operands come before it */
        for (int k = 0; k < MAX_OPERANDS; k++)
            copy.operands[k] = images[copy.operands[k]];
        images[n] = intern(to, copy);
    }
    for (int n = 0; n < count; n++)
        formulas[n] = images ? images[formulas[n]] : ZERO;
    free(images);
}

void substitute(tree *t, symbol_set symbols, const node *values, node *formulas, int count)
{
    node *images = tree_allocate(t, (size_t)t->count, sizeof *images);
    node_list list = images ? list_nodes(t, formulas, count) : (node_list){0};
    for (const node *n = list.nodes; n && n < list.nodes + list.count; n++) {
        const tree_node at = t->nodes[*n];
        images[*n] = !(at.symbols & symbols) || at.op == OP_SLOT ? *n
                     : at.op == OP_SYMBOL
                         ? values[(int)at.value]
                         : make_node(t, at.op, images[at.operands[0]], images[at.operands[1]],
                                     images[at.operands[2]]);
    }
    for (int n = 0; n < count && list.count; n++)
        formulas[n] = images[formulas[n]];
    free_list(&list);
    free(images);
}

void replace_nodes(tree *t, const node *from, const node *to, int pairs, node *formulas, int count)
{
    node *images = tree_allocate(t, (size_t)t->count, sizeof *images);
    node_list list = images ? list_nodes(t, formulas, count) : (node_list){0};
    for (const node *n = list.nodes; n && n < list.nodes + list.count; n++) {
        const tree_node at = t->nodes[*n];
        int pair = 0;
        while (pair < pairs && from[pair] != *n)
            pair++;
        images[*n] = pair < pairs ? to[pair]
                     : operations[at.op].operands == 0
                         ? *n
                         : make_node(t, at.op, images[at.operands[0]], images[at.operands[1]],
                                     images[at.operands[2]]);
    }
    for (int n = 0; n < count && list.count; n++)
        formulas[n] = images[formulas[n]];
    free_list(&list);
    free(images);
}

bool has_node(tree *t, const node *formulas, int count, node part)
{
    node_list list = list_nodes(t, formulas, count);
    const bool found = list.count > 0 && list.places[part] >= 0;
    free_list(&list);
    return found;
}
