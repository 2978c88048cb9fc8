/* Taking the equations of a law with families apart. */
#ifndef EQUATIONS_FAMILY_TERMS_H
#define EQUATIONS_FAMILY_TERMS_H

#include "equations/family_system.h"
#include "equations/stiff_parts.h"

/* Splits an equation with these typed sides. It sets a family's speeds, or a plain variable's
 * fluxes, and gives the parts of its source. */
rfv_status split_family_equation(family_system *f, int column, const node *sides,
                                 stiff_parts *parts, rfv_error *error);
void drop_infinite_times(equation_system *s, stiff_parts *parts);
/* Sets f->time, from the parts of all equations. */
void choose_family_time(family_system *f, const stiff_parts *parts);
/* Gathers the parts of one equation into its rates, over the shortest `time`. */
rfv_status gather_rates(family_system *f, int column, const stiff_parts *parts, node time,
                        member_rates *rates, rfv_error *error);

#endif
