/* Runs the generated loops of law/member_loops.h along a row, and solves its implicit stages.
 *
 * Members meet only through sums, so the stiff source of member k is
 *
 *     S_k = (G_k(z) - nu_k(z) f_k)/tau,
 *
 * where z are the sums and the plain variables. Its Jacobian is diagonal plus low rank. Given z,
 * the stage f = b + span S(f) is solved by
 *
 *     f_k = b_k + span (G_k - nu_k b_k + omega_k sum_n c_nk lambda_n)/(tau + span nu_k).
 *
 * There is a multiplier lambda_n for each invariant, whose weights are c_nk; the equation that it
 * meets is that this invariant stays. That makes `keep` exact, and keeps the system regular at
 * tau = 0. So the unknowns are the lambda, and those z that the source changes. If it changes
 * none, as in BGK, one linear solve gives the stage. Otherwise Newton's method does. */
#ifndef KERNELS_FAMILY_PASSES_H
#define KERNELS_FAMILY_PASSES_H

#include "kernels/source/small_matrix.h"

#include <string.h>

/* The law's file defines this if it has families. */
static const rfv_member_loop rfv_this_passes[RFV_PASSES][RFV_LOOPS_IN_PASS];

/* From cold matter in hot radiation, Newton's method on T^4 gains a quarter in each step. */
enum { MOST_MEMBER_ITERATIONS = 100, CAREFUL_ITERATIONS = 8 };
/* The step from a defect of this share of its terms is the last; it leaves about the square. */
static const double accepted_defect = 1e-9;
/* Stands in for a size of 0. A matrix entry may be divided by it without overflow. */
static const double least_defect_size = 1e-150;

/* A row's cells, and all that the passes need beside the row itself. */
typedef struct {
    const member_plan *members;
    rfv_member_view view;
    int count;
} member_cells;

INLINE ptrdiff_t member_line(int index)
{
    return (ptrdiff_t)index * RFV_LINE_LENGTH;
}

INLINE bool has_pass(rfv_member_pass pass)
{
    const rfv_member_loop *first = rfv_this_passes[pass];
    return first->before || first->each || first->after;
}

INLINE void view_member(const member_plan *members, int member, rfv_member_view *at)
{
    at->constants = members->constants + (ptrdiff_t)member * members->constant_count;
    FOR_UNROLLED (k, STORED)
        at->offsets[k] = member_line(members->lines[member][k]);
}

/* These are macros so that each function is called by its name, which the compiler needs to inline
 * it before it vectorises. */
#define APPLY_TO_CELLS(function, at, width)                                                        \
    if (function)                                                                                  \
        FOR_LANES (i, width)                                                                       \
            (function)(at, i);

#define RUN_LOOP(loop, members, at, width)                                                         \
    view_member(members, 0, at);                                                                   \
    APPLY_TO_CELLS((loop).before, at, width)                                                       \
    for (int member = 0; (loop).each && member < (members)->count; member++) {                     \
        view_member(members, member, at);                                                          \
        APPLY_TO_CELLS((loop).each, at, width)                                                     \
    }                                                                                              \
    APPLY_TO_CELLS((loop).after, at, width)

_Static_assert(RFV_LOOPS_IN_PASS == 4, "RUN_PASS has a line for each");
#define RUN_PASS(pass, cells, row)                                                                 \
    do {                                                                                           \
        const member_plan members = *(cells)->members;                                             \
        const int width = (cells)->count;                                                          \
        rfv_member_view at = (cells)->view;                                                        \
        at.state_row = (row);                                                                      \
        RUN_LOOP(rfv_this_passes[pass][0], &members, &at, width)                                   \
        RUN_LOOP(rfv_this_passes[pass][1], &members, &at, width)                                   \
        RUN_LOOP(rfv_this_passes[pass][2], &members, &at, width)                                   \
        RUN_LOOP(rfv_this_passes[pass][3], &members, &at, width)                                   \
    } while (0)

/* `part` is 0 for the unknowns, 1 for the defects, 2 for their sizes, and 3 + k for row k of the
 * matrix. */
INLINE double *system_line(double *cell_lines, int part, int k)
{
    return cell_lines + member_line(RFV_FIRST_UNKNOWN_LINE + part * UNKNOWNS + k);
}

