/* The properties of typed equations, by algebra. */
#ifndef EQUATIONS_PROPERTIES_H
#define EQUATIONS_PROPERTIES_H

#include "equations/system.h"
#include "law/law.h"

/* Fills the law's properties, and reduces it. It has its counts, terms and functions. */
rfv_status prove_properties(equation_system *s, balance_law *law, rfv_error *error);

#endif
