/* With the invariants w and the residuals r as variables, the linearised system is
 *
 *     w_t + A_ww w_x + A_wr r_x = 0,    r_t + A_rw w_x + A_rr r_x = g T^-1 r,    g = dr/dU D,
 *
 * and its Chapman-Enskog expansion is w_t + A_ww w_x = B w_xx, with B = -A_wr T g^-1 A_rw. */
#include "analysis/stability.h"

/* What the Jacobians' own error can explain, with a wide margin; more in a double eigenvalue. */
static const double tolerance = 1e-6, double_root_tolerance = 1e-4;
/* Beside the longest time, where the shortest is 0. */
static const double least_time = 1e-6;

static void flux_along(const linearisation *l, double angle, real_matrix along)
{
    for (int i = 0; i < l->size; i++)
        for (int j = 0; j < l->size; j++)
            along[i][j] = cos(angle) * l->flux[0][i][j] + sin(angle) * l->flux[1][i][j];
}

spectrum_bounds frozen_speeds(const linearisation *l, double angle)
{
    real_matrix along;
    flux_along(l, angle, along);
    return bound_spectrum(l->size, along);
}

/* The terms' times over the longest that the model names, which is returned; ones if that is 0. */
static double relative_times(const problem *p, double least, double *times)
{
    double longest = 0;
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        const rfv_relaxation term = model_term(p->model, k);
        longest = fmax(longest, term.name ? time_of_term(&p->law, &term) : 0);
    }
    for (int k = 0; k < p->law.shape.unknowns; k++)
        times[k] = longest > 0 ? fmax(p->law.constants.times[k] / longest, least) : 1;
    return longest;
}

typedef struct {
    int slow, fast;
    real_matrix forward, back;
    real_matrix delay; /* T g^-1 */
    double longest_delay;
} expansion;

static bool expand(const problem *p, const linearisation *l, expansion *e)
{
    const law_constants classical = classical_constants(&p->law);
    real_matrix g;
    double times[RFV_MAX_VARIABLES];
    e->slow = p->invariants.count;
    e->fast = p->law.shape.unknowns;
    slopes_by_amounts(p, &classical, l->residual, g);
    if (e->slow == 0 || e->fast == 0 || !residual_basis(p, l, e->forward, e->back) ||
        !invert(e->fast, g, e->delay))
        return false;
    relative_times(p, 0, times);
    for (int k = 0; k < e->fast; k++)
        for (int j = 0; j < e->fast; j++)
            e->delay[k][j] *= times[k];
    e->longest_delay = bound_spectrum(e->fast, e->delay).radius;
    return e->longest_delay > 0;
}

/* The waves' diffusions are the imaginary parts of the eigenvalues of A_ww - i k B, over -k, for a
 * small k. That needs no eigenvectors, and holds where speeds coincide. */
static void judge_direction(const linearisation *l, expansion *e, double angle,
                            limit_verdict *verdict)
{
    real_matrix a;
    complex_matrix symbol;
    double complex speeds[RFV_MAX_VARIABLES];
    flux_along(l, angle, a);
    const double fastest = bound_spectrum(l->size, a).radius,
                 k = 1e-3 / (fastest * e->longest_delay);
    multiply(l->size, e->forward, a, a);
    multiply(l->size, a, e->back, a);
    for (int i = 0; i < e->slow; i++)
        for (int j = 0; j < e->slow; j++) {
            symbol[i][j] = a[i][j];
            for (int m = 0; m < e->fast; m++)
                for (int n = 0; n < e->fast; n++)
                    symbol[i][j] += I * k * a[i][e->slow + m] * e->delay[m][n] * a[e->slow + n][j];
        }
    const spectrum_bounds limit = bound_spectrum(e->slow, a);
    verdict->radius = angle == 0 ? limit.radius : verdict->radius;
    if (limit.imaginary > double_root_tolerance * fastest)
        verdict->is_hyperbolic = false;
    if (!eigenvalues(e->slow, symbol, speeds))
        return;
    for (int n = 0; n < e->slow; n++) {
        const double diffusion = -cimag(speeds[n]) / k;
        if (cimag(speeds[n]) <= 1e-2 * tolerance * fastest + 2 * limit.imaginary ||
            diffusion >= verdict->diffusion)
            continue;
        verdict->diffuses_backwards = true;
        verdict->diffusion = diffusion;
        verdict->speed = fabs(creal(speeds[n])) > tolerance * fastest ? creal(speeds[n]) : 0;
    }
}

