#include "cells.h"

#include <string.h>

double plain_time_step(const plain_run *run, double cfl)
{
    double dt = INFINITY;
    for (size_t cell = 0; cell < plain_cell_count(run); cell++)
        for (int axis = 0; axis < run->law.model->dimensions; axis++)
            dt = fmin(dt, cfl * run->spacing[axis] / speed(run, axis, run->u[cell]));
    return dt;
}

/* ---- The staggered schemes */

/* The old cells around a new one: lower left, lower right, upper left, upper right. */
typedef struct {
    ptrdiff_t cell[4];
} corners;

static corners corners_of(const plain_run *run, int i, int j, plain_shift shift)
{
    const int back = shift == PLAIN_BACK;
    i -= back;
    j -= back;
    return (corners){{at(run, i, j), at(run, i + 1, j), at(run, i, j + 1), at(run, i + 1, j + 1)}};
}

static plain_state mean(const plain_state *q, const corners *around)
{
    plain_state sum = zero;
    for (int n = 0; n < 4; n++)
        sum = plain_plus(sum, 0.25, q[around->cell[n]]);
    return sum;
}

/* Upper less lower along an axis, averaged across it. */
static plain_state difference(const plain_state *q, const corners *around, int axis)
{
    plain_state sum = zero;
    for (int n = 0; n < 4; n++)
        sum = plain_plus(sum, (n >> axis) % 2 ? 0.5 : -0.5, q[around->cell[n]]);
    return sum;
}

/* With P(k) = U - k (F'/dx + G`/dy) + k S(P(k)) and div(V) = Dx(F(V))/dx + Dy(G(V))/dy: */
typedef struct {
    plain_state *flux[2], *slope[2];
    plain_state *half_step_flux[2];         /* of P(dt/2) */
    plain_state *gradient[PLAIN_RESIDUALS]; /* for CS-EBT2: of the residuals at U */
    plain_state *third_step_source;         /* for UCS2: (dt/3) S(P(dt/3)) */
} old_cells;

static void predict(const plain_run *run, double dt, const old_cells *old, int i, int j)
{
    const plain_law *law = &run->law;
    const ptrdiff_t cell = at(run, i, j);
    const plain_state u = run->u[cell];
    plain_state outflow = zero;
    for (int axis = 0; axis < law->model->dimensions; axis++) {
        old->slope[axis][cell] = slope(run, run->u, i, j, axis);
        outflow =
            plain_plus(outflow, 1 / run->spacing[axis], slope(run, old->flux[axis], i, j, axis));
    }
    const plain_state half_step = plain_relaxed(law, dt / 2, plain_plus(u, -dt / 2, outflow));
    for (int axis = 0; axis < law->model->dimensions; axis++)
        old->half_step_flux[axis][cell] = flux(run, axis, half_step);
    if (run->scheme == PLAIN_UCS2) {
        const plain_state moved = plain_plus(u, -dt / 3, outflow);
        old->third_step_source[cell] = plain_plus(plain_relaxed(law, dt / 3, moved), -1, moved);
    } else {
        const plain_relaxation r = law->model->relaxation(law->parameters, u);
        for (int k = 0; k < PLAIN_RESIDUALS; k++)
            old->gradient[k][cell] = r.gradient[k];
    }
}

/*           B = mean(U) - (Dx(U') + Dy(U`))/8 - dt div(P(dt/2))
 * CS-EBT2:  N = B + dt S(N) - (dt^2/2) J (S(N) - div(U)),    J = mean(dS/dU (U))
 * UCS2:     N = B + (3/4) dt mean(S(P(dt/3))) + (1/4) dt S(N) */
static plain_state correct(const plain_run *run, double dt, const old_cells *old,
                           const corners *around)
{
    plain_state b = mean(run->u, around), divergence = zero;
    for (int axis = 0; axis < run->law.model->dimensions; axis++) {
        const double dx = run->spacing[axis];
        b = plain_plus(b, -1. / 8, difference(old->slope[axis], around, axis));
        b = plain_plus(b, -dt / dx, difference(old->half_step_flux[axis], around, axis));
        divergence = plain_plus(divergence, 1 / dx, difference(old->flux[axis], around, axis));
    }
    if (run->scheme == PLAIN_UCS2)
        return plain_relaxed(&run->law, dt / 4,
                             plain_plus(b, 9. / 4, mean(old->third_step_source, around)));
    const plain_state gradient[] = {mean(old->gradient[0], around), mean(old->gradient[1], around)};
    return plain_taylor_relaxed(&run->law, dt, b, gradient, divergence);
}

