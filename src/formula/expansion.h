/* Writing indexed formulas out: each index gets a value, and each sum becomes its terms. The result
 * goes into another tree. */
#ifndef FORMULA_EXPANSION_H
#define FORMULA_EXPANSION_H

#include "formula/indices.h"
#include "formula/tables.h"

typedef struct expansion expansion;
struct expansion {
    const tree *from; /* which must not grow while this is open */
    tree *to;
    const index_list *indices;
    symbol_set varying;       /* the symbols that set_index may change */
    node values[MAX_SYMBOLS]; /* of each symbol; NO_NODE leaves it to `leaf` */
    /* Gives the image of a symbol, a slot, or a member whose indices have these values. */
    node (*leaf)(expansion *e, tree_node at, const int *index_values);

    node *images;
    unsigned *stamps, stamp; /* an image with an older stamp is of other index values */
    int depth;
    bool is_too_deep;
    table_stray stray; /* the first constant argument that lies outside its table */
};

/* The caller has set the members before `images`. A failure marks the tree `to`. */
void open_expansion(expansion *e);
/* Returns the status of all that was expanded. */
rfv_status close_expansion(expansion *e, rfv_error *error);

void set_index(expansion *e, int symbol, int value);
/* Drops terms that have a factor of 0, and the branches of a choice that are not taken. */
node expand(expansion *e, node formula);

#endif
