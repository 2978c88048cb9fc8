/* The system that a model tends to as its times shrink, to first order in them: the Chapman-Enskog
 * expansion of its classical form about an equilibrium. Fields are taken as constant there, and Q
 * is left out. */
#ifndef ANALYSIS_CHAPMAN_ENSKOG_H
#define ANALYSIS_CHAPMAN_ENSKOG_H

#include "analysis/linearise.h"

typedef struct {
    bool is_hyperbolic;
    bool diffuses_backwards;
    double speed, diffusion; /* of the least stable wave; diffusion is per longest time */
    double radius;           /* the largest speed in x */
} limit_verdict;

/* How many directions in the plane to try: all in a single check, and few in a run's repeated
 * ones. */
enum { ALL_DIRECTIONS = 90, FEW_DIRECTIONS = 8 };

/* Where the equilibrium is degenerate, there is no expansion, and the verdict is favourable. */
limit_verdict judge_limit(const problem *whole, const double *u, int plane_directions);

/* Finds A and B of the limit w_t + A w_x = B w_xx along an axis, for the invariants w. `p` must be
 * the problem_near u. Returns false where the equilibrium is degenerate. */
bool find_limit_along(const problem *p, int axis, const double *u, real_matrix drift,
                      real_matrix diffusion);
/* Whether the flux differs between the equilibria near a point. If not, the limit neither drifts
 * nor diffuses, at any tau. */
bool limit_has_transport(const problem *p, int axis, const double *u);

/* Sets has_limit, and if so the equilibrium speeds and the expansion. */
/* `p` must be the problem_near u. */
void describe_limit(const problem *p, const double *u, rfv_analysis *analysis);

#endif
