/* The implicit equations of a batch of cells, laid out for Newton's method. Each is restated to
 * start from the state that transport alone gives, with the earlier stages' source moved into its
 * push. Those stages can overshoot, and Newton's method could go from there to another
 * equilibrium. */
#ifndef KERNELS_SOURCE_BATCH_H
#define KERNELS_SOURCE_BATCH_H

#include "kernels/source/equation.h"

/* A long batch spreads the cost of setting up, but it has to stay in the first-level cache. */
enum { BATCH = UNKNOWNS <= 1 ? 144 : 64 };

typedef double batch_line[BATCH];
typedef batch_line batch_amounts[UNKNOWN_ROOM];

typedef struct {
    _Alignas(64) batch_line base[COLUMNS];
    batch_line base_size; /* its state_size */
    batch_amounts push;
    batch_amounts inertia[UNKNOWN_ROOM], slopes; /* only with has_slopes */
    batch_amounts weight;                        /* only with has_own_weights */

    batch_amounts lu[UNKNOWN_ROOM], swapped[UNKNOWN_ROOM], steps;
    batch_amounts weights, newton_step, s;
    batch_line size, bend;
    /* The longest Newton step that is accepted without a call of bend_along. It is negated if the
     * equation's guessed slopes are wrong, and is 0 or -infinity if the source amplifies. */
    batch_line reach;
    /* The length of the last correction; 0 once solved, and negative for a retry. */
    batch_line last;
    batch_line frozen[VARYING + SWITCHES > 0 ? VARYING + SWITCHES : 1];
} newton_batch;

/* What the equations of a row have in common. */
typedef struct {
    bool has_slopes, is_pushed;
    double span, difference_step;
    amounts inertia, weight; /* unless has_slopes */
} shared_terms;

INLINE bool has_own_weights(bool has_slopes)
{
    return has_slopes || KNOWN.treats_thick_cells;
}

INLINE shared_terms shared_terms_of(const implicit_equation *equation)
{
    shared_terms shared = {
        .has_slopes = equation->has_slopes, .span = equation->span, .difference_step = 1e-7};
    shared.is_pushed = !equation->has_slopes && equation->is_pushed;
    FOR_UNROLLED (k, equation->has_slopes ? 0 : UNKNOWNS) {
        shared.inertia[k] = equation->inertia[k][k];
        shared.weight[k] = equation->weight[k];
    }
    return shared;
}

INLINE void store_lines(batch_line *lines, ptrdiff_t i, int count, const double *values)
{
    FOR_UNROLLED (k, count)
        lines[k][i] = values[k];
}

INLINE void load_lines(batch_line *lines, ptrdiff_t i, int count, double *values)
{
    FOR_UNROLLED (k, count)
        values[k] = lines[k][i];
}

INLINE void store_equation(const physics *law, newton_batch *batch, ptrdiff_t i,
                           implicit_equation *equation)
{
    add_terms(law, -1, equation->earlier, equation->base);
    FOR_UNKNOWNS (k) {
        batch->push[k][i] =
            equation->push[k] +
            (equation->has_slopes ? 0 : equation->inertia[k][k] * equation->earlier[k]);
    }
    store_lines(batch->base, i, COLUMNS, equation->base);
    store_frozen(law, (double *)batch->frozen + i, BATCH);
    batch->base_size[i] = state_size(law, equation->base);
    if (has_own_weights(equation->has_slopes))
        store_lines(batch->weight, i, UNKNOWNS, equation->weight);
    if (!equation->has_slopes)
        return;
    FOR_UNKNOWNS (k)
        store_lines(batch->inertia[k], i, UNKNOWNS, equation->inertia[k]);
    store_lines(batch->slopes, i, UNKNOWNS, equation->slopes);
}

/* Also gives the law what is frozen in this cell. */
INLINE void load_equation(physics *law, newton_batch *batch, ptrdiff_t i,
                          const shared_terms *shared, implicit_equation *equation)
{
    load_frozen(law, (double *)batch->frozen + i, BATCH);
    const bool has_slopes = shared->has_slopes;
    equation->has_slopes = has_slopes;
    load_lines(batch->base, i, COLUMNS, equation->base);
    load_lines(batch->push, i, UNKNOWNS, equation->push);
    FOR_UNKNOWNS (k) {
        equation->inertia[k][k] = shared->inertia[k];
        equation->weight[k] = has_own_weights(has_slopes) ? batch->weight[k][i] : shared->weight[k];
        if (has_slopes)
            load_lines(batch->inertia[k], i, UNKNOWNS, equation->inertia[k]);
    }
}

INLINE void store_tangent(newton_batch *batch, ptrdiff_t i, const tangent *near)
{
    batch->size[i] = near->norm.size;
    FOR_SOME_UNKNOWNS (k, 1, UNKNOWNS)
        batch->weights[k][i] = near->norm.weights[k];
    if (UNKNOWNS > 1)
        store_lines(batch->steps, i, UNKNOWNS, near->steps);
    FOR_UNKNOWNS (k) {
        store_lines(batch->lu[k], i, UNKNOWNS, near->factors.lu[k]);
        FOR_SOME_UNKNOWNS (l, k + 1, coupled_end())
            batch->swapped[k][l][i] = near->factors.swapped[k][l];
    }
}

INLINE void load_norm(const newton_batch *batch, ptrdiff_t i, scaled_norm *norm)
{
    norm->size = batch->size[i];
    FOR_UNKNOWNS (k)
        norm->weights[k] = k == 0 ? 1 : batch->weights[k][i];
}

INLINE void load_tangent(newton_batch *batch, ptrdiff_t i, tangent *near)
{
    load_norm(batch, i, &near->norm);
    if (UNKNOWNS > 1)
        load_lines(batch->steps, i, UNKNOWNS, near->steps);
    FOR_UNKNOWNS (k) {
        load_lines(batch->lu[k], i, UNKNOWNS, near->factors.lu[k]);
        FOR_SOME_UNKNOWNS (l, k + 1, coupled_end())
            near->factors.swapped[k][l] = batch->swapped[k][l][i];
    }
}

INLINE void load_solution(physics *law, newton_batch *batch, ptrdiff_t i, double *s, double *u)
{
    load_frozen(law, (double *)batch->frozen + i, BATCH);
    load_lines(batch->base, i, COLUMNS, u);
    load_lines(batch->s, i, UNKNOWNS, s);
    move_along_source(law, u, s, u);
}

#endif
