/* The model as the kernels see it. Its descriptor is a constant of this translation unit, so the
 * compiler resolves counts, roles and function pointers, unrolls the loops over variables and
 * leaves straight-line code for the vectoriser. */
#ifndef KERNELS_CELL_H
#define KERNELS_CELL_H

#include "kernels/interface.h"

RFV_MODEL; /* defined by the model's file */
#define MODEL rfv_this_model

#define INLINE static inline __attribute__((always_inline))
#define KERNEL static __attribute__((flatten, noinline))

#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety) interleave_count(1)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared names
#define FOR_UNROLLED(k, count) UNROLLED for (int k = 0; k < (count); k++)
#define FOR_VARIABLES(k) FOR_UNROLLED (k, variable_count())
#define FOR_RELAXED(k)                                                                             \
    FOR_VARIABLES (k)                                                                              \
        if (is_relaxed(k))
#define FOR_AXES(axis) FOR_UNROLLED (axis, MODEL.dimensions)
/* Vector loops. FOR_LANES runs on into the padding, and so needs no remainder loop. */
#define FOR_CELLS(i, count) INDEPENDENT for (ptrdiff_t i = 0; i < (count); i++)
#define FOR_LANES(i, count) FOR_CELLS (i, ((ptrdiff_t)(count) + LANES - 1) & -LANES)
// NOLINTEND(bugprone-macro-parentheses)

/* Spelled out, not looped, so that it is a constant before loops are unrolled. */
#define SUM_OF_4(term, k) (term(k) + term((k) + 1) + term((k) + 2) + term((k) + 3))
#define SUM_OF_16(term)                                                                            \
    (SUM_OF_4(term, 0) + SUM_OF_4(term, 4) + SUM_OF_4(term, 8) + SUM_OF_4(term, 12))
#define NAMES_VARIABLE(k) (MODEL.variables[k].name != NULL)
#define NAMES_POSITIVE(k) (MODEL.positive_names[k] != NULL)

typedef double cell_vector[RFV_MAX_VARIABLES];
typedef double cell_matrix[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES];

INLINE bool is_relaxed(int k)
{
    return MODEL.variables[k].role == RFV_RELAXED;
}

INLINE bool is_coupled(int k)
{
    return MODEL.variables[k].role == RFV_COUPLED;
}

INLINE int variable_count(void)
{
    return SUM_OF_16(NAMES_VARIABLE);
}

INLINE int relaxed_count(void)
{
    return SUM_OF_16(is_relaxed);
}

/* How many relaxed variables come before variable k. */
INLINE int relaxed_rank(int k)
{
    int rank = 0;
    FOR_RELAXED (l)
        rank += l < k;
    return rank;
}

INLINE int positive_count(void)
{
    return MODEL.positives ? SUM_OF_16(NAMES_POSITIVE) : 0;
}

INLINE bool is_planar(void)
{
    return MODEL.dimensions == 2;
}

/* Where variable k starts in a row. */
INLINE ptrdiff_t line_offset(int k)
{
    return (ptrdiff_t)k * PITCH;
}

INLINE ptrdiff_t row_size(void)
{
    return line_offset(variable_count());
}

INLINE ptrdiff_t axis_stride(int axis)
{
    return axis == 0 ? 1 : row_size();
}

INLINE double *cell_at(const patch *stage, int i, int j)
{
    return patch_cell(stage, variable_count(), i, j);
}

INLINE void load_cell(const double *cell, double *u)
{
    FOR_VARIABLES (k)
        u[k] = cell[line_offset(k)];
}

INLINE void store_cell(double *cell, const double *u)
{
    FOR_VARIABLES (k)
        cell[line_offset(k)] = u[k];
}

/* Takes `rows` rows off the front of a scratch area. */
INLINE double *take_rows(double **scratch, int rows)
{
    double *taken = *scratch;
    *scratch += rows * row_size();
    return taken;
}

/* As take_rows, but so placed that column `lead` is aligned. A line has a vector to spare. */
INLINE double *take_patch(double **scratch, int rows, int lead)
{
    return take_rows(scratch, rows) + (-lead & (LANES - 1));
}

/* Adds a term to a sum that may still be empty; 0 + term would cost an addition. */
INLINE void accumulate(double *sum, bool *started, double term)
{
    *sum = *started ? *sum + term : term;
    *started = true;
}

/* The largest speed over spacing, or infinity for a state that is not finite and physical. */
INLINE double cell_rate(const double *p, const double *inverse_spacing, const double *u)
{
    double rate = 0, poison = 0; /* poison turns NaN with the first value that is not finite */
    FOR_AXES (axis) {
        const double along = MODEL.speed(p, axis, u) * inverse_spacing[axis];
        rate = greater(along, rate);
        poison += along - along;
    }
    FOR_VARIABLES (k)
        poison += u[k] - u[k];
    double least = 1;
    if (MODEL.positives) {
        double q[RFV_MAX_POSITIVES];
        MODEL.positives(p, u, q);
        FOR_UNROLLED (n, positive_count()) {
            least = lesser(q[n], least);
            poison += q[n] - q[n];
        }
    }
    return least > poison ? rate : INFINITY;
}

/* Whether the guard lets a state stand. */
INLINE bool is_trusted(const step_plan *plan, const double *u)
{
    return cell_rate(plan->physics.parameters, plan->inverse_spacing, u) <= plan->rate_cap;
}

/* Whether u + change is trusted with room to spare, so that no depth or density is left barely
 * above zero with an enormous velocity. */
INLINE bool is_safe_change(const step_plan *plan, const double *u, const double *change)
{
    const double margin = 1.25;
    cell_vector beyond;
    FOR_VARIABLES (k)
        beyond[k] = u[k] + margin * change[k];
    return is_trusted(plan, beyond);
}

#endif
