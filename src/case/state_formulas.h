/* A state given by a formula for each variable and field. Formulas may use x, y, t, tau, the
 * model's parameters and each other, but those of fields neither t nor a variable. A variable that
 * the stiff source moves may instead be "equilibrium". With typed equations, definitions may be
 * given in place of the variables that they determine. */
#ifndef CASE_STATE_FORMULAS_H
#define CASE_STATE_FORMULAS_H

#include "case/averaged_parts.h"
#include "case/scope.h"
#include "formula/tokens.h"
#include "solver/problem.h"

typedef struct {
    const case_entry *definition, *value;
} given_definition;

typedef struct {
    char chars[MAX_WORD_LENGTH + 1]; /* its name; empty for none */
    const case_entry *user;
} file_column;

typedef struct {
    const problem *problem;
    const rfv_case *source;
    const case_entry *entries[MAX_VARIABLES]; /* by column; NULL for one that is not given */
    const averaged_parts *parts;              /* or NULL; errors in them name the first equation */
    given_definition given_definitions[MAX_VARIABLES];
    int given_count;
    /* Arrays that stand in for formulas, by column. Those of definitions take spare columns at the
     * end. */
    const case_entry *arrays[MAX_VARIABLES];
    file_column file_columns[MAX_VARIABLES]; /* by spare column; see file_columns.h */
    unsigned in_file; /* variables that the file has, and that no definition may determine */
    bool has_time;
    bool has_defaults;     /* whether a variable that is not given still has a value */
    bool has_stored_field; /* whether a field has no formula */

    /* Set by check_state_formulas. */
    unsigned determined; /* the variables that definitions give; `entries` then has one of those */
    unsigned at_equilibrium;
    bool varies_with_position; /* whether a variable's formula has x or y */
    int needing_stored_field;  /* a variable that depends on such a field; or -1 */
    /* A formula that names a variable which is not given, and that variable; or NULL. */
    const case_entry *using_frozen;
    int frozen_variable;
} state_formulas;

/* The columns that arrays give. */
unsigned columns_of_arrays(const state_formulas *f);

/* Parses the formulas once, to refuse a broken one or a state that they do not determine. */
rfv_status check_state_formulas(state_formulas *f, const char *section, rfv_error *error);

/* Each column as a formula in x, y, t and the columns that are left as symbols: those that are not
 * given, those at equilibrium, and those that no formula could be found for. */
typedef struct {
    node values[MAX_VARIABLES];
    unsigned unsolved;
    /* The given definitions that are left, as formulas that must equal their targets. */
    int open_count;
    node formulas[MAX_VARIABLES], targets[MAX_VARIABLES];
    const case_entry *entries[MAX_VARIABLES];
} state_trees;

/* The formulas must have passed check_state_formulas. */
rfv_status build_state(const state_formulas *f, tree *t, parameter_use use, state_trees *built,
                       rfv_error *error);

#endif
