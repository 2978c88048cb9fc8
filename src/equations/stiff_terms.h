/* Which terms of the sources are stiff: those of stiff_parts.h, and their constant multiples. */
#ifndef EQUATIONS_STIFF_TERMS_H
#define EQUATIONS_STIFF_TERMS_H

#include "equations/system.h"

/* Moves them from s->source to s->terms. Sets s->coupled if they are in Murthy's form. A refusal
 * may set `blamed` to the variable whose equation is at fault. */
rfv_status find_stiff_terms(equation_system *s, int *blamed, rfv_error *error);

/* A term that moves a variable; NULL if none does. */
const stiff_term *stiff_term_moving(const equation_system *s, int variable);
/* Refuses a variable with which Murthy's form would have no invariant. */
rfv_status check_coupling(const equation_system *s, int variable, rfv_error *error);

#endif
