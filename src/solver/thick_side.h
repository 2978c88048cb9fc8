/* A front that enters a thick cell through an imposed side; see side_state.h. `from` is the
 * interior's point, and u the side's state, which meets the first `count` conditions. */
#ifndef SOLVER_THICK_SIDE_H
#define SOLVER_THICK_SIDE_H

#include "solver/side_face.h"

/* Whether the scheme takes a point as thick. */
bool is_thick_at(const side_face *f, const double *u);
/* Finds u where the modes at `from` cannot. Returns false if there is none. */
bool enter_still_medium(const side_face *f, const double *from, int count, double *u);
/* Improves a u that is far from `from`, with the modes of the states between them. */
void follow_thick_front(const side_face *f, const double *from, int count, double *u);

#endif
