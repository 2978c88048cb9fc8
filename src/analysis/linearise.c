#include "analysis/linearise.h"

#include <float.h>
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

/* Steps fall fourfold from a tenth of the state's size, to far below that of the variable. */
enum { LEAST_RUNGS = 16, MAX_RUNGS = 40, USUAL_RUNG = 7 };

void evaluate_part(const problem *p, model_part part, const double *u, double *out)
{
    const double *parameters = p->law.constants.parameters;
    memset(out, 0, RFV_MAX_VARIABLES * sizeof *out);
    if (part == RESIDUALS)
        law_residuals(&p->law, u, out);
    else if (part == OWN_RESIDUALS && p->model->residual)
        p->model->residual(parameters, u, out);
    else if (part == EXPLICIT_SOURCE && p->model->source)
        p->model->source(parameters, u, out);
    else if ((int)part < p->grid.dimensions)
        p->model->flux(parameters, (int)part, u, out);
}

typedef struct {
    double slope[RFV_MAX_VARIABLES], noise[RFV_MAX_VARIABLES];
} difference;

static difference central_difference(const problem *p, model_part part, const double *u, int j,
                                     double step)
{
    double probe[RFV_MAX_VARIABLES], ahead[RFV_MAX_VARIABLES], behind[RFV_MAX_VARIABLES];
    difference d;
    gather_cell(u, 1, p->law.shape.columns, probe);
    probe[j] = u[j] + step;
    evaluate_part(p, part, probe, ahead);
    probe[j] = u[j] - step;
    evaluate_part(p, part, probe, behind);
    const double span = (u[j] + step) - (u[j] - step);
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        d.slope[k] = (ahead[k] - behind[k]) / span;
        d.noise[k] = DBL_EPSILON * (fabs(ahead[k]) + fabs(behind[k])) / span;
    }
    return d;
}

/* Variables differ in size by any factor, so no one step suits them all. Each entry takes the step
 * at which Richardson's extrapolation settles best (the idea of Ridders, 1982). */
static void differentiate_by(const problem *p, model_part part, const double *u, int j, double size,
                             real_matrix derivative)
{
    const int extra = fabs(u[j]) > 1e-14 * size ? (int)fmax(0, log2(size / fabs(u[j])) / 2 - 4) : 0;
    const int count = LEAST_RUNGS + extra;
    difference rungs[MAX_RUNGS] = {0};
    for (int n = 0; n < count; n++)
        rungs[n] = central_difference(p, part, u, j, ldexp(size / 10, -2 * n));
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        double least_error = 1e-3, before = NAN;
        /* A flux's slope that falls with the step is 0, like that of u^3 at 0. */
        const double usual = rungs[USUAL_RUNG].slope[k];
        const bool vanishes =
            part <= FLUX_IN_Y && 3 * fabs(rungs[USUAL_RUNG + 1].slope[k]) < fabs(usual);
        derivative[k][j] = vanishes ? 0 : usual;
        for (int n = 1; n < count; n++) {
            const double slope =
                rungs[n].slope[k] + (rungs[n].slope[k] - rungs[n - 1].slope[k]) / 15;
            /* The last term keeps equal roundings at small steps from passing for convergence. */
            const double error = (fabs(slope - before) + rungs[n].noise[k]) / fabs(slope) +
                                 ldexp(DBL_EPSILON, 2 * (n > extra ? n - extra : 0));
            if (error < least_error) {
                least_error = error;
                derivative[k][j] = slope;
            }
            before = slope;
        }
    }
}

void differentiate(const problem *p, model_part part, const double *u, real_matrix derivative)
{
    const double origin[RFV_MAX_VARIABLES] = {0};
    double size = 0;
    memset(derivative, 0, sizeof(real_matrix));
    for (int k = 0; k < p->variables; k++)
        size = fmax(size, fabs(u[k]));
    for (int j = 0; j < p->variables; j++) {
        if (!p->model->linear || (part == EXPLICIT_SOURCE && !p->law.has_linear_source)) {
            differentiate_by(p, part, u, j, size > 1e-200 ? size : 1, derivative);
            continue;
        }
        const difference unit = central_difference(p, part, origin, j, 1);
        scatter_cell(&derivative[0][j], RFV_MAX_VARIABLES, RFV_MAX_VARIABLES, unit.slope);
    }
}

