/* Cells that are many mean free paths wide. Stiff term k has the rate lambda_k =
 * -(dr_k/ds_k)/tau_k, and with c the fastest speed, a cell has the *thickness* Theta_k = lambda_k
 * dx/c for it. Its *weight* w_k = Theta_k - 1, kept between 0 and 1, says how far the term counts
 * as instantaneous.
 *
 * The map E lets those *fast* terms act on a small change of state, and leaves the others out. With
 * A the flux Jacobian and J that of the fast terms, what remains of the law is
 *
 *     U_t + E A E U_x = B U_xx,    B = -E A J^-1 (I - E) A E.
 *
 * Its *drift* speed a = sqrt|trace (E A E)^2| and its diffusivity trace B take the place of c.
 *
 * That law can have thick cells again, as two species do whose speeds are far apart. For each such
 * later scale the terms are weighed once more, with the drift for their *pace* in place of c. */
#ifndef KERNELS_UPWIND_THICKNESS_H
#define KERNELS_UPWIND_THICKNESS_H

#include "kernels/paths.h"
#include "kernels/source/equation.h"
#include "kernels/upwind/waves.h"

/* Stand in for the rate of a term with a time of 0, and for a speed of 0. Their quotient is finite.
 */
static const double largest_rate = 1e150, least_speed = 1e-100;

/* A model that is compiled at run time gets these kernels only if its case has thick cells. A
 * built-in one has both kinds. */
INLINE bool is_thick_step(const step_plan *plan)
{
    return KNOWN.treats_thick_cells && (RFV_SHAPE_SCHEME != EVERY_KIND || plan->thick != NOT_THICK);
}

INLINE bool is_settling(const step_plan *plan)
{
    return KNOWN.treats_thick_cells && !is_planar() && plan->thick == THICK_SETTLING;
}

/* Calls an inline function with is_thick_step as a constant first argument. */
#define WITH_THICKNESS(plan, function, ...)                                                        \
    (is_thick_step(plan) ? function(true, __VA_ARGS__) : function(false, __VA_ARGS__))

/* Poses the equation of U = base + D pushed + S(U), where term k acts for spans[k] <= dt. The
 * pushed amounts can exceed the solution's by 1/eps^2, so they are never added to the base. */
INLINE void pose_pushed(const physics *law, double dt, const double *spans, const double *pushed,
                        implicit_equation *equation)
{
    pose_backward_euler(law, dt, equation);
    equation->is_pushed = true;
    FOR_UNKNOWNS (k) {
        equation->weight[k] = spans[k] / equation_unit(law, k, dt);
        equation->push[k] = equation->inertia[k][k] * pushed[k];
    }
}

/* For how long a term of this weight acts at the end of a step; see hancock.h. */
INLINE double late_span(double weight, double dt)
{
    return (weight + (1 - weight) / 4) * dt;
}

typedef struct {
    term_rows dr;
    amounts_matrix g;
    amounts rates;
} source_slopes;

INLINE void find_source_slopes(const physics *law, const double *u, source_slopes *at)
{
    residual_jacobian(law, u, at->dr);
    project_on_source(law, at->dr, at->g);
    FOR_UNKNOWNS (k) {
        const double damping = greater(-at->g[k][k], 0);
        at->rates[k] = damping / (law->times[k] + damping * (1 / largest_rate) + tiny_pivot);
    }
}

/* For a slow change v. */
INLINE double residual_change(const source_slopes *at, int term, const double *v)
{
    double change = 0;
    FOR_VARIABLES (j)
        if (reads(term, j) && !is_pivot(j))
            change += at->dr[term][j] * v[j];
    return change;
}

/* The weight of the thickest term, and each term's own as a share of it. */
typedef struct {
    double largest;
    amounts shares;
} term_weights;

/* At a later scale a term is fast from Theta = 2 on, and not in part: the drift of a partial weight
 * would allow steps that its wave cannot follow. */
