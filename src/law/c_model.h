/* The adapter between the public rfv_model and a law. */
#ifndef LAW_C_MODEL_H
#define LAW_C_MODEL_H

#include "law/law.h"

/* Makes a law in the classical form, with the default parameters and tau = 1. probe_law then finds
 * its properties and reduced terms. */
balance_law law_of_model(const rfv_model *model);
/* Gives the terms their times, after the parameters or tau have changed. */
void set_model_times(balance_law *law);
/* Shows a typed law as an rfv_model, for rfv_solver_describe. The result borrows the law's
 * names. */
rfv_model model_of_law(const balance_law *law);

/* The term whose residual is r[index], as a relaxed variable or `relaxations` declares it. Its time
 * is not yet set. */
source_term term_of_model(const rfv_model *model, int index);
/* Returns the parameter's index, or -1. */
int parameter_named(const balance_law *law, const char *name);

#endif
