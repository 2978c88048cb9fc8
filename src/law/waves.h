/* Which waves the schemes may take a law's flux apart into. */
#ifndef LAW_WAVES_H
#define LAW_WAVES_H

#include "law/derivatives.h"

/* The properties come with the distinct ones of the listed waves; a linear flux that lists none
 * gets its eigenvalues. An axis then loses its waves if they are too many, or if at some trial
 * state they do not split the Jacobian: either they are not its eigenvalues, or it is defective. */
void choose_waves(balance_law *law);

/* What the function `waves` gives, with a count that an array can hold. */
int listed_waves(const balance_law *law, int axis, const double *u, double *speeds);

#endif
