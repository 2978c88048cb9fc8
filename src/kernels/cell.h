/* The law as the kernels see it. Its functions, shape and properties are constants of this
 * translation unit, so the compiler resolves counts, sparsity and function pointers, unrolls the
 * loops over variables and leaves straight-line code for the vectoriser. */
#ifndef KERNELS_CELL_H
#define KERNELS_CELL_H

#include "kernels/interface.h"

#include SHAPE_FILE /* see law/shape.c */

static const law_shape SHAPE = RFV_SHAPE;
static const law_properties KNOWN = RFV_SHAPE_PROPERTIES;
enum {
    AXES = RFV_SHAPE_AXES,
    VARIABLES = RFV_SHAPE_VARIABLES,
    STORED = RFV_SHAPE_STORED,
    COLUMNS = RFV_SHAPE_COLUMNS,
    UNKNOWNS = RFV_SHAPE_UNKNOWNS,
    RESIDUALS = RFV_SHAPE_RESIDUALS,
    BLENDED = RFV_SHAPE_BLENDED,
    VARYING = RFV_SHAPE_VARYING, /* entries of directions */
    SWITCHES = RFV_SHAPE_SWITCHES,
    IS_DENSE = RFV_SHAPE_DENSE, /* too many coupled unknowns to unroll their matrices */
    UNROLLED_UNKNOWNS = IS_DENSE ? 1 : MAX_VARIABLES
};

/* The law's file defines LAW. A model in C has the same members, but for those that only typed
 * equations have; TYPED_LAW has those, or NULL. */
#ifdef RFV_TYPED
static const rfv_law_functions rfv_this_law;
#define LAW rfv_this_law
enum { IS_TYPED = true };
#else
RFV_MODEL;
static const rfv_law_functions rfv_this_law = {0};
#define LAW rfv_this_model
enum { IS_TYPED = false };
#endif
#define TYPED_LAW rfv_this_law

#define INLINE static inline __attribute__((always_inline))
#define KERNEL static __attribute__((flatten, noinline))

#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#define UNROLLED_UNLESS_DENSE _Pragma("clang loop unroll_count(UNROLLED_UNKNOWNS)")
#ifdef FORGET_KERNEL_NAMES
/* A user's function may index a local array, which assume_safety would share among the lanes. */
#define INDEPENDENT _Pragma("clang loop vectorize(enable) interleave_count(1)")
#else
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety) interleave_count(1)")
#endif
#else
#define UNROLLED _Pragma("GCC unroll 16")
#define UNROLLED_UNLESS_DENSE _Pragma("GCC unroll UNROLLED_UNKNOWNS")
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared names
/* GCC can lose count of a loop of one turn and keep it, which leaves the loop around it scalar. So
 * such a loop gets a second turn that does nothing. */
