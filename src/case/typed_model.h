/* A model that a case states under [equations]. */
#ifndef CASE_TYPED_MODEL_H
#define CASE_TYPED_MODEL_H

#include "case/averaged_parts.h"
#include "case/scope.h"
#include "compile/model_rules.h"

#define GREEK_TAU "\u03C4"

#define NO_ARRAYS_WITH_FAMILIES                                                                    \
    "with a family, states and fields take formulas, and no file or array; a table can hold a "    \
    "measured profile, and a program can set the solver's whole state"

/* By column: a typed formula, or a lowered one for `equilibrium`; NO_NODE where there is none. */
typedef struct {
    node formulas[MAX_VARIABLES];
    const case_entry *entries[MAX_VARIABLES];
} family_state;

/* What a case with [indices] has too. */
typedef struct {
    family_law law;
    family_system system;
    int positives;
    family_state fields, initial, exact;
    int side_formula_count;
    node side_formulas[4 * (MAX_VARIABLES + 1)];
    char definition_names[MAX_DEFINITIONS][MAX_NAME_LENGTH + 1]; /* without their indices */
} family_model;

typedef struct {
    equation_system system;
    family_model *families; /* or NULL */
    scope names;
    balance_law *law;      /* which is filled in as the sections are read */
    rfv_model description; /* of that law, for the public interface */
    user_model compiled;
    const case_entry *equations[MAX_VARIABLES], *parameters[MAX_PARAMETERS];
    bool is_typed_as_murthys, is_manufactured;
    node exact[MAX_VARIABLES]; /* if manufactured: each variable and field */
    averaged_parts parts;

    char column_names[MAX_VARIABLES][MAX_NAME_LENGTH + 1];
    /* As formulas, for people to read; NULL where there is none. */
    char *residuals[MAX_VARIABLES], *times[MAX_VARIABLES], *sources[MAX_VARIABLES],
        *positives[MAX_POSITIVES], *products[MAX_VARIABLES];
    char *directions[MAX_VARIABLES][MAX_VARIABLES]; /* those entries that vary */
    /* For each field that is used but not declared: the error to give if initial.file lacks it. */
    rfv_error *undeclared[MAX_VARIABLES];
} typed_model;

void free_typed_model(typed_model *m);

/* Whether the wave speeds are 0 at any state. */
bool is_motionless(const typed_model *m, const balance_law *law);

/* The name of a variable, a field or a parameter. */
static inline const char *name_of_symbol(const balance_law *law, int symbol)
{
    return symbol < FIRST_PARAMETER ? law->column_names[symbol]
                                    : law->parameter_names[symbol - FIRST_PARAMETER];
}

/* Returns whether a formula has any name besides pi and those of functions. */
bool has_any_name(const char *formula);
/* Whether any formula or state of a case has this name, in any letter case. */
bool is_mentioned(const rfv_case *c, const char *name);

#endif
