/* The relaxation times of typed equations. */
#ifndef EQUATIONS_TIMES_H
#define EQUATIONS_TIMES_H

#include "equations/system.h"
#include "law/law.h"

/* Sets the term's time from its formula. If that is 0, also finds how it tends to 0. */
void set_term_time(equation_system *s, node time, source_term *term);

/* The fewest names that, if `stiff` listed them too, would leave Q with rates below `rate`; 0 if
 * none do. `values` are those of the variables, the fields, x, y and t, by their symbols. */
symbol_set find_missing_stiff_names(equation_system *s, const double *values, double rate);

#endif
