/* The source in both forms, and its implicit stages, by Newton's method. */
#ifndef VERIFY_PLAIN_SOURCE_H
#define VERIFY_PLAIN_SOURCE_H

#include "models.h"

typedef struct {
    const plain_model *model;
    double parameters[PLAIN_PARAMETERS];
    double tau;
    plain_state directions[PLAIN_RESIDUALS]; /* d_k */
} plain_law;

plain_law plain_law_of(const plain_model *model, const double *parameters, double tau,
                       bool murthy_form);

/* The V with V = base + k S(V). */
plain_state plain_relaxed(const plain_law *law, double k, plain_state base);

/* The N with N = base + dt S(N) - (dt^2/2) J (S(N) - divergence), where J is the derivative of S
 * that `gradient`, of the residuals, gives. */
plain_state plain_taylor_relaxed(const plain_law *law, double dt, plain_state base,
                                 const plain_state *gradient, plain_state divergence);

#endif
