/* The adapter between the public rfv_model and a law. */
#ifndef LAW_C_MODEL_H
#define LAW_C_MODEL_H

#include "law/law.h"

/* In the classical form, with the default parameters and a tau of 1. Its properties and reduced
 * terms are left for probe_law. */
balance_law law_of_model(const rfv_model *model);
/* Gives the terms their times, after the parameters or tau have changed. */
void set_model_times(balance_law *law);
/* The other way: how rfv_solver_describe shows typed equations. It borrows the law's names. */
rfv_model model_of_law(const balance_law *law);

/* The term whose residual is r[index], from a variable's role or from the list, without its time.
 */
source_term term_of_model(const rfv_model *model, int index);
/* An index, or -1. */
int parameter_named(const balance_law *law, const char *name);

#endif
