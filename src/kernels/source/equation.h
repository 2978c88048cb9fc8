/* The implicit equation of every scheme, for the amounts s of one cell:
 *
 *     inertia s = weight r(base + D s) + push
 *
 * U = B + k S(U) is the case inertia : weight = tau : k for each term, with no push. Nothing
 * divides by tau, so tau = 0 gives the equilibrium system. */
#ifndef KERNELS_SOURCE_EQUATION_H
#define KERNELS_SOURCE_EQUATION_H

#include "kernels/source/small_matrix.h"

typedef struct {
    cell_vector base;
    amounts_matrix inertia; /* only its diagonal, unless has_slopes */
    amounts weight, push;

    /* These serve to judge a solution, and to fall back to backward Euler. */
    amounts earlier; /* the part of the base that earlier stages took from the source */
    double span;     /* the time for which the source acts, in them and in this one */
    bool is_pushed;  /* whether the push is transport, which even a fallback has to keep */
    bool has_slopes; /* whether the scheme built it from guessed slopes of the residuals */
    amounts slopes;  /* the guesses: the derivative of residual k by amount k */
} implicit_equation;

/* Poses U = base + k S(U). The caller has set the base. */
INLINE void pose_backward_euler(const physics *law, double k, implicit_equation *equation)
{
    equation->has_slopes = equation->is_pushed = false;
    equation->span = k;
    FOR_UNKNOWNS (n) {
        equation->inertia[n][n] = law->times[n] / equation_unit(law, n, k);
        equation->weight[n] = k / equation_unit(law, n, k);
        equation->push[n] = equation->earlier[n] = 0;
    }
}

/* The same, with the directions of the base. That is of first order in k if they vary. */
INLINE void pose_aimed_at_base(physics *law, double k, implicit_equation *equation)
{
    aim_source(law, equation->base);
    pose_backward_euler(law, k, equation);
}

INLINE bool has_inertia(const implicit_equation *equation, int k, int l)
{
    return k == l || (equation->has_slopes && couples(k, l));
}

/* The defect, weight r + push - inertia s, at s = 0, from the residuals r there. */
INLINE void initial_defect(const implicit_equation *equation, const double *r, double *defect)
{
    FOR_UNKNOWNS (k)
        defect[k] = equation->weight[k] * r[k] + equation->push[k];
}

/* The Newton matrix, inertia - weight g, where g is dr/ds. Column l of g and of the result is
 * scaled by steps[l], so that a difference needs no division. With `steps` NULL, nothing is
 * scaled. */
INLINE void equation_matrix(const implicit_equation *equation, amounts_matrix g,
                            const double *steps, amounts_matrix matrix)
{
    FOR_UNKNOWNS (k)
        FOR_UNKNOWNS (l) {
            matrix[k][l] = -equation->weight[k] * g[k][l];
            if (has_inertia(equation, k, l))
                matrix[k][l] += equation->inertia[k][l] * (steps ? steps[l] : 1);
        }
}

/* Compares the slopes that an equation guessed with the true ones, g. The result is negative if one
 * is off by more than (|guess| + tau/span)/3. A term with tau = 0 passes, as its solution does not
 * depend on the guess. `steps` is as in equation_matrix. */
INLINE double guess_margin(const physics *law, double span, const double *guesses, amounts_matrix g,
                           const double *steps)
{
    double margin = 0;
    FOR_UNKNOWNS (k) {
        const double step = steps ? steps[k] : 1, guess = guesses[k] * step;
        const double time = law->times[k] > 0 ? law->times[k] : INFINITY;
        margin = lesser(margin, time * step + span * (fabs(guess) - 3 * fabs(g[k][k] - guess)));
    }
    return margin;
}

static const double runaway_amount = 1e100;

/* The equation, linearised at its base and factored. */
typedef struct {
    matrix_factors factors;
    amounts steps; /* the scales of its columns; a single one is folded into the factor */
    scaled_norm norm;
} tangent;

INLINE void factor_tangent(const implicit_equation *equation, amounts_matrix g, tangent *near)
{
    equation_matrix(equation, g, near->steps, near->factors.lu);
    FOR_UNKNOWNS (k)
        near->factors.lu[k][k] += tiny_pivot;
    factor_matrix(&near->factors);
    if (UNKNOWNS == 1)
        near->factors.lu[0][0] *= near->steps[0];
}

/* Turns a defect into the change of s that would remove it. */
INLINE void follow_tangent(const tangent *near, double *defect)
{
    solve_factored(&near->factors, defect);
    if (UNKNOWNS == 1)
        return;
    FOR_UNKNOWNS (k)
        defect[k] *= near->steps[k];
}

/* The chord method's correction at the amounts `share` times s: a Newton step from there, but with
 * the tangent at the base. */
INLINE void chord_step(const physics *law, const implicit_equation *equation, const tangent *near,
                       double share, const double *s, double *chord)
{
    cell_vector u;
    amounts tried, r;
    FOR_UNKNOWNS (k)
        tried[k] = share * s[k];
    move_along_source(law, equation->base, tried, u);
    residuals_at(law, u, r);
    initial_defect(equation, r, chord);
    FOR_UNKNOWNS (k)
        FOR_UNKNOWNS (l)
            if (has_inertia(equation, k, l))
                chord[k] -= equation->inertia[k][l] * tried[l];
    follow_tangent(near, chord);
}

/* A bend below this share of the state's size may be rounding error. */
static const double unseen_bend = 1e-13;
/* A Newton step is trusted if the equation bends by less than this share of it. */
static const double trusted_bend = 0.125;

/* Measures how far the equation is from linear along a Newton step, whose correction is `chord`. It
 * looks at the value in the middle and at the end, and at the slope at the end. If the result is
 * under an eighth of the step, the root near the end is the first one on the way (as in
 * Kantorovich's theorem), and it attracts if the source damps at the start. */
INLINE double bend_along(const physics *law, const implicit_equation *equation, const tangent *near,
                         const double *step, const double *chord)
{
    const double last_part = 1. / 4096, noise = unseen_bend * near->norm.size;
    amounts middle, late;
    chord_step(law, equation, near, 0.5, step, middle);
    chord_step(law, equation, near, 1 - last_part, step, late);
    FOR_UNKNOWNS (k) {
        middle[k] -= step[k] / 2;
        late[k] -= chord[k] + last_part * step[k];
    }
    const double in_value =
        greater(measure(&near->norm, middle), measure(&near->norm, chord)) - noise;
    const double turn = greater(measure(&near->norm, late) - noise, 0) / last_part;
    /* A slope that changes by half counts as a bend of an eighth. The last term passes a NaN on. */
    return greater(in_value, turn / (2 * measure(&near->norm, step) + tiny_pivot) * turn) +
           0 * (measure(&near->norm, middle) + measure(&near->norm, late));
}

#endif
