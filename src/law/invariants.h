/* The sums of variables that the stiff source and the products leave alone: a left null space,
 * in reduced echelon form. Each has an *owner*, a variable that stands in no other. */
#ifndef LAW_INVARIANTS_H
#define LAW_INVARIANTS_H

#include "law/law.h"

typedef struct {
    int count;
    /* Owners that the source never moves come first, so their places never depend on the
     * reduction. */
    int owners[MAX_VARIABLES];
    double weights[MAX_VARIABLES][MAX_VARIABLES]; /* [invariant][variable] */
} invariant_list;

rfv_status find_invariants(const balance_law *law, invariant_list *found, rfv_error *error);
/* Those of the stiff source alone, which must have constant directions. */
void find_slow_sums(const balance_law *law, invariant_list *found);

/* Such as "u+tau*v" or "a+2*b"; the caller frees it. NULL without memory. */
char *name_invariant(const balance_law *law, const invariant_list *list, int index);

/* Refuses a set of variables that the others do not determine at equilibrium. */
rfv_status check_determined(const balance_law *law, unsigned variables, rfv_error *error);

#endif
