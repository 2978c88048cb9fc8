/* How one Fourier mode of a linear model evolves, for any tau >= 0. */
#ifndef ANALYSIS_PROPAGATOR_H
#define ANALYSIS_PROPAGATOR_H

#include "analysis/linearise.h"

/* The model in variables where each relaxed one is replaced by its residual. */
typedef struct {
    int size;
    real_matrix forward, back;
    real_matrix flux[2];
    real_matrix source; /* zero if `instant` */
    bool instant;       /* residuals vanish at once */
    bool relaxed[MAX_VARIABLES];
    double time;
} propagator;

/* Fails if the model has no unique equilibrium. */
bool propagator_init(propagator *e, const problem *p, double time);

/* Evolves the amplitudes of the mode exp(i (kx x + ky y)), in place. */
void propagate_mode(const propagator *e, double kx, double ky, double complex *amplitudes);

#endif