linearisation linearise(const problem *p, const double *u)
{
    linearisation l = {.size = p->variables};
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        differentiate(p, (model_part)axis, u, l.flux[axis]);
    differentiate(p, RESIDUALS, u, l.residual);
    return l;
}

void slopes_by_amounts(const problem *p, const law_constants *law, const real_matrix residual,
                       real_matrix slopes)
{
    memset(slopes, 0, sizeof(real_matrix));
    for (int k = 0; k < p->law.shape.unknowns; k++)
        for (int l = 0; l < p->law.shape.unknowns; l++)
            for (int j = 0; j < p->variables; j++)
                slopes[k][l] +=
                    law->directions[l][j] == 0 ? 0 : residual[k][j] * law->directions[l][j];
}

bool residual_basis(const problem *p, const linearisation *l, real_matrix forward, real_matrix back)
{
    const invariant_list *slow = &p->invariants;
    for (int k = 0; k < l->size; k++)
        for (int j = 0; j < l->size; j++)
            forward[k][j] = k >= slow->count ? l->residual[k - slow->count][j]
                            : slow->owners[k] == p->law.shape.coupled ? j == slow->owners[k]
                                                                      : slow->weights[k][j];
    return invert(l->size, forward, back);
}

/* Scales each line, a row or a column, to a largest entry of 1. Fails if one is all zeros. */
static bool level_lines(double *entries, int lines, int length, ptrdiff_t across, ptrdiff_t along)
{
    bool has_none_empty = true;
    for (double *line = entries; line < entries + lines * across; line += across) {
        double largest = 0;
        for (int n = 0; n < length; n++)
            largest = fmax(largest, fabs(line[n * along]));
        for (int n = 0; n < length && largest > 0; n++)
            line[n * along] /= largest;
        has_none_empty = has_none_empty && largest > 0;
    }
    return has_none_empty;
}

bool has_parallel_residuals(const problem *p, const linearisation *l)
{
    enum { N = RFV_MAX_VARIABLES };
    const int count = p->law.shape.unknowns;
    real_matrix rows, products = {{0}};
    memcpy(rows, l->residual, sizeof rows);
    if (count < 2 || !level_lines(rows[0], count, l->size, N, 1))
        return false;
    for (int k = 0; k < count; k++)
        for (int j = 0; j < l->size; j++)
            rows[k][j] = fabs(rows[k][j]) > 1e-9 ? rows[k][j] : 0;
    level_lines(rows[0], l->size, count, 1, N);
    for (int k = 0; k < count; k++)
        for (int m = 0; m < count; m++)
            for (int j = 0; j < l->size; j++)
                products[k][m] += rows[k][j] * rows[m][j];
    return bound_spectrum(count, products).least_size < 1e-13;
}

void multiply(int size, real_matrix a, real_matrix b, real_matrix product)
{
    real_matrix result = {{0}};
    for (int i = 0; i < size; i++)
        for (int k = 0; k < size; k++)
            for (int j = 0; j < size; j++)
                result[i][j] += a[i][k] * b[k][j];
    memcpy(product, result, sizeof result);
}

bool invert(int size, real_matrix matrix, real_matrix inverse)
{
    for (int k = 0; k < size; k++)
        for (int j = 0; j < size; j++) {
            inverse[k][j] = matrix[k][j];
            if (!isfinite(matrix[k][j]))
                return false;
        }
    /* LAPACK sees the transpose, whose inverse is the transpose of the inverse. OpenBLAS's dgesv
     * would wake its threads at any size, and leave them spinning on every core. */
    enum { N = RFV_MAX_VARIABLES };
    lapack_int pivots[N];
    double work[N];
    return LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, size, size, inverse[0], N, pivots) == 0 &&
           LAPACKE_dgetri_work(LAPACK_COL_MAJOR, size, inverse[0], N, pivots, work, N) == 0;
}

