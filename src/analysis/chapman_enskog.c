/* With the invariants w and the residuals r as variables, the linearised system is
 *
 *     w_t + A_ww w_x + A_wr r_x = 0,    r_t + A_rw w_x + A_rr r_x = g T^-1 r,    g = dr/dU D,
 *
 * and its Chapman-Enskog expansion is w_t + A_ww w_x = B w_xx, with B = -A_wr T g^-1 A_rw. */
#include "analysis/chapman_enskog.h"

#include "base/names.h"

#include <stdlib.h>

/* A relative bound on the error of the Jacobians, with a wide margin. */
static const double tolerance = 1e-6;
/* The rounding error of a vector of residual_basis, as a share of its length. */
static const double basis_rounding = 1e-14;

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
    double times[MAX_VARIABLES];
    e->slow = p->invariants.count;
    e->fast = p->law.shape.unknowns;
    slopes_by_amounts(&p->law, &classical, l->residual, g);
    if (e->slow == 0 || e->fast == 0 || !residual_basis(p, l, e->forward, e->back) ||
        !invert(e->fast, g, classical.sizes.amounts, e->delay))
        return false;
    relative_times(&p->law, 0, times);
    for (int k = 0; k < e->fast; k++)
        for (int j = 0; j < e->fast; j++)
            e->delay[k][j] *= times[k];
    e->longest_delay = bound_spectrum(e->fast, e->delay).radius;
    return true;
}

/* A law whose times are all 0 has a limit, but no expansion. */
static bool has_expansion(const problem *p, const linearisation *l, expansion *e)
{
    return expand(p, l, e) && e->longest_delay > 0;
}

/* Sets `a` to the flux Jacobian along a direction, in the variables (w, r). Returns the largest
 * frozen speed. */
static double transform_flux(const linearisation *l, expansion *e, double angle, real_matrix a)
{
    flux_along(l, angle, a);
    const double fastest = bound_spectrum(l->size, a).radius;
    multiply(l->size, e->forward, a, a);
    multiply(l->size, a, e->back, a);
    return fastest;
}

/* out = left_r T g^-1 A_rw, where left_r is the columns of `left` that belong to r. */
static void through_residuals(const expansion *e, int rows, real_matrix left, real_matrix a,
                              real_matrix out)
{
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < e->slow; j++) {
            out[i][j] = 0;
            for (int m = 0; m < e->fast; m++)
                for (int n = 0; n < e->fast; n++)
                    out[i][j] += left[i][e->slow + m] * e->delay[m][n] * a[e->slow + n][j];
        }
}

/* The waves' diffusions are the imaginary parts of the eigenvalues of A_ww - i k B, over -k, for a
 * small k. That needs no eigenvectors, and holds where speeds coincide. Returns k, or 0. */
static double find_waves(const expansion *e, real_matrix a, double fastest, double complex *speeds)
{
    real_matrix minus_b;
    complex_matrix symbol;
    const double k = 1e-3 / (fastest * e->longest_delay);
    through_residuals(e, e->slow, a, a, minus_b);
    for (int i = 0; i < e->slow; i++)
        for (int j = 0; j < e->slow; j++)
            symbol[i][j] = a[i][j] + I * k * minus_b[i][j];
    return eigenvalues(e->slow, symbol, speeds) ? k : 0;
}

static void judge_direction(const linearisation *l, expansion *e, double angle,
                            limit_verdict *verdict)
{
    real_matrix a;
    double complex speeds[MAX_VARIABLES];
    const double fastest = transform_flux(l, e, angle, a), k = find_waves(e, a, fastest, speeds);
    const spectrum_bounds limit = bound_spectrum(e->slow, a);
    verdict->radius = angle == 0 ? limit.radius : verdict->radius;
    if (limit.imaginary > DOUBLE_ROOT_TOLERANCE * fastest)
        verdict->is_hyperbolic = false;
    for (int n = 0; n < e->slow && k > 0; n++) {
        const double diffusion = -cimag(speeds[n]) / k;
        if (cimag(speeds[n]) <= 1e-2 * tolerance * fastest + 2 * limit.imaginary ||
            diffusion >= verdict->diffusion)
            continue;
        verdict->diffuses_backwards = true;
        verdict->diffusion = diffusion;
        verdict->speed = fabs(creal(speeds[n])) > tolerance * fastest ? creal(speeds[n]) : 0;
    }
}

limit_verdict judge_limit(const problem *whole, const double *u, int plane_directions)
{
    const problem near = problem_near(whole, u), *p = &near;
    limit_verdict verdict = {.is_hyperbolic = true};
    const linearisation l = linearise(p, u);
    expansion e;
    const int directions = !has_expansion(p, &l, &e) ? 0
                           : p->grid.dimensions == 2 ? plane_directions
                                                     : 1;
    for (int n = 0; n < directions; n++)
        judge_direction(&l, &e, M_PI * n / directions, &verdict);
    return verdict;
}

