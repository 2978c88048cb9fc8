/* Implicit stages along a row of cells, by a closed form where the model has one and by Newton's
 * method otherwise. */
#ifndef KERNELS_SOURCE_IMPLICIT_H
#define KERNELS_SOURCE_IMPLICIT_H

#include "kernels/source/closed_form.h"
#include "kernels/source/newton_retry.h"
#include "kernels/source/switches.h"

/* Whether a cell can fall back to backward Euler. If so, each stage must set `earlier`. */
INLINE bool can_fall_back(void)
{
    return !KNOWN.has_closed_form;
}

/* An equation with guessed slopes always comes with notes, so this needs no test for NULL. */
INLINE double *marks_of(const fallback_notes *notes)
{
    return notes->marks;
}

/* Runs an implicit stage along a row. For each cell i,
 *     pose(row, i, &equation)    states the equation and aims the source, and
 *     use(row, i, u, s)          takes its solution u, and all its amounts: the earlier ones too.
 * `row` points to a local struct with a member `law`, and `notes` to fallback_notes or is NULL. */
#define SOLVE_ROW(plan, row, count, pose, use, notes)                                              \
    if (KNOWN.has_closed_form) {                                                                   \
        FOR_LANES (i, count) {                                                                     \
            implicit_equation equation;                                                            \
            cell_vector solved;                                                                    \
            amounts s;                                                                             \
            pose(row, i, &equation);                                                               \
            freeze_signs(&(row)->law, &equation);                                                  \
            const double fell_back = solve_closed_form(&(row)->law, &equation, s);                 \
            if (is_affine() && equation.has_slopes)                                                \
                marks_of(notes)[i] = fell_back;                                                    \
            move_along_source(&(row)->law, equation.base, s, solved);                              \
            FOR_UNKNOWNS (k)                                                                       \
                s[k] += equation.earlier[k];                                                       \
            use(row, i, solved, s);                                                                \
        }                                                                                          \
    } else {                                                                                       \
        newton_batch batch;                                                                        \
        implicit_equation sample;                                                                  \
        pose(row, 0, &sample);                                                                     \
        const shared_terms posed = shared_terms_of(&sample);                                       \
        for (ptrdiff_t first = 0; first < (count); first += BATCH) {                               \
            const int size = (count)-first < BATCH ? (int)((count)-first) : BATCH;                 \
            FOR_LANES (i, size) {                                                                  \
                implicit_equation equation;                                                        \
                pose(row, first + i, &equation);                                                   \
                freeze_signs(&(row)->law, &equation);                                              \
                store_equation(&(row)->law, &batch, i, &equation);                                 \
            }                                                                                      \
            if (!solve_batch(plan, &batch, size, &posed) || checks_turns(plan))                    \
                retry_cells(plan, &batch, first, size, &posed, notes);                             \
            FOR_LANES (i, size) {                                                                  \
                cell_vector solved;                                                                \
                amounts s;                                                                         \
                load_solution(&(row)->law, &batch, i, s, solved);                                  \
                use(row, first + i, solved, s);                                                    \
            }                                                                                      \
        }                                                                                          \
    }

typedef struct {
    physics law;
    double dt, delay;
    double *cells;
    const double *places;
} relaxing_row;

INLINE void pose_relaxation(relaxing_row *row, ptrdiff_t i, implicit_equation *equation)
{
    load_cell_at(row->cells + i, row->places + i, row->delay, equation->base);
    pose_aimed_at_base(&row->law, row->dt, equation);
}

INLINE void use_relaxation(const relaxing_row *row, ptrdiff_t i, const double *u, const double *s)
{
    store_cell(row->cells + i, u);
}

/* A backward Euler step of the stiff source alone, in place. The row `places` has the cells' fields
 * and coordinates, at `delay` before the end of the step. */
KERNEL void relax_row(const step_plan *plan, double *cells, const double *places, double delay,
                      int count)
{
    relaxing_row row;
    take_physics(plan, &row.law);
    row.dt = plan->dt;
    row.delay = delay;
    row.cells = cells;
    row.places = places;
    SOLVE_ROW(plan, &row, count, pose_relaxation, use_relaxation, NULL)
}

static void relax_points(const law_constants *law, double dt, double *row, int count)
{
    relax_row(&(step_plan){.law = law, .dt = dt, .is_first = true}, row, row, 0, count);
}

#endif