limit_verdict judge_limit(const problem *p, const double *u)
{
    limit_verdict verdict = {.is_hyperbolic = true};
    const linearisation l = linearise(p, u);
    expansion e;
    const int directions = !expand(p, &l, &e) ? 0 : p->grid.dimensions == 2 ? 90 : 1;
    for (int n = 0; n < directions; n++)
        judge_direction(&l, &e, M_PI * n / directions, &verdict);
    return verdict;
}

/* The eigenvalues of dS/dU that are not there for the invariants, for the given times. */
static spectrum_bounds source_rates(const problem *p, const real_matrix residual,
                                    const double *times)
{
    real_matrix rates;
    slopes_by_amounts(p, &p->law.constants, residual, rates);
    for (int k = 0; k < p->law.shape.unknowns; k++)
        for (int j = 0; j < p->law.shape.unknowns; j++)
            rates[k][j] /= times[k];
    return bound_spectrum(p->law.shape.unknowns, rates);
}

/* The largest real part among the eigenvalues of dS/dU - i k A. */
static double mode_growth(const problem *p, const linearisation *l, const double *times,
                          real_matrix along, double wavenumber)
{
    complex_matrix symbol;
    double complex values[RFV_MAX_VARIABLES];
    for (int i = 0; i < l->size; i++)
        for (int j = 0; j < l->size; j++) {
            symbol[i][j] = -I * wavenumber * along[i][j];
            for (int k = 0; k < p->law.shape.unknowns; k++)
                symbol[i][j] += p->law.constants.directions[k][i] * l->residual[k][j] / times[k];
        }
    double largest = 0;
    const int count = eigenvalues(l->size, symbol, values) ? l->size : 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, creal(values[k]));
    return largest;
}

double growth_rate(const problem *p, const double *u)
{
    const linearisation l = linearise(p, u);
    double times[RFV_MAX_VARIABLES], largest = 0;
    const double unit = relative_times(p, least_time, times);
    const spectrum_bounds rates = source_rates(p, l.residual, times);
    if (unit == 0 || !(rates.radius > 0))
        return 0;
    const double slowest = fmax(rates.least_size, least_time * rates.radius);
    const int directions = p->grid.dimensions == 2 ? 24 : 1, octaves = 8;
    for (int n = 0; n < directions; n++) {
        real_matrix along;
        flux_along(&l, M_PI * n / directions, along);
        const double speed = bound_spectrum(l.size, along).radius;
        /* Frequencies around those at which transport and source balance. */
        for (int octave = -octaves; octave <= octaves + ilogb(rates.radius / slowest); octave++) {
            const double frequency = ldexp(slowest, octave),
                         growth =
                             mode_growth(p, &l, times, along, speed > 0 ? frequency / speed : 0);
            if (growth > tolerance * (slowest + frequency + 1e-3 * rates.radius))
                largest = fmax(largest, growth / unit);
        }
    }
    return largest;
}

double source_growth(const problem *p, const double *u)
{
    real_matrix residual;
    double times[RFV_MAX_VARIABLES];
    differentiate(p, RESIDUALS, u, residual);
    const double unit = relative_times(p, least_time, times);
    const spectrum_bounds rates = source_rates(p, residual, times);
    return rates.rightmost > 1e-3 * tolerance * rates.radius ? rates.rightmost / unit : 0;
}
