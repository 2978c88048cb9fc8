#include "law/closed_form.h"

#include "law/trial_states.h"

#include <lapacke.h>

enum { N = MAX_VARIABLES, TRIALS = 512 };
/* With more unknowns, inlining the solve of a model in C into every stage only slows the compiler.
 */
enum { MAX_INLINE_UNKNOWNS = 3 };

/* Whether the one residual falls linearly along its direction, and so has one equilibrium. */
static bool has_single_basin(const balance_law *law, const double *u)
{
    const int k = law->shape.residuals[0];
    const double *direction = law->terms[k].direction;
    real_matrix dr = {{0}};
    double slope = 0;
    law->functions.jacobian(law->constants.parameters, u, dr);
    for (int j = 0; j < N; j++)
        slope += direction[j] == 0 ? 0 : dr[k][j] * direction[j];
    return !(slope >= 0 ||
             fabs(law->functions.curvature(law->constants.parameters, u, direction)) > 0);
}

/* Whether the classical form's stiff source amplifies some change of u. */
static bool amplifies(const balance_law *law, const double *u)
{
    const law_constants *c = &law->constants;
    const int unknowns = law->shape.unknowns;
    real_matrix dr, rates = {{0}};
    double longest = 0, noise = 0, real[N], imaginary[N], work[8 * N];
    differentiate(law, RESIDUALS, u, dr);
    for (int k = 0; k < unknowns; k++)
        longest = fmax(longest, c->times[k]);
    for (int k = 0; k < unknowns; k++) {
        const double time = longest > 0 ? fmax(c->times[k] / longest, 1e-4) : 1;
        for (int j = 0; j < law->shape.variables; j++)
            for (int l = 0; l < unknowns && j != law->shape.coupled; l++) {
                const double part =
                    c->directions[l][j] != 0 ? dr[k][j] * c->directions[l][j] / time : 0;
                rates[k][l] += part;
                noise += 1e-13 * fabs(part);
            }
    }
    if (!isfinite(noise) || LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', unknowns, rates[0], N,
                                               real, imaginary, NULL, 1, NULL, 1, work, 8 * N) != 0)
        return false;
    for (int k = 0; k < unknowns; k++)
        if (real[k] > noise)
            return true;
    return false;
}

bool closed_form_holds_at(const balance_law *law, const double *u)
{
    if (law->shape.unknowns == 0 || law->properties.is_linear || law->is_built_in)
        return true;
    return law->functions.curvature ? has_single_basin(law, u) : !amplifies(law, u);
}

bool may_have_closed_form(const balance_law *law)
{
    if (law->shape.unknowns == 0 || law->properties.is_linear)
        return law->is_typed || law->shape.unknowns <= MAX_INLINE_UNKNOWNS;
    bool holds = law->functions.curvature || law->properties.is_affine;
    uint64_t seed = 1;
    for (int n = 0; n < TRIALS && holds && !law->is_built_in; n++) {
        double u[N];
        const bool is_physical = draw_state(law, n % STATE_KINDS, &seed, u);
        for (int k = law->shape.variables; k < law->shape.stored; k++) /* rates are positive */
            u[k] = fabs(u[k]);
        holds = !is_physical || closed_form_holds_at(law, u);
    }
    return holds;
}