/* Gives Newton's step in cell i, and the largest defect beside its size. */
INLINE double step_at(double *cell_lines, ptrdiff_t i, double *step)
{
    matrix_factors matrix;
    double worst = 0;
    FOR_UNKNOWNS (k) {
        /* Without Newton's method the matrix is positive definite, and needs no pivots. */
        const double scale =
            KNOWN.has_closed_form ? 1 : 1 / (system_line(cell_lines, 2, k)[i] + least_defect_size);
        step[k] = -scale * system_line(cell_lines, 1, k)[i];
        worst = greater(worst, fabs(step[k]));
        FOR_UNKNOWNS (l)
            matrix.lu[k][l] = scale * system_line(cell_lines, 3 + k, l)[i];
        matrix.lu[k][k] += tiny_pivot;
    }
    factor_rows(&matrix, !KNOWN.has_closed_form);
    solve_factored(&matrix, step);
    return worst;
}

INLINE void solve_multipliers(double *cell_lines, int count)
{
    FOR_LANES (i, count) {
        amounts step;
        step_at(cell_lines, i, step);
        FOR_UNKNOWNS (k)
            system_line(cell_lines, 0, k)[i] = step[k];
    }
}

/* Steps the cells that are still `open`, and closes those that have converged. A closed cell keeps
 * its bits, so that neighbouring tiles agree on the cells that they share. An unknown that is
 * positive does not fall below its `floor_shares` of itself. */
INLINE void step_open_cells(double *cell_lines, const double *floor_shares, double *open, int count)
{
    FOR_LANES (i, count) {
        amounts step;
        double worst = step_at(cell_lines, i, step);
        FOR_UNKNOWNS (k) {
            double *unknown = system_line(cell_lines, 0, k) + i;
            const double floor = floor_shares[k] * *unknown, full = *unknown + step[k];
            const double shortfall = floor > 0 ? floor - full : 0;
            worst = shortfall > 0 ? 1 : worst;
            *unknown = open[i] > 0 ? (shortfall > 0 ? floor : full) : *unknown;
        }
        open[i] = worst > accepted_defect ? open[i] : 0;
    }
}

INLINE void iterate_on_sums(const member_cells *cells, double *row)
{
    double *cell_lines = cells->view.cell_lines, open[RFV_LINE_LENGTH];
    for (int i = 0; i < RFV_LINE_LENGTH; i++)
        open[i] = 1;
    for (int n = 0; n < MOST_MEMBER_ITERATIONS && is_any_positive(open, cells->count); n++) {
        /* At first, a plain variable falls by at most a factor 4 in a step. A temperature could
         * otherwise overshoot 0, and go on to the wrong root of T^4. */
        amounts floor_shares;
        FOR_UNKNOWNS (k)
            floor_shares[k] =
                n < CAREFUL_ITERATIONS && is_among(cells->members->plain_unknowns, k) ? 0.25 : NAN;
        RUN_PASS(RFV_LINEARISE, cells, row);
        step_open_cells(cell_lines, floor_shares, open, cells->count);
    }
    for (int i = 0; i < cells->count; i++)
        system_line(cell_lines, 0, 0)[i] = open[i] > 0 ? NO_ROOT : system_line(cell_lines, 0, 0)[i];
}

/* Solves U = row + span S(U), from a guess at U. The row then becomes `kept` times itself plus
 * `scaled` times its change. The time and the last three numbers are those of the view. */
KERNEL void relax_members(const member_cells *cells, double *row, double *guess)
{
    RUN_PASS(RFV_KEPT_SUMS, cells, row);
    if (!KNOWN.has_closed_form) {
        RUN_PASS(RFV_GUESS, cells, guess);
        iterate_on_sums(cells, row);
    } else if (UNKNOWNS > 0) {
        RUN_PASS(RFV_LINEARISE, cells, row);
        solve_multipliers(cells->view.cell_lines, cells->count);
    }
    RUN_PASS(RFV_SETTLE, cells, row);
}

KERNEL void tabulate_member_source(const member_cells *cells, double *row)
{
    RUN_PASS(RFV_SOURCE, cells, row);
}

KERNEL void tabulate_health(const member_cells *cells, double *row)
{
    RUN_PASS(RFV_HEALTH, cells, row);
}

#endif