bool find_limit_along(const problem *p, int axis, const double *u, real_matrix drift,
                      real_matrix diffusion)
{
    linearisation l = linearise(p, u);
    expansion e;
    if (!expand(p, &l, &e))
        return false;
    multiply(l.size, e.forward, l.flux[axis], drift);
    multiply(l.size, drift, e.back, drift);
    through_residuals(&e, e.slow, drift, drift, diffusion);
    const double longest = relative_times(&p->law, 0, (double[MAX_VARIABLES]){0});
    for (int i = 0; i < e.slow; i++)
        for (int j = 0; j < e.slow; j++)
            diffusion[i][j] *= -longest;
    return true;
}

/* The first columns of `back` are the changes of state that keep the residuals. */
static bool varies_flux(const problem *p, real_matrix flux, real_matrix back)
{
    for (int j = 0; j < p->invariants.count; j++) {
        double length = 0;
        for (int k = 0; k < p->variables; k++)
            length = fmax(length, fabs(back[k][j]) / variable_size(&p->law, k));
        for (int i = 0; i < p->variables; i++) {
            double change = 0, largest = 0;
            for (int k = 0; k < p->variables; k++) {
                change += flux[i][k] * back[k][j];
                largest += fabs(flux[i][k]) * length * variable_size(&p->law, k);
            }
            if (fabs(change) > basis_rounding * largest)
                return true;
        }
    }
    return false;
}

/* It also looks further along the equilibria, by these shares of the state's size: a flux T^4 has
 * no slope at T = 0, and a temperature has none while ice melts. */
bool limit_has_transport(const problem *p, int axis, const double *u)
{
    static const double reaches[] = {1e-3, 1.3, -1.3};
    linearisation l = linearise(p, u);
    real_matrix forward, own, back;
    if (p->invariants.count == 0)
        return false;
    if (!residual_basis(p, &l, forward, own) || varies_flux(p, l.flux[axis], own))
        return true;
    for (int look = 0; look < COUNT_OF(reaches); look++) {
        double far[MAX_VARIABLES];
        gather_cell(u, 1, p->law.shape.columns, far);
        for (int j = 0; j < p->invariants.count; j++)
            for (int k = 0; k < p->variables; k++)
                far[k] +=
                    reaches[look] * variable_size(&p->law, p->invariants.owners[j]) * own[k][j];
        l = linearise(p, far);
        if (residual_basis(p, &l, forward, back) && varies_flux(p, l.flux[axis], back))
            return true;
    }
    return false;
}

static void list_waves(const expansion *e, real_matrix a, double fastest, double *speeds,
                       double *diffusions)
{
    double complex waves[MAX_VARIABLES];
    const double k = find_waves(e, a, fastest, waves);
    list_speeds(e->slow, a, fastest, speeds);
    if (k > 0)
        sort_by_real_part(e->slow, waves);
    for (int n = 0; n < e->slow && k > 0; n++)
        diffusions[n] =
            fabs(cimag(waves[n])) > 1e-2 * tolerance * fastest ? -cimag(waves[n]) / k : 0;
}

/* Multiplies by a sign, and sets entries to 0 that are only the error of the Jacobians. Column j
 * belongs to an invariant. Row i belongs to variable owners[i], or to variable i if that is
 * NULL. */
static void tidy(const problem *p, int rows, const int *owners, double sign, real_matrix matrix)
{
    real_matrix scaled;
    double largest = 0;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < p->invariants.count; j++) {
            scaled[i][j] = fabs(matrix[i][j]) * variable_size(&p->law, p->invariants.owners[j]) /
                           variable_size(&p->law, owners ? owners[i] : i);
            largest = fmax(largest, scaled[i][j]);
        }
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < p->invariants.count; j++)
            matrix[i][j] = scaled[i][j] > 1e-10 * largest ? sign * matrix[i][j] : 0;
}

void describe_limit(const problem *p, const double *u, rfv_analysis *analysis)
{
    const linearisation l = linearise(p, u);
    expansion e;
    real_matrix a[2];
    analysis->has_limit = has_expansion(p, &l, &e);
    const int dimensions = !analysis->has_limit ? 0 : p->grid.dimensions == 2 ? 2 : 1;
    for (int axis = 0; axis < dimensions; axis++) {
        const double fastest = transform_flux(&l, &e, axis * M_PI / 2, a[axis]);
        list_waves(&e, a[axis], fastest, analysis->equilibrium_speeds[axis],
                   analysis->wave_diffusions[axis]);
        through_residuals(&e, l.size, e.back, a[axis], analysis->deviation[axis]);
        tidy(p, l.size, NULL, 1, analysis->deviation[axis]);
    }
    for (int outer = 0; outer < dimensions; outer++)
        for (int inner = 0; inner < dimensions; inner++) {
            through_residuals(&e, e.slow, a[outer], a[inner], analysis->diffusion[outer][inner]);
            tidy(p, e.slow, p->invariants.owners, -1, analysis->diffusion[outer][inner]);
        }
}
