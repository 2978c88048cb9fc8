/* A case's tables, as functions in formulas. A lookup outside a table takes the value at its end,
 * as trial states and ghost cells may stray there. Whoever evaluates a formula for a result must
 * ask whether it strayed. */
#ifndef FORMULA_TABLES_H
#define FORMULA_TABLES_H

#include "formula/lookup.h"
#include "formula/tree.h"

enum { MAX_TABLES = 64 };

typedef struct {
    int count;
    rfv_lookup_table list[MAX_TABLES];
} table_set;

/* Adds a table of at least two rows whose arguments rise. Its name and arrays must outlive the
 * set. */
rfv_status add_table(table_set *set, const char *name, int rows, const double *arguments,
                     const double *values, rfv_outside_rule outside, rfv_error *error);
void free_tables(table_set *set);
/* As find_name, for a set that may be NULL. */
const rfv_lookup_table *find_table(const table_set *set, const char *name);

/* An argument outside its table; all zero for none. */
typedef struct {
    const rfv_lookup_table *table;
    double argument;
} table_stray;

/* Describes a stray as bad input, if there is one. */
rfv_status refuse_stray(table_stray stray, rfv_error *error);
/* Keeps the same one of several strays, whichever thread finds it first. */
void keep_stray(table_stray *kept, table_stray found);

typedef struct {
    const rfv_lookup_table *first; /* of the set; NULL if the formulas have no table */
    node number;                   /* 0, or the index plus 1 of a table that is left */
    node argument;
} stray_formulas;

/* Finds whether some formulas leave a table. A branch of a choice counts only where it is taken. */
stray_formulas find_strays(tree *t, const node *formulas, int count);

static inline table_stray stray_of(const rfv_lookup_table *first, double number, double argument)
{
    return number > 0 ? (table_stray){first + (int)number - 1, argument} : (table_stray){0};
}

#endif