INLINE void weigh_terms(const double *rates, double spacing, double speed, double pace,
                        term_weights *w)
{
    const double crossing = spacing / (speed + least_speed);
    w->largest = 0;
    FOR_UNKNOWNS (k) {
        w->shares[k] = lesser(greater(rates[k] * crossing - 1, 0), 1);
        w->largest = greater(w->largest, w->shares[k]);
    }
    FOR_UNROLLED (k, KNOWN.later_scales ? UNKNOWNS : 0)
        w->shares[k] = rates[k] * spacing > 2 * pace ? w->largest : w->shares[k];
    FOR_UNKNOWNS (k)
        w->shares[k] = UNKNOWNS == 1 ? 1 : w->shares[k] / (w->largest + tiny_pivot);
}

/* What E needs at one point. */
typedef struct {
    source_slopes at;
    amounts shares, gains;
    matrix_factors factors;
} fast_terms;

INLINE void find_fast_terms(const physics *law, const double *u, const double *shares,
                            fast_terms *fast)
{
    find_source_slopes(law, u, &fast->at);
    FOR_UNKNOWNS (k) {
        const double slope = lesser(fast->at.g[k][k], -tiny_pivot);
        fast->shares[k] = slope < -tiny_pivot ? shares[k] : 0;
        fast->gains[k] = fast->shares[k] / slope;
        FOR_UNKNOWNS (l)
            fast->factors.lu[k][l] = k == l ? 1 : fast->gains[k] * fast->at.g[k][l];
    }
    factor_rows(&fast->factors, false); /* a source that damps has positive leading minors */
}

/* Sets settled = E v, and the amounts that the fast terms remove: v = settled + D removed. */
INLINE void settle_change(const physics *law, const fast_terms *fast, const double *v,
                          double *settled, double *removed)
{
    cell_vector slow;
    amounts left;
    split_change(law, v, slow, removed);
    FOR_UNKNOWNS (k)
        left[k] = (1 - fast->shares[k]) * removed[k] -
                  fast->gains[k] * residual_change(&fast->at, k, slow);
    solve_factored(&fast->factors, left);
    add_terms(law, 1, left, slow);
    FOR_VARIABLES (j)
        settled[j] = slow[j];
    FOR_UNKNOWNS (k)
        removed[k] -= left[k];
}

INLINE void settle(const physics *law, const fast_terms *fast, double *v)
{
    amounts removed;
    settle_change(law, fast, v, v, removed);
}

/* The same two for code that takes one point at a time, so that they are compiled only once. */
KERNEL void find_fast_terms_of_point(const physics *law, const double *u, const double *shares,
                                     fast_terms *fast)
{
    find_fast_terms(law, u, shares, fast);
}

KERNEL void settle_at_point(const physics *law, const fast_terms *fast, double *v, double *removed)
{
    settle_change(law, fast, v, v, removed);
}

/* The size of a change of state, without units. */
INLINE double change_size(const physics *law, const double *v)
{
    double size = 0;
    FOR_VARIABLES (j)
        size += fabs(v[j]) * (1 / size_or_one(law->variable_sizes[j]));
    return size;
}

/* A v, for a v of any size. */
INLINE void carry_change(const physics *law, int axis, const double *u, const double *v,
                         double *carried)
{
    apply_jacobian(law, axis, u, change_size(law, v), v, carried);
}

/* The flux and the products from one point to another, with the factors at `medium`. */
INLINE void transport_between(const physics *law, int axis, const double *medium,
                              const double *from, const double *to, double *difference)
{
    cell_vector f_from;
    LAW.flux(law->parameters, axis, from, f_from);
    LAW.flux(law->parameters, axis, to, difference);
    FOR_VARIABLES (k)
        difference[k] -= f_from[k];
    add_product(law->parameters, axis, medium, from, to, difference);
}