static void staggered_step(const plain_run *run, double dt, plain_shift shift)
{
    const old_cells old = {.flux = {work_array(run, 0), work_array(run, 1)},
                           .slope = {work_array(run, 2), work_array(run, 3)},
                           .half_step_flux = {work_array(run, 4), work_array(run, 5)},
                           .gradient = {work_array(run, 6), work_array(run, 7)},
                           .third_step_source = work_array(run, 8)};
    plain_state *fresh = work_array(run, 9);
    for (int axis = 0; axis < run->law.model->dimensions; axis++)
        for (size_t cell = 0; cell < plain_cell_count(run); cell++)
            old.flux[axis][cell] = flux(run, axis, run->u[cell]);
    FOR_EACH_CELL (run, i, j)
        predict(run, dt, &old, i, j);
    FOR_EACH_CELL (run, i, j) {
        const corners around = corners_of(run, i, j, shift);
        fresh[at(run, i, j)] = correct(run, dt, &old, &around);
    }
    memcpy(run->u, fresh, plain_cell_count(run) * sizeof *fresh);
}

void plain_average(const plain_run *run, plain_shift shift)
{
    plain_state *fresh = work_array(run, 0);
    FOR_EACH_CELL (run, i, j) {
        const corners around = corners_of(run, i, j, shift);
        fresh[at(run, i, j)] = mean(run->u, &around);
    }
    memcpy(run->u, fresh, plain_cell_count(run) * sizeof *fresh);
}

/* ---- IMEX-RK2 */

/* L(U): minus the differences of Rusanov's fluxes between limited linear reconstructions. */
static void transport(const plain_run *run, const plain_state *u, plain_state *rate)
{
    plain_state *slopes = work_array(run, 0);
    memset(rate, 0, plain_cell_count(run) * sizeof *rate);
    for (int axis = 0; axis < run->law.model->dimensions; axis++) {
        FOR_EACH_CELL (run, i, j)
            slopes[at(run, i, j)] = slope(run, u, i, j, axis);
        FOR_EACH_CELL (run, i, j) {
            const ptrdiff_t below = at(run, i, j), above = beside(run, i, j, axis, 1);
            const plain_state left = plain_plus(u[below], 0.5, slopes[below]),
                              right = plain_plus(u[above], -0.5, slopes[above]);
            const double fastest = fmax(speed(run, axis, left), speed(run, axis, right));
            const plain_state doubled =
                plain_plus(plain_plus(flux(run, axis, left), 1, flux(run, axis, right)), -fastest,
                           plain_plus(right, -1, left));
            rate[below] = plain_plus(rate[below], -0.5 / run->spacing[axis], doubled);
            rate[above] = plain_plus(rate[above], 0.5 / run->spacing[axis], doubled);
        }
    }
}

/* U1 = U + g dt L(U) + g dt S(U1)
 * N  = U + (1 - g)/g (U1 - U) + g dt L(U + c/g (U1 - U)) + g dt S(N) */
static void imex_step(const plain_run *run, double dt)
{
    const double g = 1 - 1 / sqrt(2), c = 1 / (2 * g);
    plain_state *u = run->u, *rate = work_array(run, 1), *change = work_array(run, 2),
                *ahead = work_array(run, 3);
    transport(run, u, rate);
    for (size_t n = 0; n < plain_cell_count(run); n++) {
        const plain_state u1 = plain_relaxed(&run->law, g * dt, plain_plus(u[n], g * dt, rate[n]));
        change[n] = plain_plus(u1, -1, u[n]);
        ahead[n] = plain_plus(u[n], c / g, change[n]);
    }
    transport(run, ahead, rate);
    for (size_t n = 0; n < plain_cell_count(run); n++)
        u[n] = plain_relaxed(&run->law, g * dt,
                             plain_plus(plain_plus(u[n], (1 - g) / g, change[n]), g * dt, rate[n]));
}

void plain_step(const plain_run *run, double dt, plain_shift shift)
{
    if (run->scheme == PLAIN_IMEX_RK2)
        imex_step(run, dt);
    else if (run->scheme == PLAIN_HANCOCK)
        plain_hancock_step(run, dt);
    else
        staggered_step(run, dt, shift);
}
