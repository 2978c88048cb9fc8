/* A peer: SUNDIALS ARKODE on periodic Jin-Xin in Murthy's form, with the MUSCL (minmod) and Rusanov
 * discretisation of imex-rk2 and the two-stage pair SSP2(2,2,2), at a fixed step of CFL 0.45.
 *
 * It is tuned as far as we know how: plain loops for the vector operations, a cell-local linear
 * solver, one Newton iteration, the source deduced from the solve, and no error weights or Hermite
 * interpolant. Prints ns per cell per step, and the L1 error of u.   Usage: arkode DIMENSIONS N
 * STEPS */
#include <arkode/arkode_arkstep.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const double velocity[2] = {0.7, 0.5}, tau = 1e-10, cfl = 0.45;

typedef struct {
    int dimensions;
    long n, cells;
    double *rise, *flux; /* rows of scratch, for each variable */
    void *arkode;
} peer;

#define FOR_EACH(i, count) _Pragma("GCC ivdep") for (long i = 0; i < (count); i++) // NOLINT

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z)
{
    const double *p = NV_DATA_S(x), *q = NV_DATA_S(y);
    double *out = NV_DATA_S(z);
    FOR_EACH(i, NV_LENGTH_S(z)) out[i] = a * p[i] + b * q[i];
}

static void scale(double c, N_Vector x, N_Vector z)
{
    const double *p = NV_DATA_S(x);
    double *out = NV_DATA_S(z);
    if (c != 1 || p != out)
        FOR_EACH(i, NV_LENGTH_S(z)) out[i] = c * p[i];
}

static void fill(double c, N_Vector z)
{
    double *out = NV_DATA_S(z);
    FOR_EACH(i, NV_LENGTH_S(z)) out[i] = c;
}

/* One pass over memory, in blocks that stay in the first-level cache. */
static int combine(int count, double *c, N_Vector *x, N_Vector z)
{
    enum { BLOCK = 512 };
    double sum[BLOCK];
    for (long start = 0; start < NV_LENGTH_S(z); start += BLOCK) {
        const long size = NV_LENGTH_S(z) - start < BLOCK ? NV_LENGTH_S(z) - start : BLOCK;
        for (int n = 0; n < count; n++) {
            const double *p = NV_DATA_S(x[n]) + start, weight = c[n];
            double *out = n + 1 < count ? sum : NV_DATA_S(z) + start;
            if (n == 0)
                FOR_EACH(i, size) out[i] = weight * p[i];
            else
                FOR_EACH(i, size) out[i] = sum[i] + weight * p[i];
        }
    }
    return 0;
}

/* With a fixed step and a linear problem, ARKODE decides nothing by this norm. */
static double unused_norm(N_Vector x, N_Vector weights)
{
    return 1;
}

static int unused_weights(N_Vector y, N_Vector weights, void *context)
{
    return 0;
}

static inline double half_minmod(double a, double b)
{
    const double low = a < b ? a : b, high = a > b ? a : b, capped = high < 0 ? high : 0;
    return (low > capped ? low : capped) / 2;
}

/* The flux of variable k along an axis is variable partner(k), or nothing. */
static int partner(int k, int axis)
{
    return k == 0 ? 1 + axis : k == 1 + axis ? 0 : -1;
}

/* Rusanov's flux of variable k, from the states on either side of a row of faces. */
static void face_flux(const peer *p, int k, int axis, const double *below, const double *above,
                      long count, double *flux)
{
    const long pitch = p->n + 8, other = partner(k, axis) < 0 ? 0 : partner(k, axis);
    const double weight = partner(k, axis) < 0 ? 0 : 1;
    FOR_EACH(i, count)
    flux[i] = (weight * (below[other * pitch + i] + above[other * pitch + i]) -
               (above[k * pitch + i] - below[k * pitch + i])) /
              2;
}

static void edges(const double *before, const double *q, const double *after, long count,
                  double *lower, double *upper)
{
    FOR_EACH(i, count)
    {
        const double rise = half_minmod(after[i] - q[i], q[i] - before[i]);
        lower[i] = q[i] - rise;
        upper[i] = q[i] + rise;
    }
}

