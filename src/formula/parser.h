/* The one grammar of formulas; docs/case-files.md describes it. */
#ifndef FORMULA_PARSER_H
#define FORMULA_PARSER_H

#include "formula/tables.h"

enum { MAX_FORMULA_LENGTH = 16000, MAX_NESTING = 200, MAX_EXPANDED_SIZE = 1000000 };

/* What indices mean. Each function gets the syntax's context. `reached` is a formula that is 0 for
 * the members that take another branch of a choice, and so need no value. */
typedef struct {
    symbol_set constants; /* a condition with only these is known for each member */
    /* Gives the value of name[indices], which may overwrite the first of those. */
    rfv_status (*subscript)(void *context, const char *name, const node *indices, int count,
                            node reached, node *value);
    /* A sum's index may be used between these two. The second turns a term into the sum. */
    rfv_status (*open_sum)(void *context, const char *name, node *index);
    rfv_status (*close_sum)(void *context, node index, node *term);
    /* Refuses a call such as gauss_node(k, N) that lacks a value for some member. */
    rfv_status (*check_rule)(void *context, node call, node reached);
} index_rules;

typedef struct {
    tree *tree;
    /* Gives the meaning of a name and its declared spelling, or RFV_UNAVAILABLE if it has none.
     * NULL for a formula of numbers alone. */
    rfv_status (*look_up)(void *context, const char **name, node *meaning, rfv_error *error);
    void *context;
    /* If so, dt, dx and dy may stand in a sum, with factors. */
    bool takes_derivatives;
    const table_set *tables;    /* or NULL */
    const index_rules *indices; /* or NULL */
} formula_syntax;

/* If the text is at fault, `mistake` points to the place in it. */
rfv_status parse_formula(const formula_syntax *syntax, const char *source, node *formula,
                         const char **mistake, rfv_error *error);

/* Reads a finite number, which may be written as a formula such as 2*pi. */
rfv_status read_constant(const char *source, double *value, rfv_error *error);

#endif
