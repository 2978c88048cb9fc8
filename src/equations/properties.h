/* The properties of typed equations, by algebra. */
#ifndef EQUATIONS_PROPERTIES_H
#define EQUATIONS_PROPERTIES_H

#include "equations/system.h"
#include "law/law.h"

/* Finds which residuals are sums of multiples of others at every state, place and time. That still
 * holds after a forcing is added or parts are averaged. The law must have its terms already. */
rfv_status prove_dependence(equation_system *s, balance_law *law, rfv_error *error);
/* Fills the law's other properties, and reduces it. It must have its counts, terms and
 * functions. */
rfv_status prove_properties(equation_system *s, balance_law *law, rfv_error *error);

#endif
