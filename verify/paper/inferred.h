/* A reading of the paper that keeps its printed minmod at CFL 0.9. It is inferred from the printed
 * numbers, not from the authors' code, and is no scheme of the library.
 *
 * The data are point values at the nodes, and the last step is clipped. After each staggered step
 * the state is averaged back to the original grid, which is stable at that CFL number but first
 * order. The printed error is then the mean error divided once more by N. */
#ifndef VERIFY_PAPER_INFERRED_H
#define VERIFY_PAPER_INFERRED_H

#include "verify/paper/paper.h"

typedef struct {
    double mean_error[RFV_MAX_VARIABLES];
    double change_of_mean; /* of u + tau (v + w), with the nodes of a periodic edge counted twice */
} inferred_result;

/* For a periodic case; each run is made once. All is NaN for IMEX-RK2 in 2D, which is unstable. */
inferred_result run_inferred_reading(harness *h, const paper_entry *entry);

/* What change_of_mean tends to for 2D Jin-Xin. Rows and columns sum to zero, so only the corner is
 * left, damped by the averaging. */
double inferred_corner_change(int cells);

#endif
