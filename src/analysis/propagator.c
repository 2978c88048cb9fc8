/* A mode evolves by the exponential of M = t (dS/dU - i kx dF/dU - i ky dG/dU), whose entries reach
 * t/tau. Plain scaling and squaring would lose eps/tau of the slow wave. Two things prevent that:
 * with residuals as variables the large entries stay out of the slow rows and columns, and squaring
 * exp(M) - I instead of exp(M) never adds a tiny slow entry to 1. No eigenvalue is computed, so
 * coinciding ones need no care. */
#include "analysis/propagator.h"

#include <string.h>

enum { TAYLOR_TERMS = 9, SCALED_NORM_EXPONENT = -4, MAX_ENTRIES = MAX_VARIABLES * MAX_VARIABLES };

/* If a relaxation time is below this share of t, the solution is the equilibrium system's to
 * round-off. */
static const double instant_ratio = 1e-40;

/* Returns whether a term's residual is 0 everywhere, as with a conductivity of 0. It then cannot
 * serve as a variable, and the coordinate along its direction takes its place. */
static bool is_switched_off(const linearisation *l, int term, double time)
{
    bool is_zero = time > 0;
    for (int j = 0; j < l->size; j++)
        is_zero = is_zero && l->residual[term][j] == 0;
    return is_zero;
}

bool propagator_init(propagator *e, const problem *p, double time)
{
    const double origin[MAX_VARIABLES] = {0};
    linearisation l = linearise(p, origin), basis = l;
    double least_times[MAX_VARIABLES];
    const law_constants *law = &p->law.constants;
    const int slow = p->invariants.count, fast = p->law.shape.unknowns;
    real_matrix slopes;
    slopes_by_amounts(&p->law, law, l.residual, slopes);
    *e = (propagator){.size = l.size, .time = time, .instant = time > 0};
    for (int k = 0; k < fast; k++) {
        least_times[k] = instant_ratio * time * fmax(fabs(slopes[k][k]), 1e-100);
        e->instant = e->instant && law->times[k] <= least_times[k];
        for (int j = 0; j < l.size && is_switched_off(&l, k, law->times[k]); j++)
            basis.residual[k][j] = law->directions[k][j] / pow(variable_size(&p->law, j), 2);
    }
    if (!residual_basis(p, &basis, e->forward, e->back))
        return false;
    for (int axis = 0; axis < 2; axis++) {
        multiply(l.size, e->forward, l.flux[axis], e->flux[axis]);
        multiply(l.size, e->flux[axis], e->back, e->flux[axis]);
    }
    differentiate(&p->law, EXPLICIT_SOURCE, origin, e->source);
    multiply(l.size, e->forward, e->source, e->source);
    multiply(l.size, e->source, e->back, e->source);
    real_matrix basis_slopes;
    slopes_by_amounts(&p->law, law, basis.residual, basis_slopes);
    /* The stiff source is D r/tau, and r is one of the variables. So its entries are written
     * directly, with no rounding from a product with `back`. */
    for (int k = 0; k < fast; k++) {
        e->relaxed[slow + k] = true;
        const double tau = fmax(law->times[k], least_times[k]);
        for (int i = 0; i < l.size && !e->instant && time > 0 && !is_switched_off(&l, k, tau); i++)
            if (i >= slow)
                e->source[i][slow + k] += basis_slopes[i - slow][k] / tau;
            else if (p->invariants.owners[i] == p->law.shape.coupled)
                e->source[i][slow + k] += law->directions[k][p->law.shape.coupled] / tau;
    }
    return true;
}

/* out = a b + factor a, for dense n x n matrices. Spelled in real numbers, which spares the
 * library call that C makes for complex products. */
static void multiply_and_add(int n, const double complex *a, const double complex *b, double factor,
                             double complex *out)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double re = factor * creal(a[i * n + j]), im = factor * cimag(a[i * n + j]);
            for (int k = 0; k < n; k++) {
                const double complex x = a[i * n + k], y = b[k * n + j];
                re += creal(x) * creal(y) - cimag(x) * cimag(y);
                im += creal(x) * cimag(y) + cimag(x) * creal(y);
            }
            out[i * n + j] = __builtin_complex(re, im);
        }
}

/* Replaces m by exp(m) - I. */
static void exponential_less_identity(int n, double complex *m)
{
    const int entries = n * n;
    double norm = 0;
    for (int at = 0; at < entries; at++)
        norm += fabs(creal(m[at])) + fabs(cimag(m[at]));
    if (norm == 0 || !isfinite(norm))
        return;
    const int halvings = (int)fmax(0, ilogb(norm) + 1 - SCALED_NORM_EXPONENT);
    const double scale = ldexp(1, -halvings);
    double complex scaled[MAX_ENTRIES], product[MAX_ENTRIES];
    for (int at = 0; at < entries; at++) {
        scaled[at] = m[at] * scale;
        m[at] = 0;
    }
    for (int term = TAYLOR_TERMS; term >= 1; term--) {
        multiply_and_add(n, scaled, m, 1, product);
        for (int at = 0; at < entries; at++)
            m[at] = product[at] / (double)term;
    }
    for (int squaring = 0; squaring < halvings; squaring++) {
        multiply_and_add(n, m, m, 2, product);
        memcpy(m, product, (size_t)entries * sizeof *m);
    }
}

void propagate_mode(const propagator *e, double kx, double ky, double complex *amplitudes)
{
    const int n = e->size;
    double complex m[MAX_ENTRIES], start[MAX_VARIABLES] = {0}, end[MAX_VARIABLES] = {0};
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const bool gone = e->instant && e->relaxed[i];
            const double transport = kx * e->flux[0][i][j] + ky * e->flux[1][i][j];
            m[i * n + j] = gone ? 0 : e->time * (e->source[i][j] - I * transport);
            start[i] += gone ? 0 : e->forward[i][j] * amplitudes[j];
        }
    exponential_less_identity(n, m);
    for (int i = 0; i < n; i++) {
        end[i] = start[i];
        for (int j = 0; j < n; j++)
            end[i] += m[i * n + j] * start[j];
    }
    for (int i = 0; i < n; i++) {
        amplitudes[i] = 0;
        for (int j = 0; j < n; j++)
            amplitudes[i] += e->back[i][j] * end[j];
    }
}
