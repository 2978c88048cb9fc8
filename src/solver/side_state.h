/* The state Ub on an imposed side. From the state Ue that the interior gives there,
 *
 *     Ub = Ue + R a,    g(Ub, t) = 0,
 *
 * where the columns of R are the m modes of side_modes.h, and g are the m conditions. So Ub differs
 * from Ue in nothing that leaves the domain. The flux through the side is F(Ub).
 *
 * With l_m the m-th largest inward wave speed, m conditions are right if l_m > 0 >= l_(m+1).
 * Otherwise the side does what the flow would:
 *
 * - If meeting the last condition would turn its wave outwards, the flow *chokes*, and l_m = 0
 *   takes that condition's place.
 * - If l_m < 0 already, the last condition is *dropped*, unless it drives a jump into the domain.
 * - If l_(m+1) > 0, a condition is *missing*, and l_(m+1) = 0 is added: a critical entry. */
#ifndef SOLVER_SIDE_STATE_H
#define SOLVER_SIDE_STATE_H

#include "solver/side_face.h"

typedef enum {
    SIDE_AS_LISTED,
    SIDE_CHOKES,
    SIDE_DROPS_CONDITION,
    SIDE_ADMITS_JUMP,
    SIDE_ENTERS_CRITICALLY,
    SIDE_LACKS_CONDITION, /* and no critical entry can stand in for it */
    SIDE_FAILS,
    SIDE_OUTCOMES
} side_outcome;

/* Turns the point u from Ue into Ub. After a failure, which `error` then describes, it is still Ue.
 */
side_outcome find_side_state(const side_face *f, double *u, rfv_error *error);

#endif
