/* Stiff terms whose direction depends on the state, such as the work of a drag. A residual that is
 * a sum of others times varying factors is no term of its own: at a time of 0 it would vanish with
 * them, and the factors would be lost. They go into those terms' directions instead. */
#ifndef EQUATIONS_DIRECTIONS_H
#define EQUATIONS_DIRECTIONS_H

#include "equations/system.h"

/* Removes such terms from s->terms, whose directions must be constant so far. */
void merge_varying_terms(equation_system *s);

/* The entries of a term's direction that are not constant. */
index_set varying_entries(const equation_system *s, const stiff_term *term);
bool has_varying_directions(const equation_system *s);

#endif
