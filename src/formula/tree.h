/* Formulas as trees that share their equal branches, so that equal formulas are the same node.
 * Nothing here recurses, however deep a tree is. */
#ifndef FORMULA_TREE_H
#define FORMULA_TREE_H

#include "base/error.h"
#include "formula/operations.h"

#include <stdint.h>

enum { MAX_NODES = 1 << 18, MAX_SYMBOLS = 63 };

typedef int node;
enum { ZERO, ONE, NO_NODE = -1 };

/* A bit for each symbol, and the last for dt, dx and dy. */
typedef uint64_t symbol_set;
#define SYMBOL_BIT(index) ((symbol_set)1 << (index))
#define SYMBOL_RANGE(first, count) ((SYMBOL_BIT(count) - 1) << (first))
#define ANY_DERIVATIVE SYMBOL_BIT(MAX_SYMBOLS)

typedef struct {
    operation op;
    node operands[MAX_OPERANDS]; /* ZERO past the last */
    double value;                /* a number, a handle, or the index of a symbol or a slot */
    symbol_set symbols;          /* that it depends on */
    double size;                 /* how many nodes it would have if none were shared */
} tree_node;

/* After a failure every new node is ZERO, so ask tree_status once, at the end. */
typedef struct {
    tree_node *nodes;
    node *slots; /* a hash table of twice the capacity */
    int count, capacity;
    bool is_full, lacks_memory;
} tree;

/* Call close_tree whether or not this succeeds. */
rfv_status open_tree(tree *t, rfv_error *error);
void close_tree(tree *t);
rfv_status tree_status(const tree *t, rfv_error *error);
/* Returns zeroed memory. If there is none, returns NULL and marks the tree as failed. */
void *tree_allocate(tree *t, size_t count, size_t size);

node make_number(tree *t, double value);
node make_symbol(tree *t, int index);
/* `symbols` say what the slot counts as depending on. There must be at least one. */
node make_slot(tree *t, int index, symbol_set symbols);
node make_handle(tree *t, double handle);
/* Works out operations on numbers, and simplifies nothing else: 0*x may be NaN. */
node make_node(tree *t, operation op, node a, node b, node c);

/* By value, as the nodes move when the tree grows. */
static inline tree_node node_at(const tree *t, node n)
{
    return t->nodes[n];
}

static inline bool depends_on(const tree *t, node n, symbol_set symbols)
{
    return (t->nodes[n].symbols & symbols) != 0;
}

static inline bool is_number(const tree *t, node n)
{
    return t->nodes[n].op == OP_NUMBER;
}

/* The nodes of some formulas, each after its operands, in an order that depends on those formulas
 * alone. */
typedef struct {
    int count;
    node *nodes;
    int *places; /* of each of the tree's nodes in the list */
} node_list;

/* Empty if the tree fails. */
node_list list_nodes(tree *t, const node *roots, int count);
void free_list(node_list *list);

/* Makes every node of `from` in `to` as well, and replaces the formulas by their copies. */
void copy_formulas(const tree *from, tree *to, node *formulas, int count);

/* Replaces, in each formula, symbol s of `symbols` by values[s]. */
void substitute(tree *t, symbol_set symbols, const node *values, node *formulas, int count);
/* Replaces, in each formula, every occurrence of the node from[n] by to[n]. Where one lies within
 * another, the outer one counts. */
void replace_nodes(tree *t, const node *from, const node *to, int pairs, node *formulas, int count);
static inline void replace_node(tree *t, node from, node to, node *formulas, int count)
{
    replace_nodes(t, &from, &to, 1, formulas, count);
}
/* Whether `part` stands in one of the formulas. */
bool has_node(tree *t, const node *formulas, int count, node part);

#endif