bool eigenvalues(int size, complex_matrix matrix, double complex *values)
{
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            if (!isfinite(cabs(matrix[i][j])))
                return false; /* LAPACK would print and stop the program */
    enum { WORK_SIZE = 8 * RFV_MAX_VARIABLES };
    double complex work[WORK_SIZE];
    double real_work[WORK_SIZE];
    return LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', size, matrix[0], RFV_MAX_VARIABLES,
                              values, NULL, 1, NULL, 1, work, WORK_SIZE, real_work) == 0;
}

static bool real_eigenvalues(int size, real_matrix matrix, double complex *values)
{
    complex_matrix copy;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            copy[i][j] = matrix[i][j];
    return eigenvalues(size, copy, values);
}

spectrum_bounds bound_spectrum(int size, real_matrix matrix)
{
    double complex values[RFV_MAX_VARIABLES];
    if (size == 0)
        return (spectrum_bounds){0};
    if (!real_eigenvalues(size, matrix, values))
        return (spectrum_bounds){NAN, NAN, NAN, NAN};
    spectrum_bounds bounds = {.least_size = INFINITY, .rightmost = -INFINITY};
    for (int k = 0; k < size; k++) {
        bounds.radius = fmax(bounds.radius, cabs(values[k]));
        bounds.least_size = fmin(bounds.least_size, cabs(values[k]));
        bounds.rightmost = fmax(bounds.rightmost, creal(values[k]));
        bounds.imaginary = fmax(bounds.imaginary, fabs(cimag(values[k])));
    }
    return bounds;
}

void flux_along(const linearisation *l, double angle, real_matrix along)
{
    const double in_x = angle == M_PI / 2 ? 0 : cos(angle);
    for (int i = 0; i < l->size; i++)
        for (int j = 0; j < l->size; j++)
            along[i][j] = in_x * l->flux[0][i][j] + sin(angle) * l->flux[1][i][j];
}

spectrum_bounds frozen_speeds(const linearisation *l, double angle)
{
    real_matrix along;
    flux_along(l, angle, along);
    return bound_spectrum(l->size, along);
}

double relative_times(const problem *p, double least, double *times)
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

double complex_speed(const problem *p, const linearisation *l)
{
    const int directions = p->grid.dimensions == 2 ? 12 : 1;
    for (int n = 0; n < directions; n++) {
        const spectrum_bounds speeds = frozen_speeds(l, M_PI * n / directions);
        if (speeds.imaginary > DOUBLE_ROOT_TOLERANCE * speeds.radius)
            return speeds.imaginary;
    }
    return 0;
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sort_rising(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, compare_numbers);
}

void list_speeds(int size, real_matrix matrix, double scale, double *speeds)
{
    double complex values[RFV_MAX_VARIABLES];
    const bool is_found = real_eigenvalues(size, matrix, values);
    for (int k = 0; k < size; k++)
        speeds[k] = !is_found ? NAN : fabs(creal(values[k])) > 1e-9 * scale ? creal(values[k]) : 0;
    sort_rising(speeds, size);
}

void relax_point(const problem *p, const law_constants *law, double dt, double *u)
{
    double row[RFV_MAX_VARIABLES * PITCH];
    for (int lane = 0; lane < LANES; lane++)
        scatter_cell(row + lane, PITCH, p->law.shape.columns, u);
    p->kernels->relax(law, dt, row, 1);
    gather_cell(row, PITCH, p->variables, u);
}

void equilibrate_cell(const problem *p, double *u)
{
    const law_constants instant = instant_constants(&p->law);
    relax_point(p, &instant, 1, u);
}
