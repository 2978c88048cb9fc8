/* Writing a formula for people to read. */
#ifndef FORMULA_PRINTER_H
#define FORMULA_PRINTER_H

#include "base/text.h"
#include "formula/tree.h"

/* Names to print in place of nodes. Every symbol needs one; if a node has several, the first is
 * used. */
typedef struct {
    const char *const *names;
    const node *nodes;
    int count;
} node_names;

/* A long one ends in "...". The caller frees it; NULL without memory. */
char *print_formula(const tree *t, const node_names *names, node formula);

#endif