#define FOR_TURNS(unrolling, k, first, end)                                                        \
    unrolling for (int k = (first), k##_end = (end), k##_stop = k##_end + (k##_end == k + 1);      \
                   k < k##_stop; k++) if (k < k##_end)
#define FOR_RANGE(k, first, end) FOR_TURNS(UNROLLED, k, first, end)
#define FOR_UNROLLED(k, count) FOR_RANGE (k, 0, count)
#define FOR_VARIABLES(k) FOR_UNROLLED (k, VARIABLES)
#define FOR_SOME_UNKNOWNS(k, first, end) FOR_TURNS(UNROLLED_UNLESS_DENSE, k, first, end)
#define FOR_UNKNOWNS(k) FOR_SOME_UNKNOWNS (k, 0, UNKNOWNS)
#define FOR_AXES(axis) FOR_UNROLLED (axis, AXES)
/* Vector loops. FOR_LANES runs on into the padding, and so needs no remainder loop. */
#define FOR_CELLS(i, count) INDEPENDENT for (ptrdiff_t i = 0; i < (count); i++)
#define FOR_LANES(i, count) FOR_CELLS (i, ((ptrdiff_t)(count) + LANES - 1) & -LANES)
// NOLINTEND(bugprone-macro-parentheses)

enum { UNKNOWN_ROOM = UNKNOWNS > 0 ? UNKNOWNS : 1 };

typedef double cell_vector[MAX_VARIABLES];
typedef double amounts[UNKNOWN_ROOM];

/* A kernel's own copy of what the model uses of the plan, which stays in registers. */
typedef struct {
    double parameters[PARAMETER_ROOM];
    amounts times, slopes;
    double directions[UNKNOWN_ROOM][VARIABLES], blends[UNKNOWN_ROOM][MAX_VARIABLES];
    double variable_sizes[VARIABLES], inverse_sizes[VARIABLES];
    amounts amount_sizes, amount_units, residual_units;
    double spacing[2], waves[2][MAX_WAVES];
    double cfl_per_speed[2]; /* summed over the axes, as if each had that speed and spacing */
    double direction_scales[UNKNOWN_ROOM][VARIABLES]; /* of the entries that vary */
    double slow_parts[VARIABLES][VARIABLES], amount_parts[UNKNOWN_ROOM][VARIABLES];
} physics;

INLINE bool has_source(void)
{
    return LAW.source != NULL;
}

INLINE bool is_planar(void)
{
    return AXES == 2;
}

/* The axis whose fluxes this sweep leaves out, or -1. */
INLINE int idle_axis(const step_plan *plan)
{
    const bool may_split = is_planar() && UNKNOWNS == 0 && !has_source() && !LAW.product &&
                           !TYPED_LAW.primitives && COLUMNS == VARIABLES;
    return !may_split || plan->axes == BOTH_AXES ? -1 : plan->axes == X_ALONE;
}

/* Calls an inline function with the axis as a constant first argument. */
#define WITH_AXIS(axis, function, ...)                                                             \
    (is_planar() && (axis) == 1 ? function(1, __VA_ARGS__) : function(0, __VA_ARGS__))

INLINE bool moves(int term, int variable)
{
    return is_among(SHAPE.moved[term], variable) || variable == SHAPE.coupled;
}

/* Returns whether a term's residual may depend on a variable. */
INLINE bool reads(int term, int variable)
{
    return !is_among(KNOWN.unread[SHAPE.residuals[term]], variable) || SHAPE.blended[term];
}

/* Whether residual k may depend on amount l. */
INLINE bool couples(int k, int l)
{
    return k == l || !KNOWN.is_diagonal;
}

INLINE bool is_pivot(int variable)
{
    return is_among(KNOWN.pivots, variable);
}

/* Whether a variable's slow part has some of the pivots. */
INLINE bool is_mixed(int variable)
{
    bool is_moved = false;
    FOR_UNKNOWNS (k)
        is_moved |= moves(k, variable);
    return is_moved && !is_pivot(variable);
}

INLINE void take_splitting(const law_splitting *split, physics *law)
{
    FOR_VARIABLES (j) {
        FOR_VARIABLES (k)
            law->slow_parts[k][j] = split->slow[k][j];
        FOR_UNKNOWNS (k)
            law->amount_parts[k][j] = split->amounts[k][j];
    }
}

/* v = slow + D taken; see law/splitting.h. `slow` must not be v. */
INLINE void split_change(const physics *law, const double *v, double *slow, double *taken)
{
    FOR_VARIABLES (k) {
        slow[k] = is_pivot(k) ? 0 : v[k];
        FOR_VARIABLES (j)
            if (is_mixed(k) && is_pivot(j))
                slow[k] += law->slow_parts[k][j] * v[j];
    }
    FOR_UNKNOWNS (k) {
        taken[k] = 0;
        FOR_VARIABLES (j)
            if (is_pivot(j))
                taken[k] += law->amount_parts[k][j] * v[j];
    }
}

INLINE void take_physics(const step_plan *plan, physics *law)
{
    if (KNOWN.treats_thick_cells)
        take_splitting(&plan->law->splitting, law);
    FOR_UNROLLED (n, SHAPE.parameters)
        law->parameters[n] = plan->law->parameters[n];
    FOR_RANGE (n, FIRST_SPEED, PARAMETER_ROOM)
        law->parameters[n] = plan->law->parameters[n];
    FOR_UNKNOWNS (k) {
        law->times[k] = plan->law->times[k];
        law->slopes[k] = plan->law->slopes[k];
        law->amount_sizes[k] = plan->law->sizes.amounts[k];
        law->amount_units[k] = plan->law->sizes.amount_units[k];
        law->residual_units[k] = plan->law->sizes.residual_units[k];
        FOR_VARIABLES (j)
            law->directions[k][j] = !moves(k, j) ? 0
                                    : is_among(SHAPE.unit_terms, k) && j != SHAPE.coupled
                                        ? 1
                                        : plan->law->directions[k][j];
        FOR_UNROLLED (j, VARYING > 0 ? VARIABLES : 0)
            law->direction_scales[k][j] = law->directions[k][j];
        FOR_UNROLLED (l, BLENDED)
            law->blends[k][l] = plan->law->blends[k][l];
    }
    FOR_VARIABLES (j) {
        law->variable_sizes[j] = plan->law->sizes.variables[j];
        law->inverse_sizes[j] = plan->law->sizes.inverses[j];
    }
    FOR_AXES (axis) {
        law->spacing[axis] = plan->spacing[axis];
        law->cfl_per_speed[axis] = AXES * plan->dt * plan->inverse_spacing[axis];
        FOR_UNROLLED (n, LAW.waves ? 0 : __builtin_popcount(KNOWN.waves[axis]))
            law->waves[axis][n] = plan->law->waves[axis][n];
    }
}

/* Where column k starts in a row. */
INLINE ptrdiff_t line_offset(int k)
{
    return (ptrdiff_t)k * PITCH;
}

INLINE ptrdiff_t row_size(void)
{
    return line_offset(COLUMNS);
}

INLINE ptrdiff_t axis_stride(int axis)
{
    return axis == 0 ? 1 : row_size();
}

INLINE double *cell_at(const patch *stage, int i, int j)
{
    return patch_cell(stage, COLUMNS, i, j);
}

/* These two move the variables alone. */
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

/* Loads the columns from `first` on. From VARIABLES on, they are the fields and coordinates. */
INLINE void load_columns(const double *cell, int first, double *u)
{
    FOR_RANGE (k, first, COLUMNS)
        u[k] = cell[line_offset(k)];
}

INLINE void load_point(const double *cell, double *u)
{
    load_columns(cell, 0, u);
}

INLINE void copy_point(const double *u, double *copy)
{
    FOR_UNROLLED (k, COLUMNS)
        copy[k] = u[k];
}

INLINE void shift_coordinate(int axis, double distance, double *u)
{
    if (SHAPE.coordinates[axis] >= 0)
        u[SHAPE.coordinates[axis]] += distance;
}

/* Loads the variables of `cell` with the fields and coordinates of `place`, and adds `delay` to
 * t. */
INLINE void load_cell_at(const double *cell, const double *place, double delay, double *u)
{
    load_cell(cell, u);
    load_columns(place, VARIABLES, u);
    shift_coordinate(TIME_AXIS, delay, u);
}

/* Gives a patch of intermediate states its fields and coordinates. */
INLINE void fill_fields(const tile_job *job, const patch *stage)
{
    if (COLUMNS > VARIABLES)
        job->fill_fields(job, stage);
}

/* The explicit source Q, or zeros if the law has none. */
INLINE void explicit_source(const double *p, const double *u, double *q)
{
    FOR_VARIABLES (k)
        q[k] = 0;
    if (has_source())
        LAW.source(p, u, q);
}

INLINE double sum_of_line(const double *line, int count)
{
    double lanes[LANES] = {0};
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        FOR_UNROLLED (lane, LANES)
            lanes[lane] += line[i + lane];
    for (; i < count; i++)
        lanes[0] += line[i];
    FOR_RANGE (lane, 1, LANES)
        lanes[0] += lanes[lane];
    return lanes[0];
}

/* Adds `weight` times the sum of a row of Q to the tile's ledger. */
INLINE void book_source(tile_job *job, double weight, const double *row, int count)
{
    FOR_UNROLLED (k, has_source() ? VARIABLES : 0)
        job->booked[BOOKED_SOURCE][k] += weight * sum_of_line(row + line_offset(k), count);
}

INLINE bool is_any_positive(const double *values, int count)
{
    long long any = 0;
    for (int i = 0; i < count; i++)
        any |= values[i] > 0;
    return any;
}

/* Takes `rows` rows off the front of a scratch area. */
INLINE double *take_rows(double **scratch, int rows)
{
    double *taken = *scratch;
    *scratch += rows * row_size();
    return taken;
}

/* Like take_rows, but shifts the rows so that cell `lead` is aligned. PITCH has room for the
 * shift. */
INLINE double *take_patch(double **scratch, int rows, int lead)
{
    return take_rows(scratch, rows) + (-lead & (LANES - 1));
}

/* The largest speed over spacing, or infinity for a state that is not finite and physical. */
INLINE double cell_rate(const double *p, const double *inverse_spacing, const double *u)
{
    double rate = 0, poison = 0; /* poison turns NaN with the first value that is not finite */
    FOR_AXES (axis) {
        const double along = LAW.speed(p, axis, u) * inverse_spacing[axis];
        rate = greater(along, rate);
        poison += along - along;
    }
    FOR_VARIABLES (k)
        poison += u[k] - u[k];
    double least = 1;
    if (LAW.positives) {
        double q[MAX_POSITIVES];
        LAW.positives(p, u, q);
        FOR_UNROLLED (n, SHAPE.positives) {
            least = lesser(q[n], least);
            poison += q[n] - q[n];
        }
    }
    return least > poison ? rate : INFINITY;
}

/* Returns whether a point is physical, and no faster than the positivity guard allows. */
INLINE bool is_trusted(const step_plan *plan, const double *u)
{
    return cell_rate(plan->law->parameters, plan->inverse_spacing, u) <= plan->rate_cap;
}

/* Whether u + change is trusted with room to spare, so that no depth or density is left barely
 * above zero with an enormous velocity. */
INLINE bool is_safe_change(const step_plan *plan, const double *u, const double *change)
{
    const double margin = 1.25;
    cell_vector beyond;
    copy_point(u, beyond);
    FOR_VARIABLES (k)
        beyond[k] += margin * change[k];
    return is_trusted(plan, beyond);
}

#endif
