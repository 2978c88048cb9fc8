/* output.also: definitions that are written beside the variables. */
#ifndef CASE_DERIVED_OUTPUTS_H
#define CASE_DERIVED_OUTPUTS_H

#include "case/key_reader.h"
#include "solver/problem.h"

enum { MAX_DERIVED = 16 };

typedef struct {
    const case_entry *definition;
    const char *name;
    subscripts of; /* this and its typed formula are set only with families */
    node formula;
} derived_output;

typedef struct {
    int count;
    derived_output items[MAX_DERIVED];
} derived_list;

rfv_status add_derived_output(derived_list *list, derived_output added, rfv_error *error);
rfv_status read_derived(key_reader *r, const problem *p, derived_list *list);

/* Fills a plane with a definition's value at each cell's state. Without a plane, it only refuses an
 * argument outside a table. */
rfv_status evaluate_derived(const problem *p, const rfv_case *source, const case_entry *definition,
                            const double *state, const double *fields, double time, double *plane,
                            rfv_error *error);

#endif
