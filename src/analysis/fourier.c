#include "analysis/fourier.h"

#include "analysis/propagator.h"
#include "base/float_mode.h"
#include "base/locks.h"
#include "base/memory.h"

#include <fftw3.h>
#include <stdlib.h>

/* Relative to the largest amplitude. Round-off is dropped, not evolved: the model may amplify it.
 */
static const double round_off = 1e-16, resolved_tail = 1e-14;

typedef struct {
    const grid *grid;
    const balance_law *law;
    int variables;
    ptrdiff_t width, size; /* of one variable's half spectrum */
    double complex *modes;
} spectrum;

int fourier_size(int size)
{
    for (;; size++) {
        int rest = size;
        for (int factor = 2; factor <= 7; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return size;
    }
}

static int signed_index(const spectrum *s, ptrdiff_t mode, int axis)
{
    const int index = (int)(axis == 0 ? mode % s->width : mode / s->width),
              cells = s->grid->cells[axis];
    return 2 * index > cells ? index - cells : index;
}

/* A mode's largest amplitude in any variable, relative to that variable's size. */
static double amplitude(const spectrum *s, ptrdiff_t mode)
{
    double largest = 0;
    for (int k = 0; k < s->variables; k++) {
        const double complex value = s->modes[k * s->size + mode];
        largest =
            greater(largest, (fabs(creal(value)) + fabs(cimag(value))) / variable_size(s->law, k));
    }
    return largest;
}

/* The largest amplitude among all modes, or among those in the upper third of either axis. */
static double largest_amplitude(const spectrum *s, bool tail_only)
{
    double largest = 0;
    for (ptrdiff_t mode = 0; mode < s->size; mode++) {
        bool counts = !tail_only;
        for (int axis = 0; axis < 2 && !counts; axis++)
            counts = 3 * (ptrdiff_t)abs(signed_index(s, mode, axis)) > s->grid->cells[axis];
        if (counts)
            largest = greater(largest, amplitude(s, mode));
    }
    return largest;
}

/* A Nyquist mode stands for a cosine, so it evolves as the mean of both signs of its wavenumber. */
static void evolve_mode(const spectrum *s, const propagator *e, ptrdiff_t mode)
{
    double wavenumber[2];
    int signs[2];
    for (int axis = 0; axis < 2; axis++) {
        const int index = signed_index(s, mode, axis);
        wavenumber[axis] = 2 * M_PI * index / (s->grid->upper[axis] - s->grid->lower[axis]);
        signs[axis] = 2 * index == s->grid->cells[axis] ? 2 : 1;
    }
    double complex sum[MAX_VARIABLES] = {0}, one[MAX_VARIABLES];
    for (int a = 0; a < signs[0]; a++)
        for (int b = 0; b < signs[1]; b++) {
            for (int k = 0; k < s->variables; k++)
                one[k] = s->modes[k * s->size + mode];
            propagate_mode(e, a ? -wavenumber[0] : wavenumber[0],
                           b ? -wavenumber[1] : wavenumber[1], one);
            for (int k = 0; k < s->variables; k++)
                sum[k] += one[k];
        }
    for (int k = 0; k < s->variables; k++)
        s->modes[k * s->size + mode] = sum[k] / ((double)grid_size(s->grid) * signs[0] * signs[1]);
}

static void evolve_spectrum(const spectrum *s, const propagator *e, double negligible, int threads)
{
#pragma omp parallel num_threads(s->size > 4096 ? threads : 1)
    {
        USE_OWN_FLOAT_MODE;
#pragma omp for schedule(dynamic, 256) nowait
        for (ptrdiff_t mode = 0; mode < s->size; mode++) {
            if (amplitude(s, mode) > negligible) {
                evolve_mode(s, e, mode);
                continue;
            }
            for (int k = 0; k < s->variables; k++)
                s->modes[k * s->size + mode] = 0;
        }
    }
}

static bool transform(const spectrum *s, double *state, bool forward)
{
    const int shape[2] = {s->grid->cells[1], s->grid->cells[0]};
    const int cells = (int)grid_size(s->grid), modes = (int)s->size;
    take_lock(FFTW_LOCK); /* only executing a plan is thread-safe */
    /* FFTW_ESTIMATE leaves the arrays alone, and gives the same bits every time. */
    fftw_plan plan = forward ? fftw_plan_many_dft_r2c(2, shape, s->variables, state, NULL, 1, cells,
                                                      s->modes, NULL, 1, modes, FFTW_ESTIMATE)
                             : fftw_plan_many_dft_c2r(2, shape, s->variables, s->modes, NULL, 1,
                                                      modes, state, NULL, 1, cells, FFTW_ESTIMATE);
    release_lock(FFTW_LOCK);
    if (!plan)
        return false;
    fftw_execute(plan);
    take_lock(FFTW_LOCK);
    fftw_destroy_plan(plan);
    release_lock(FFTW_LOCK);
    return true;
}

rfv_status fourier_evolve(const problem *p, const grid *g, double time, double *state,
                          bool *resolved, rfv_error *error)
{
    propagator e;
    if (!propagator_init(&e, p, time))
        return FAIL(error, RFV_UNAVAILABLE, "the model has no unique equilibrium");
    spectrum s = {
        .grid = g, .law = &p->law, .variables = p->variables, .width = g->cells[0] / 2 + 1};
    s.size = s.width * g->cells[1];
    s.modes = (double complex *)allocate_doubles(2 * (size_t)s.size * (size_t)s.variables);
    bool done = s.modes && transform(&s, state, true);
    if (done) {
        const double largest = largest_amplitude(&s, false);
        if (resolved)
            *resolved = largest_amplitude(&s, true) <= resolved_tail * largest;
        if (!resolved || *resolved) {
            evolve_spectrum(&s, &e, round_off * largest, p->threads);
            done = transform(&s, state, false);
        }
    }
    free(s.modes);
    return done ? RFV_OK : OUT_OF_MEMORY(error);
}
