/* The limit of a law with families for a short time tau, near the equilibrium of a mean state.
 *
 * With C the weights of the slow quantities w, J the Jacobian of the stiff source and V_a the
 * members' speeds along an axis, the equilibria have the tangent R, where J R = 0 and C R = 1. The
 * limit's flux Jacobian is A_a = C V_a R. Its first correction X_b solves J X_b = V_b R - R A_b
 * with C X_b = 0, and gives the diffusion -tau C V_a X_b. */
#ifndef ANALYSIS_FAMILY_LIMIT_H
#define ANALYSIS_FAMILY_LIMIT_H

#include "analysis/family_probes.h"
#include "numerics/matrices.h"

typedef struct {
    bool exists; /* whether there are slow quantities, and an equilibrium was found */
    int count;   /* the invariants, and the moments that nearly stay */
    const char *names[MAX_ORDER];
    double values[MAX_ORDER];
    double speeds[2][MAX_ORDER], wave_diffusions[2][MAX_ORDER]; /* rising; the second over tau */
    real_matrix diffusion[2][2];
} family_limit;

/* Returns false without memory. */
bool find_family_limit(const problem *p, const double *state, double time,
                       const family_findings *found, family_limit *limit);

#endif
