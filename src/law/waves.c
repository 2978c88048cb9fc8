#include "law/waves.h"

#include "law/probes.h"

#include <lapacke.h>
#include <string.h>

enum { N = RFV_MAX_VARIABLES, LINEAR_PROBES = 64, DRAWS = 512, TELLING_PROBES = 8 };

/* Relative; far above the error of a Jacobian by differences, or of a double eigenvalue. */
static const double tolerance = 1e-6;

typedef struct {
    const rfv_model *model;
    const double *parameters;
    int size, axis;
} flux_probe;

typedef struct {
    double entries[N][N];
    double sizes[N][N]; /* of each entry, with its rounding error over the tolerance */
} flux_jacobian;

int listed_waves(const rfv_model *model, const double *parameters, int axis, const double *u,
                 double *speeds)
{
    const int count = model->waves ? model->waves(parameters, axis, u, speeds) : 0;
    return count >= 0 && count <= N ? count : 0;
}

/* By central differences, each over `share` of the variable, or over 1 from 0. */
static void differentiate_flux(const flux_probe *probe, const double *u, double share,
                               flux_jacobian *a)
{
    for (int j = 0; j < probe->size; j++) {
        const double step = u[j] == 0 ? 1 : share * fabs(u[j]);
        double moved[N], ahead[N], behind[N];
        memcpy(moved, u, sizeof moved);
        moved[j] = u[j] + step;
        probe->model->flux(probe->parameters, probe->axis, moved, ahead);
        moved[j] = u[j] - step;
        probe->model->flux(probe->parameters, probe->axis, moved, behind);
        for (int k = 0; k < probe->size; k++) {
            a->entries[k][j] = (ahead[k] - behind[k]) / (2 * step);
            a->sizes[k][j] = fabs(a->entries[k][j]) + 1e-8 * fabs(ahead[k]) / step;
        }
    }
}

/* Whether the product of all A - speed vanishes. Each entry is compared with the size of its own
 * terms, so units do not matter. */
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

/* Whether the flux is the same matrix times the variables at every probe. */
static bool is_linear_flux(const flux_probe *probe, flux_jacobian *a)
{
    uint64_t seed = 1;
    double u[N], f[N];
    for (int k = 0; k < N; k++)
        u[k] = k >= probe->size;
    differentiate_flux(probe, u, 0, a);
    for (int n = 0; n < LINEAR_PROBES; n++) {
        draw_state(probe->model, probe->parameters, n % PROBE_KINDS, &seed, u);
        probe->model->flux(probe->parameters, probe->axis, u, f);
        for (int k = 0; k < probe->size; k++) {
            double size = 0;
            for (int j = 0; j < probe->size; j++) {
                f[k] -= a->entries[k][j] * u[j];
                size += fabs(a->entries[k][j] * u[j]);
            }
            if (!(fabs(f[k]) <= 1e-13 * size))
                return false;
        }
    }
    return true;
}

static unsigned constant_waves(int size, const flux_jacobian *a, double *speeds)
{
    enum { WORK_SIZE = 8 * N };
    flux_jacobian spoiled = *a;
    double real[N], imaginary[N], work[WORK_SIZE], radius = 0;
    if (LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', size, spoiled.entries[0], N, real, imaginary,
                           NULL, 1, NULL, 1, work, WORK_SIZE) != 0)
        return 0;
    for (int k = 0; k < size; k++)
        radius = fmax(radius, fabs(real[k]));
    int count = 0;
    for (int k = 0; k < size; k++) {
        bool is_new = true;
        for (int n = 0; n < count; n++)
            is_new = is_new && fabs(real[k] - speeds[n]) > tolerance * radius;
        if (is_new && count == MAX_WAVES)
            return 0;
        if (is_new)
            speeds[count++] = fabs(real[k]) > 1e-14 * radius ? real[k] : 0;
    }
    return splits(size, a, speeds, count) ? (1U << count) - 1 : 0;
}

/* Keeps the first of equal speeds, and returns which those are. */
static unsigned drop_repeats(double *speeds, int count)
{
    unsigned kept = 0;
    for (int n = 0, distinct = 0; n < count; n++) {
        bool is_new = true;
        for (int m = 0; m < distinct; m++)
            is_new = is_new && fabs(speeds[n] - speeds[m]) > 1e-12 * fabs(speeds[n]);
        if (is_new)
            speeds[distinct++] = speeds[n];
        kept |= (unsigned)is_new << n;
    }
    return kept;
}

/* Where no probe is physical, the list is taken on trust; a run tests it at its own states. */
static unsigned varying_waves(const flux_probe *probe)
{
    uint64_t seed = 1;
    unsigned distinct = 0, all = 0;
    for (int n = 0, told = 0; n < DRAWS && told < TELLING_PROBES; n++) {
        double u[N], speeds[N] = {0}, sum = 0;
        flux_jacobian a;
        const bool is_physical = draw_state(probe->model, probe->parameters, n % 2, &seed, u);
        const int count = listed_waves(probe->model, probe->parameters, probe->axis, u, speeds);
        all = (1U << count) - 1;
        for (int k = 0; k < count; k++)
            sum += speeds[k];
        if (!is_physical || !isfinite(sum))
            continue;
        const unsigned kept = drop_repeats(speeds, count);
        differentiate_flux(probe, u, 1e-5, &a);
        if (!splits(probe->size, &a, speeds, __builtin_popcount(kept)))
            return 0;
        distinct |= kept;
        told++;
    }
    distinct = distinct ? distinct : all;
    return __builtin_popcount(distinct) <= MAX_WAVES ? distinct : 0;
}

void find_waves(const rfv_model *model, bool may_be_linear, law_shape *shape, law_constants *law)
{
    shape->has_linear_flux = may_be_linear;
    flux_jacobian constant[2];
    for (int axis = 0; axis < model->dimensions; axis++) {
        const flux_probe probe = {model, law->parameters, shape->variables, axis};
        shape->has_linear_flux = shape->has_linear_flux && is_linear_flux(&probe, &constant[axis]);
        shape->waves[axis] = model->waves ? varying_waves(&probe) : 0;
    }
    for (int axis = 0; axis < model->dimensions && shape->has_linear_flux && !model->waves; axis++)
        shape->waves[axis] = constant_waves(shape->variables, &constant[axis], law->waves[axis]);
}
