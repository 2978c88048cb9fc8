#include "analysis/linearise.h"

#include <lapacke.h>
#include <string.h>

/* The flux along an axis or, for RESIDUAL, the residuals. */
enum { RESIDUAL = -1 };

static void evaluate(const problem *p, int what, const double *u, double *out)
{
    memset(out, 0, RFV_MAX_VARIABLES * sizeof *out);
    if (what == RESIDUAL)
        p->model->residual(p->physics.parameters, u, out);
    else
        p->model->flux(p->physics.parameters, what, u, out);
}

static void differentiate(const problem *p, int what, const double *u, real_matrix derivative)
{
    const double relative_step = 1e-5;
    double largest = 0;
    for (int k = 0; k < p->variables; k++)
        largest = fmax(largest, fabs(u[k]));
    for (int j = 0; j < p->variables; j++) {
        double probe[RFV_MAX_VARIABLES] = {0}, ahead[RFV_MAX_VARIABLES], behind[RFV_MAX_VARIABLES];
        double step = 1;
        if (!p->model->linear) {
            gather_cell(u, 1, p->variables, probe);
            step = relative_step * (largest > 0 ? fmax(fabs(u[j]), 1e-2 * largest) : 1);
        }
        const double centre = probe[j];
        probe[j] = centre + step;
        evaluate(p, what, probe, ahead);
        probe[j] = centre - step;
        evaluate(p, what, probe, behind);
        for (int k = 0; k < p->variables; k++)
            derivative[k][j] = (ahead[k] - behind[k]) / (2 * step);
    }
}

linearisation linearise(const problem *p, const double *u)
{
    linearisation l = {.size = p->variables};
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        differentiate(p, axis, u, l.flux[axis]);
    differentiate(p, RESIDUAL, u, l.residual);
    return l;
}

void source_matrix(const problem *p, const linearisation *l, real_matrix source)
{
    memcpy(source, l->residual, sizeof l->residual);
    const int coupled = model_coupled_variable(p->model);
    for (int k = 0; k < l->size && coupled >= 0; k++)
        for (int j = 0; j < l->size; j++)
            source[coupled][j] -= p->physics.coupling * l->residual[k][j];
}

bool residual_basis(const problem *p, const linearisation *l, real_matrix forward, real_matrix back)
{
    real_matrix factors;
    for (int k = 0; k < l->size; k++)
        for (int j = 0; j < l->size; j++) {
            back[k][j] = k == j;
            forward[k][j] = p->model->variables[k].role == RFV_RELAXED ? l->residual[k][j] : k == j;
            factors[k][j] = forward[k][j];
            if (!isfinite(forward[k][j]))
                return false;
        }
    /* LAPACK sees the transpose, whose inverse is the transpose of the inverse. */
    lapack_int pivots[RFV_MAX_VARIABLES];
    return LAPACKE_dgesv_work(LAPACK_COL_MAJOR, l->size, l->size, factors[0], RFV_MAX_VARIABLES,
                              pivots, back[0], RFV_MAX_VARIABLES) == 0;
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

void equilibrate_cell(const problem *p, double *u)
{
    double row[RFV_MAX_VARIABLES * PITCH];
    for (int lane = 0; lane < LANES; lane++)
        scatter_cell(row + lane, PITCH, p->variables, u);
    p->kernels->equilibrate(p->physics.parameters, row, 1);
    gather_cell(row, PITCH, p->variables, u);
}
