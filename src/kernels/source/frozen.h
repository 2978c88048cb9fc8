/* What a cell's implicit solve holds fixed, in the kernel's own copy of the law: the directions
 * that depend on the state, and the signs of switches.h. The solve itself then sees a law with
 * constant directions and a smooth residual. */
#ifndef KERNELS_SOURCE_FROZEN_H
#define KERNELS_SOURCE_FROZEN_H

#include "kernels/cell.h"

/* Takes the directions at the point u. */
INLINE void aim_source(physics *law, const double *u)
{
    cell_vector entries[MAX_VARIABLES];
    if (VARYING == 0)
        return;
    TYPED_LAW.directions(law->parameters, u, entries);
    FOR_UNKNOWNS (k)
        FOR_VARIABLES (j)
            if (is_among(SHAPE.varying[k], j))
                law->directions[k][j] =
                    law->direction_scales[k][j] * entries[SHAPE.residuals[k]][j];
}

INLINE void set_signs_frozen(physics *law, bool are_frozen)
{
    if (SWITCHES > 0)
        law->parameters[SIGNS_ARE_FROZEN] = are_frozen;
}

/* The place of a direction's entry in a list of all that is frozen. The signs come first. */
INLINE int frozen_place(int term, int variable)
{
    int place = SWITCHES + __builtin_popcount(SHAPE.varying[term] & ((1U << variable) - 1));
    FOR_UNKNOWNS (k)
        place += k < term ? __builtin_popcount(SHAPE.varying[k]) : 0;
    return place;
}

/* These two move that list, whose entries lie `stride` apart. */
INLINE void store_frozen(const physics *law, double *list, ptrdiff_t stride)
{
    FOR_UNROLLED (n, SWITCHES)
        list[n * stride] = law->parameters[FIRST_SIGN + n];
    FOR_UNROLLED (k, VARYING > 0 ? UNKNOWNS : 0)
        FOR_VARIABLES (j)
            if (is_among(SHAPE.varying[k], j))
                list[frozen_place(k, j) * stride] = law->directions[k][j];
}

INLINE void load_frozen(physics *law, const double *list, ptrdiff_t stride)
{
    set_signs_frozen(law, true);
    FOR_UNROLLED (n, SWITCHES)
        law->parameters[FIRST_SIGN + n] = list[n * stride];
    FOR_UNROLLED (k, VARYING > 0 ? UNKNOWNS : 0)
        FOR_VARIABLES (j)
            if (is_among(SHAPE.varying[k], j))
                law->directions[k][j] = list[frozen_place(k, j) * stride];
}

#endif