static int transport(double t, N_Vector y, N_Vector rate, void *context)
{
    const peer *p = context;
    const long n = p->n, pitch = n + 8, set = 3 * pitch, rows = p->cells / n;
    double *lower = p->rise, *upper[2] = {lower + set, lower + 2 * set}, *upper_x = lower + 3 * set;
    double *flux_y[2] = {p->flux, p->flux + set}, *flux_x = p->flux + 2 * set;
    for (long j = p->dimensions == 2 ? -2 : 0; j < rows; j++) {
        for (int k = 0; k < 3 && p->dimensions == 2; k++) {
            const double *q = NV_DATA_S(y) + k * p->cells;
            edges(q + (j + n) % n * n, q + (j + 1 + n) % n * n, q + (j + 2) % n * n, n,
                  lower + k * pitch, upper[~j & 1] + k * pitch);
        }
        for (int k = 0; k < 3 && p->dimensions == 2; k++)
            face_flux(p, k, 1, upper[j & 1], lower, n, flux_y[~j & 1] + k * pitch);
        for (int k = 0; k <= p->dimensions && j >= 0; k++) {
            const double *q = NV_DATA_S(y) + k * p->cells + j * n;
            double *low = lower + k * pitch, *up = upper_x + k * pitch + 1;
            edges(q, q + 1, q + 2, n - 2, low + 1, up + 1);
            edges(q + n - 1, q, q + 1, 1, low, up);
            edges(q + n - 2, q + n - 1, q, 1, low + n - 1, up + n - 1);
            low[n] = low[0];
            up[-1] = up[n - 1];
        }
        for (int k = 0; k <= p->dimensions && j >= 0; k++) {
            const double *south = flux_y[j & 1] + k * pitch, *north = flux_y[~j & 1] + k * pitch;
            double *out = NV_DATA_S(rate) + k * p->cells + j * n;
            face_flux(p, k, 0, upper_x, lower, n + 1, flux_x);
            if (p->dimensions == 2)
                FOR_EACH(i, n)
            out[i] = (double)n * (flux_x[i] - flux_x[i + 1] + south[i] - north[i]);
            else FOR_EACH(i, n) out[i] = (double)n * (flux_x[i] - flux_x[i + 1]);
        }
    }
    return 0;
}

/* result = keep y + gain D (r(y) less a mixing term), for both the source and the solve, which have
 * this one shape. */
static void apply(const peer *p, double keep, double gain, double mixing, N_Vector y,
                  N_Vector result)
{
    const double *u = NV_DATA_S(y), *v = u + p->cells, *w = v + p->cells;
    double *out = NV_DATA_S(result);
    const long cells = p->cells;
    if (p->dimensions == 1) {
        FOR_EACH(i, cells)
        {
            const double s = gain * (1 - mixing * velocity[0]) * (velocity[0] * u[i] - v[i]);
            out[i] = keep * u[i] - tau * s;
            out[cells + i] = keep * v[i] + s;
        }
        return;
    }
    FOR_EACH(i, cells)
    {
        const double r = velocity[0] * u[i] - v[i], q = velocity[1] * u[i] - w[i];
        const double s = gain * (r - mixing * velocity[0] * (r + q)),
                     t = gain * (q - mixing * velocity[1] * (r + q));
        out[i] = keep * u[i] - tau * (s + t);
        out[cells + i] = keep * v[i] + s;
        out[2 * cells + i] = keep * w[i] + t;
    }
}

static int source(double t, N_Vector y, N_Vector rate, void *context)
{
    apply(context, 0, 1 / tau, 0, y, rate);
    return 0;
}

static SUNLinearSolver_Type embedded(SUNLinearSolver solver)
{
    return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

/* (I - gamma dS/dU) x = b */
static int solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b, double tolerance)
{
    const peer *p = solver->content;
    double gamma = 0;
    ARKStepGetCurrentGamma(p->arkode, &gamma);
    const double gain = gamma / (tau + gamma),
                 speeds = velocity[0] + (p->dimensions - 1) * velocity[1];
    apply(p, 1, gain, tau * gain / (1 + tau * gain * speeds), b, x);
    return 0;
}

