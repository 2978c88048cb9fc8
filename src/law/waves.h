/* The waves into which the schemes may split a jump. */
#ifndef LAW_WAVES_H
#define LAW_WAVES_H

#include "law/derivatives.h"

/* Settles properties.waves, which on entry marks the distinct ones of the listed waves. A linear
 * flux that lists none gets its eigenvalues. An axis loses its waves if they are too many, if they
 * are not the Jacobian's eigenvalues at some trial state, or if the Jacobian is defective there. */
void choose_waves(balance_law *law);

/* Calls the law's `waves`, and returns their number; 0 if it has none, or gives an impossible
 * count. */
int listed_waves(const balance_law *law, int axis, const double *u, double *speeds);

#endif