/* Adds the diagonal entries of (E A E)^2 and of B that belong to the unit vector `unit`. */
INLINE void add_traces(const physics *law, int axis, const double *u, const double *unit,
                       double pace, double *drift, double *diffusivity)
{
    source_slopes at;
    term_weights w;
    fast_terms fast;
    cell_vector v, carried, lag = {0};
    amounts removed;
    const double speed = LAW.speed(law->parameters, axis, u);
    find_source_slopes(law, u, &at);
    weigh_terms(at.rates, law->spacing[axis], speed, pace, &w);
    find_fast_terms(law, u, w.shares, &fast);
    settle_change(law, &fast, unit, v, removed);
    carry_change(law, axis, u, v, carried);
    settle_change(law, &fast, carried, v, removed);
    carry_change(law, axis, u, v, carried);
    settle(law, &fast, carried);
    FOR_UNKNOWNS (k)
        removed[k] /= greater(at.rates[k], (pace + least_speed) / law->spacing[axis]);
    solve_factored(&fast.factors, removed);
    add_terms(law, 1, removed, lag);
    carry_change(law, axis, u, lag, v);
    settle(law, &fast, v);
    FOR_VARIABLES (j) {
        *drift += unit[j] * carried[j];
        *diffusivity += unit[j] * v[j];
    }
}

/* A table has these lines for each row of cells: the terms' rates, and then the speeds along each
 * axis. The last of those is twice the diffusivity over the spacing. */
typedef enum { FROZEN_SPEED, PACE, DRIFT_SPEED, DIFFUSIVE_SPEED, SPEED_KINDS } speed_kind;
enum { TABLE_LINES = UNKNOWNS + AXES * SPEED_KINDS };

INLINE ptrdiff_t speed_line(int axis, speed_kind kind)
{
    return line_offset(UNKNOWNS + axis * SPEED_KINDS + (int)kind);
}

INLINE ptrdiff_t table_stride(int axis)
{
    return axis == 0 ? 1 : line_offset(TABLE_LINES);
}

INLINE double *table_at(const patch *table, int i, int j)
{
    return patch_cell(table, TABLE_LINES, i, j);
}

/* The rows of scratch that a table of so many rows takes. */
INLINE int table_rows(int rows)
{
    return KNOWN.treats_thick_cells ? (TABLE_LINES + COLUMNS - 1) / COLUMNS * rows : 0;
}

INLINE void start_entry(const physics *law, const double *cell, double *entry)
{
    cell_vector u;
    source_slopes at;
    load_point(cell, u);
    find_source_slopes(law, u, &at);
    FOR_UNKNOWNS (k)
        entry[line_offset(k)] = at.rates[k];
    FOR_AXES (axis) {
        entry[speed_line(axis, FROZEN_SPEED)] = entry[speed_line(axis, PACE)] =
            LAW.speed(law->parameters, axis, u);
        entry[speed_line(axis, DRIFT_SPEED)] = entry[speed_line(axis, DIFFUSIVE_SPEED)] = 0;
    }
}

INLINE void add_column(const physics *law, const double *cell, const double *unit, double *entry)
{
    cell_vector u;
    load_point(cell, u);
    FOR_AXES (axis)
        add_traces(law, axis, u, unit, entry[speed_line(axis, PACE)],
                   entry + speed_line(axis, DRIFT_SPEED),
                   entry + speed_line(axis, DIFFUSIVE_SPEED));
}

/* A drift below this share of the diffusive speed becomes 0, so that rounding error calls for no
 * viscosity. */
static const double unseen_drift = 1e-6;

INLINE void finish_entry(const physics *law, double *entry)
{
    FOR_AXES (axis) {
        double *drift = entry + speed_line(axis, DRIFT_SPEED),
               *diffusive = entry + speed_line(axis, DIFFUSIVE_SPEED);
        *diffusive = 2 * fabs(*diffusive) / law->spacing[axis];
        *drift = greater(lesser(sqrt(fabs(*drift)), entry[speed_line(axis, FROZEN_SPEED)]) -
                             unseen_drift * *diffusive,
                         0);
    }
}

