#include "law/closed_form.h"

#include "law/source_rates.h"
#include "law/trial_states.h"

enum { N = MAX_VARIABLES, TRIALS = 512 };
/* With more unknowns than this, inlining a C model's solve into every stage only slows the
 * compiler. */
enum { MAX_INLINE_UNKNOWNS = 3 };

/* Returns whether the single residual falls linearly along its direction, and so has one root. */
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

bool closed_form_holds_at(const balance_law *law, const double *u)
{
    if (law->shape.unknowns == 0 || law->properties.is_linear || law->is_built_in)
        return true;
    const law_constants classical = classical_constants(law);
    return law->functions.curvature ? has_single_basin(law, u)
                                    : source_growth(law, &classical, u) == 0;
}

bool may_have_closed_form(const balance_law *law)
{
    if (law->shape.unknowns == 0 || law->properties.is_linear)
        return law->is_typed || law->shape.unknowns <= MAX_INLINE_UNKNOWNS;
    bool holds = law->functions.curvature || law->properties.is_affine;
    uint64_t seed = 1;
    for (int n = 0; n < TRIALS && holds && !law->is_built_in; n++) {
        double u[N];
        const bool is_allowed = draw_state(law, n % STATE_KINDS, &seed, u);
        for (int k = law->shape.variables; k < law->shape.stored; k++) /* rates are positive */
            u[k] = fabs(u[k]);
        holds = !is_allowed || closed_form_holds_at(law, u);
    }
    return holds;
}
