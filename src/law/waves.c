#include "law/waves.h"

#include "law/trial_states.h"

#include <string.h>

enum { N = MAX_VARIABLES, DRAWS = 512, INFORMATIVE_DRAWS = 8 };

/* Relative; far above the error of a Jacobian by differences, or of a double eigenvalue. */
static const double tolerance = 1e-6;

typedef struct {
    real_matrix entries;
    real_matrix sizes; /* each entry's magnitude, plus an allowance for its rounding error */
} flux_jacobian;

int listed_waves(const balance_law *law, int axis, const double *u, double *speeds)
{
    const int count =
        law->functions.waves ? law->functions.waves(law->constants.parameters, axis, u, speeds) : 0;
    return count >= 0 && count <= N ? count : 0;
}

static flux_jacobian jacobian_at(const balance_law *law, int axis, const double *u)
{
    flux_jacobian a;
    double f[N];
    differentiate(law, (law_part)axis, u, a.entries);
    evaluate_part(law, (law_part)axis, u, f);
    for (int k = 0; k < law->shape.variables; k++)
        for (int j = 0; j < law->shape.variables; j++)
            a.sizes[k][j] = fabs(a.entries[k][j]) + (u[j] == 0 ? 0 : 1e-3 * fabs(f[k] / u[j]));
    return a;
}

/* Returns whether A is diagonalisable with these eigenvalues: whether the product of all
 * (A - speed) vanishes. Each entry is compared with the size of its own terms, so units do not
 * matter. */
static bool splits(int size, const flux_jacobian *a, const double *speeds, int count)
{
    for (int column = 0; column < size; column++) {
        double v[N] = {0}, bound[N] = {0}, next[N], next_bound[N];
        v[column] = bound[column] = 1;
        for (int n = 0; n < count; n++) {
            for (int k = 0; k < size; k++) {
                next[k] = -speeds[n] * v[k];
                next_bound[k] = fabs(speeds[n]) * bound[k];
                for (int j = 0; j < size; j++) {
                    next[k] += a->entries[k][j] * v[j];
                    next_bound[k] += a->sizes[k][j] * bound[j];
                }
            }
            memcpy(v, next, (size_t)size * sizeof *v);
            memcpy(bound, next_bound, (size_t)size * sizeof *v);
        }
        for (int k = 0; k < size; k++)
            if (fabs(v[k]) > tolerance * bound[k])
                return false;
    }
    return true;
}

static index_set constant_waves(int size, flux_jacobian *a, double *speeds)
{
    double real[N];
    const double radius = bound_spectrum(size, a->entries).radius;
    list_speeds(size, a->entries, 1e-5 * radius, real);
    int count = 0;
    for (int k = 0; k < size; k++) {
        bool is_new = true;
        for (int n = 0; n < count; n++)
            is_new = is_new && fabs(real[k] - speeds[n]) > tolerance * radius;
        if (is_new && count == MAX_WAVES)
            return 0;
        if (is_new)
            speeds[count++] = real[k];
    }
    return splits(size, a, speeds, count) ? (1U << count) - 1 : 0;
}

/* Tests the listed waves at trial states. If none is physical, it trusts the list; a run tests it
 * again at its own states. */
static bool listed_waves_split(const balance_law *law, int axis)
{
    uint64_t seed = 1;
    for (int n = 0, told = 0; n < DRAWS && told < INFORMATIVE_DRAWS; n++) {
        double u[N], speeds[N] = {0}, sum = 0;
        const bool is_allowed = draw_state(law, n % 2, &seed, u);
        int count = 0;
        for (int k = 0, listed = listed_waves(law, axis, u, speeds); k < listed; k++)
            if (is_among(law->properties.waves[axis], k))
                sum += speeds[count++] = speeds[k];
        if (!is_allowed || !isfinite(sum))
            continue;
        const flux_jacobian a = jacobian_at(law, axis, u);
        if (!splits(law->shape.variables, &a, speeds, count))
            return false;
        told++;
    }
    return true;
}

void choose_waves(balance_law *law)
{
    for (int axis = 0; axis < law->shape.dimensions; axis++) {
        index_set *waves = &law->properties.waves[axis];
        if (law->properties.has_linear_flux && !law->functions.waves) {
            flux_jacobian a = jacobian_at(law, axis, (const double[N]){0});
            *waves = constant_waves(law->shape.variables, &a, law->constants.waves[axis]);
        } else if (__builtin_popcount(*waves) > MAX_WAVES || !listed_waves_split(law, axis)) {
            *waves = 0;
        }
    }
}
