/* Writing formulas as C. Only operations, numbers and the caller's own spellings come out. */
#ifndef FORMULA_C_WRITER_H
#define FORMULA_C_WRITER_H

#include "base/text.h"
#include "formula/tree.h"

typedef struct {
    char chars[48];
} c_name;

typedef struct {
    tree *tree;
    c_name symbols[MAX_SYMBOLS];
    c_name tables; /* the handle of the first table; empty if the formulas have none */
    c_name (*name_slot)(tree_node slot); /* NULL if the formulas have none */
    text *out;
    int operations; /* written so far */
} c_writer;

/* What the statements need before them, after math.h. */
void write_preamble(const c_writer *w);

/* A block that assigns each formula to its target, and works out what they share once. */
void write_assignments(c_writer *w, const node *formulas, const c_name *targets, int count);

#endif
