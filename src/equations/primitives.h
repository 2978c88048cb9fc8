/* What follows from the formulas of `reconstruct`: their inverse, and the paths along which they
 * are constant. See kernels/paths.h. */
#ifndef EQUATIONS_PRIMITIVES_H
#define EQUATIONS_PRIMITIVES_H

#include "equations/system.h"

/* The variables as formulas of the fields, the coordinates, and the primitives. Primitive k has the
 * symbol FIRST_DIRECTION + k. */
typedef struct {
    node variables[MAX_VARIABLES];
    /* A variable that has no formula, and stays a symbol in the others; or -1. It is the root of
     * `misfit`. */
    int implicit;
    node misfit;
} primitive_inverse;

/* Returns false if more than one variable is left without a formula, or one is not determined. */
bool invert_primitives(equation_system *s, primitive_inverse *inverse);
/* Formulas for all the variables. The implicit one takes Newton steps from its own symbol's value,
 * and keeps that value if they find no root. */
void spell_out_inverse(equation_system *s, const primitive_inverse *inverse, node *variables);

/* The fields, and x and y, that the primitives read. */
symbol_set levelled_symbols(const equation_system *s);
/* The variables that gain something along a path. */
index_set pathed_rows(const equation_system *s);
bool has_curved_paths(equation_system *s, const primitive_inverse *inverse);
/* The defect along an axis, where symbol n of a field or coordinate changes at rates[n]. */
void find_defect(equation_system *s, const primitive_inverse *inverse, int axis, const node *rates,
                 node *defect);

#endif
