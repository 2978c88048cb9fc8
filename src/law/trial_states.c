#include "law/trial_states.h"

double draw_unit(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U; /* Knuth's generator */
    return ldexp((double)(*seed >> 11), -53);
}

bool is_physical(const balance_law *law, const double *u)
{
    double q[MAX_POSITIVES];
    if (!law->functions.positives)
        return true;
    law->functions.positives(law->constants.parameters, u, q);
    for (int n = 0; n < law->shape.positives; n++)
        if (!(q[n] > 0))
            return false;
    return true;
}

bool draw_state(const balance_law *law, int kind, uint64_t *seed, double *u)
{
    static const int octaves[STATE_KINDS] = {1, 2, 8, 20};
    for (int k = 0; k < MAX_VARIABLES; k++) {
        const double exponent = floor(octaves[kind] * (2 * draw_unit(seed) - 1));
        u[k] = ldexp(1 + draw_unit(seed), (int)exponent);
        u[k] *= kind % 2 && draw_unit(seed) < 0.3 ? -1 : 1;
    }
    return is_physical(law, u);
}
