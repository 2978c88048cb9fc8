/* The names that a case's formulas may use. A name that stands for a formula is parsed when it is
 * first used, so such names may come in any order. */
#ifndef CASE_SCOPE_H
#define CASE_SCOPE_H

#include "case/case.h"
#include "equations/family_system.h"
#include "formula/parser.h"
#include "law/law.h"

enum {
    MAX_DEFINITIONS = 256,
    MAX_NAMES = MAX_DEFINITIONS + MAX_VARIABLES + MAX_PARAMETERS + MAX_INDICES + 8
};

typedef struct {
    tree *tree;
    const rfv_case *source;
    rfv_error *error;
    int count;
    const char *names[MAX_NAMES];
    node values[MAX_NAMES];                /* NO_NODE until its formula is parsed */
    const case_entry *formulas[MAX_NAMES]; /* or NULL */
    int open[MAX_NAMES], depth;            /* the names whose formulas are being parsed */
    const case_entry *entry;               /* that is being parsed */
    bool is_blamed;                        /* whether the error's message names its place yet */

    /* Only a case with [indices] has the rest. */
    family_system *family;
    const index_rules *indexing;
    subscripts takes[MAX_NAMES];
    int index_uses[MAX_INDICES]; /* how often the entry's key and the open sums name each index */
    bool lists_columns;          /* if so, f and f[k] both stand for the whole family */
} scope;

/* The scope starts with pi alone, and needs no freeing. */
void open_scope(scope *s, tree *t, const rfv_case *source, rfv_error *error);
/* These replace a name of the same spelling. */
void bind_value(scope *s, const char *name, node value);
void bind_formula(scope *s, const char *name, const case_entry *formula);

typedef enum { AS_NUMBERS, AS_SYMBOLS } parameter_use;
void bind_parameters(scope *s, const balance_law *law, parameter_use use);
/* The model's parameters, its variables and fields as symbols, x, y in 2D, and the definitions. */
void bind_model(scope *s, const balance_law *law, parameter_use use);

/* The index of the name that a word stands for in a formula of `entry`, or -1. */
int find_in_scope(const scope *s, const char *word, const case_entry *entry);
/* Whether another name, or the coordinate y, differs from this one in letter case alone. */
bool has_twin(const scope *s, const char *name);
rfv_status value_in_scope(scope *s, int index, node *value);

/* Reads the indices that follow a name in a key, as in "left.f[i,j]". */
rfv_status read_subscripts(const scope *s, const char *key, subscripts *of, rfv_error *error);

/* Parses an entry's value. The message of a failure names its place. */
rfv_status parse_entry(scope *s, const case_entry *entry, node *formula);
/* The same for a part of its value. */
rfv_status parse_part(scope *s, const case_entry *entry, const char *start, const char *end,
                      node *formula);
/* The same for the left and the right side of an equation. */
rfv_status parse_equation(scope *s, const case_entry *entry, node *sides);
/* Evaluates an entry in a scope whose names are all numbers. */
rfv_status read_finite_number(scope *s, const case_entry *entry, double *value);

/* Where an item of a list ends: at a comma outside brackets, or with the text. */
const char *end_of_item(const char *start);

/* Lets formulas such as q/h have a value in dry cells, as they do in the equations. */
void raise_dry_depth(tree *t, const balance_law *law, node *formulas, int count);

#endif
