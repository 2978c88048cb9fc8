/* The eigenvalues of a small matrix, and the subspace that belongs to some of them. The subspace
 * comes from an ordered Schur form, which, unlike eigenvectors, stays accurate where eigenvalues
 * coincide. */
#ifndef NUMERICS_MODES_H
#define NUMERICS_MODES_H

#include "numerics/matrices.h"

typedef struct {
    double values[MAX_ORDER]; /* the real parts of all eigenvalues, falling */
    real_matrix vectors;      /* one in each row */
    double units[MAX_ORDER];  /* of the components; in these the vectors are orthonormal */
} mode_set;

/* Finds the values, and `count` vectors that span the modes of values[first] and those after it.
 * For each n, the first n vectors span the first n of those modes. `units` are the sizes of the
 * components, or 0 if unknown. Fails if the matrix is not finite. */
bool find_modes(int size, real_matrix matrix, const double *units, int first, int count,
                mode_set *found);

#endif
