/* Points that share their primitives, outside the kernels; see kernels/paths.h. */
#ifndef LAW_LEVELS_H
#define LAW_LEVELS_H

#include "law/law.h"

/* Sets the variables of u from these primitives, at its own fields and coordinates. A depth that
 * would be negative leaves the point empty. */
void set_by_primitives(const balance_law *law, const double *primitives, double *u);
/* Gives the point u the variables that its primitives would have at the fields and coordinates of
 * `place`. It keeps its own. */
void level_to(const balance_law *law, const double *place, double *u);

/* Finds the point `back` from the primitives of u. Returns a variable that it does not have again,
 * as where a formula squares it; or -1. */
int find_lost_variable(const balance_law *law, const double *u, double *back);

/* A film up to this many times as deep as a dry cell has no waves to speak of. */
enum { FILM_DEPTH = 100 };

/* Whether a law's depth at u is below `factor` times the one at which a cell counts as dry. */
bool is_dry_point(const balance_law *law, const double *u, double factor);

#endif