/* Where the drift vanishes, this share of the diffusive speed keeps the slow terms slow. */
static const double least_pace = 1. / 16;

INLINE void enter_next_scale(double *entry)
{
    FOR_AXES (axis) {
        double *drift = entry + speed_line(axis, DRIFT_SPEED),
               *diffusive = entry + speed_line(axis, DIFFUSIVE_SPEED);
        entry[speed_line(axis, PACE)] = greater(*drift, least_pace * *diffusive);
        *drift = *diffusive = 0;
    }
}

/* A linear law's cells are all alike, so the first stands for the rest. */
INLINE void tabulate_scale(const physics *law, const double *cells, double *table, int count)
{
#pragma GCC unroll 1 /* a turn is long enough */
    for (int column = 0; column < VARIABLES; column++) {
        cell_vector unit;
        FOR_VARIABLES (j)
            unit[j] = j == column;
        if (KNOWN.is_linear) {
            add_column(law, cells, unit, table);
            continue;
        }
        FOR_LANES (i, count)
            add_column(law, cells + i, unit, table + i);
    }
    for (int line = UNKNOWNS; KNOWN.is_linear && line < TABLE_LINES; line++) {
        const double value = table[line_offset(line)];
        FOR_LANES (i, count)
            table[line_offset(line) + i] = value;
    }
    FOR_LANES (i, count)
        finish_entry(law, table + i);
}

KERNEL void tabulate_thickness(const step_plan *plan, const double *cells, double *table, int count)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count)
        start_entry(&law, cells + i, table + i);
#pragma GCC unroll 1
    for (int scale = 0; scale <= KNOWN.later_scales; scale++) {
        if (scale > 0) {
            FOR_LANES (i, count)
                enter_next_scale(table + i);
        }
        tabulate_scale(&law, cells, table, count);
    }
}

INLINE void weigh_cell(const physics *law, int axis, const double *entry, term_weights *w)
{
    amounts rates;
    load_amounts(entry, rates);
    weigh_terms(rates, law->spacing[axis], entry[speed_line(axis, FROZEN_SPEED)],
                entry[speed_line(axis, PACE)], w);
}

/* The guard cannot test a face whose step is longer than dx/c. So a guarded step takes all thick
 * cells at first order, which for diffusion is no loss. */
static void flatten_thick_cells(const step_plan *plan, int axis, const double *table,
                                double *slopes, int count)
{
    physics law;
    take_physics(plan, &law);
    for (int i = 0; i < count; i++) {
        term_weights w;
        weigh_cell(&law, axis, table + i, &w);
        FOR_VARIABLES (k)
            slopes[line_offset(k) + i] *= 1 - w.largest;
    }
}

/* The larger speed of the two cells at the lower face of the one with this entry. */
INLINE double face_speed(int axis, speed_kind kind, const double *entry)
{
    const double *speed = entry + speed_line(axis, kind);
    return greater(speed[-table_stride(axis)], speed[0]);
}

/* A face has the mean rates of its cells. */
INLINE void weigh_face(const physics *law, int axis, const double *entry, term_weights *w)
{
    amounts rates;
    FOR_UNKNOWNS (k)
        rates[k] = (entry[line_offset(k) - table_stride(axis)] + entry[line_offset(k)]) / 2;
    weigh_terms(rates, law->spacing[axis], face_speed(axis, FROZEN_SPEED, entry),
                face_speed(axis, PACE, entry), w);
}

/* Each term's largest weight at the faces of a cell. A thin cell between two thick ones would be
 * unstable with its own. */
INLINE void weigh_around(const physics *law, const double *entry, double *weights)
{
    FOR_UNKNOWNS (k)
        weights[k] = 0;
    FOR_AXES (axis)
        FOR_UNROLLED (side, 2) {
            term_weights w;
            weigh_face(law, axis, entry + side * table_stride(axis), &w);
            FOR_UNKNOWNS (k)
                weights[k] = greater(weights[k], w.largest * w.shares[k]);
        }
}

#endif
