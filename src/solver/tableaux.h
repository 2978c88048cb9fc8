/* IMEX Runge-Kutta pairs. */
#ifndef SOLVER_TABLEAUX_H
#define SOLVER_TABLEAUX_H

#include "base/error.h"
#include "kernels/interface.h"

/* The first is the default. Ends at an entry without a name. */
extern const rfv_tableau built_in_tableaux[];

/* The tableau for a law without a stiff source. It has no implicit part, so it is not in the
 * list. */
extern const char *const explicit_tableau_name;
extern const imex_tableau explicit_tableau;

/* Refuses a pair that is not explicit and diagonally implicit, or not even of first order. */
rfv_status copy_tableau(const rfv_tableau *from, imex_tableau *to, rfv_error *error);

#endif
