/* Deriving formulas from others. Unlike make_node, these drop terms that are 0 and factors that
 * are 1. */
#ifndef FORMULA_ALGEBRA_H
#define FORMULA_ALGEBRA_H

#include "formula/tree.h"

node negated(tree *t, node a);
node sum_of(tree *t, node a, node b);
node difference_of(tree *t, node a, node b);
node product_of(tree *t, node a, node b);
node quotient_of(tree *t, node a, node b);
node choice_of(tree *t, node condition, node a, node b);
node function_of(tree *t, operation op, node a);

/* Replaces each formula by its derivative, where symbol s of `symbols` changes at rates[s]. At a
 * kink this is the slope on one side. Where a root has an infinite slope, it is 0. */
void differentiate_along(tree *t, symbol_set symbols, const node *rates, node *formulas, int count);
void differentiate_by(tree *t, int symbol, node *formulas, int count);

/* The symbol's value at which `formula` is `target`, by undoing each operation around it. NO_NODE
 * if it stands there twice, or in a function that has no inverse. Roots are the positive ones. */
node solve_for(tree *t, int symbol, node formula, node target);
/* Returns n without `factor`, or NO_NODE unless each of its terms is written with that factor. */
node cancel_factor(tree *t, node n, node factor);

#endif