static void must(int flag)
{
    if (flag < 0)
        exit(3);
}

static void set_up_arkode(peer *p, SUNContext context, N_Vector y, double dt)
{
    const double g = 1 - sqrt(0.5);
    double b[] = {0.5, 0.5};
    ARKodeButcherTable explicit =
        ARKodeButcherTable_Create(2, 2, 0, (double[]){0, 1}, (double[]){0, 0, 1, 0}, b, NULL);
    ARKodeButcherTable implicit = ARKodeButcherTable_Create(
        2, 2, 0, (double[]){g, 1 - g}, (double[]){g, 0, 1 - 2 * g, g}, b, NULL);
    SUNLinearSolver solver = SUNLinSolNewEmpty(context);
    solver->content = p;
    solver->ops->gettype = embedded;
    solver->ops->solve = solve;
    p->arkode = ARKStepCreate(transport, source, 0, y, context);
    must(ARKStepSetUserData(p->arkode, p));
    must(ARKStepSetTables(p->arkode, 2, 0, implicit, explicit));
    must(ARKStepWFtolerances(p->arkode, unused_weights));
    must(ARKStepSetLinearSolver(p->arkode, solver, NULL));
    must(ARKStepSetLinear(p->arkode, 0));
    must(ARKStepSetDeduceImplicitRhs(p->arkode, SUNTRUE));
    must(ARKStepSetInterpolantType(p->arkode, ARK_INTERP_LAGRANGE));
    must(ARKStepSetInterpolantDegree(p->arkode, 0));
    must(ARKStepSetFixedStep(p->arkode, dt));
    must(ARKStepSetMaxNumSteps(p->arkode, -1));
}

/* The exact cell average of u in the stiff limit. */
static double wave(const peer *p, long cell, double t)
{
    const long index[2] = {cell % p->n, cell / p->n};
    const double half = M_PI / (double)p->n;
    double value = 1;
    for (int axis = 0; axis < p->dimensions && axis < 2; axis++)
        value *= sin(half) / half *
                 sin(half * (double)(2 * index[axis] + 1) - 2 * M_PI * velocity[axis] * t);
    return value;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    peer p = {.dimensions = argv[1][0] == '2' ? 2 : 1, .n = strtol(argv[2], NULL, 10)};
    p.cells = p.dimensions == 2 ? p.n * p.n : p.n;
    p.rise = calloc((size_t)(21 * (p.n + 8)), sizeof(double));
    p.flux = p.rise + 12 * (p.n + 8);
    const double steps = strtod(argv[3], NULL), dt = cfl / (double)p.n, warm_up = 2;
    SUNContext context = NULL;
    must(p.rise ? SUNContext_Create(NULL, &context) : -1);
    N_Vector y = N_VNew_Serial((p.dimensions + 1) * p.cells, context);
    y->ops->nvlinearsum = linear_sum;
    y->ops->nvscale = scale;
    y->ops->nvconst = fill;
    y->ops->nvlinearcombination = combine;
    y->ops->nvwrmsnorm = unused_norm;
    for (long cell = 0; cell < p.cells; cell++)
        for (int k = 0; k <= p.dimensions; k++)
            NV_Ith_S(y, k * p.cells + cell) = (k ? velocity[k - 1] : 1) * wave(&p, cell, 0);
    set_up_arkode(&p, context, y, dt);

    double t = 0, error = 0;
    struct timespec start = {0}, end;
    for (int step = 0; step < warm_up + steps; step++) {
        if (step == warm_up) /* by now its vectors are in memory */
            clock_gettime(CLOCK_MONOTONIC, &start);
        must(ARKStepEvolve(p.arkode, 1, y, &t, ARK_ONE_STEP));
    }
    clock_gettime(CLOCK_MONOTONIC, &end);
    for (long cell = 0; cell < p.cells; cell++)
        error += fabs(NV_Ith_S(y, cell) - wave(&p, cell, t)) / (double)p.cells;
    const double ns =
        1e9 * (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec);
    printf("%.3f %.6e\n", ns / (double)p.cells / steps, error);
    free(p.rise);
    return 0;
}
