/* The method of manufactured solutions (Roache, 2002). */
#ifndef EQUATIONS_FORCING_H
#define EQUATIONS_FORCING_H

#include "equations/system.h"

/* Makes `exact` a solution; it has a formula in x, y, t and the parameters for each variable and
 * field. Each residual r(U) becomes r(U) - r(U*), and Q gains U*_t + div F(U*) + B(U*) W(U*)_x -
 * Q(U*). That works for every time, down to 0. */
void add_forcing(equation_system *s, const node *exact);

#endif
