#include "case/state_evaluator.h"

#include "analysis/sampling.h"
#include "case/state_newton.h"
#include "law/sizes.h"

#include <stdlib.h>
#include <string.h>

struct state_evaluator {
    const state_formulas *state;
    tree tree;
    state_trees trees;
    program program;
    state_newton newton;
    double time;
    bool gives_primitives; /* to a snapshot, in place of the variables */
    table_stray *stray;    /* of a snapshot, which all its evaluators share */
    law_constants instant; /* if any variable is at equilibrium */
    double relaxing[MAX_VARIABLES * PITCH];
};

/* Sets up a relaxation that changes only the variables at `equilibrium`. A term that moves some of
 * them gets a time of 0, and moves no others. Any other term gets an endless time. */
static void aim_at_equilibrium(const state_formulas *f, law_constants *instant)
{
    const law_shape *shape = &f->problem->law.shape;
    *instant = instant_constants(&f->problem->law);
    for (int k = 0; k < shape->unknowns; k++) {
        bool moves_any = false;
        for (int j = 0; j < shape->variables; j++)
            moves_any |= is_among(f->at_equilibrium, j) && instant->directions[k][j] != 0;
        for (int j = 0; j < shape->variables && moves_any; j++)
            instant->directions[k][j] *= is_among(f->at_equilibrium, j);
        instant->times[k] = moves_any ? 0 : 1e100;
    }
}

static rfv_status set_up(state_evaluator *e, rfv_error *error)
{
    aim_at_equilibrium(e->state, &e->instant);
    TRY(open_tree(&e->tree, error));
    TRY(build_state(e->state, &e->tree, AS_NUMBERS, &e->trees, error));
    TRY(open_state_newton(&e->newton, e->state, &e->tree, &e->trees, error));
    return open_program(&e->program, &e->tree, e->trees.values, MAX_VARIABLES, error);
}

rfv_status open_evaluator(const state_formulas *f, state_evaluator **opened, rfv_error *error)
{
    *opened = calloc(1, sizeof **opened);
    if (!*opened)
        return OUT_OF_MEMORY(error);
    (*opened)->state = f;
    const rfv_status status = set_up(*opened, error);
    if (status != RFV_OK) {
        close_evaluator(*opened);
        *opened = NULL;
    }
    return status;
}

void close_evaluator(state_evaluator *e)
{
    if (!e)
        return;
    close_program(&e->program);
    close_program(&e->newton.program);
    close_tree(&e->tree);
    free(e);
}

/* Relaxes a copy of the row, whose variables at equilibrium start from `seed`. e->relaxing already
 * has the coordinates. */
static void relax_from(state_evaluator *e, double seed, int count, const double *row)
{
    const problem *p = e->state->problem;
    for (ptrdiff_t k = 0; k < p->law.shape.stored; k++)
        for (int i = 0; i < count; i++)
            e->relaxing[k * PITCH + i] =
                is_among(e->state->at_equilibrium, (int)k) ? seed : row[k * PITCH + i];
    p->kernels->relax(&e->instant, 1, e->relaxing, count);
}

/* The case's sizes come from the initial state, which is not known yet. So this measures them at
 * the two ends of the row. */
static void measure_row(state_evaluator *e, int count, const double *row)
{
    const balance_law *law = &e->state->problem->law;
    double ends[2][MAX_VARIABLES] = {{0}};
    for (ptrdiff_t k = 0; k < law->shape.columns; k++)
        for (ptrdiff_t end = 0; end < 2 && !is_among(e->state->at_equilibrium, (int)k); end++)
            ends[end][k] =
                (k < law->shape.stored ? row : e->relaxing)[k * PITCH + end * (count - 1)];
    e->instant.sizes = measure_sizes(law, &e->instant, ends, 2, INFINITY);
}

static void set_equilibrium(state_evaluator *e, int count, double *row)
{
    const problem *p = e->state->problem;
    bool stays_at_zero = false;
    if (!p->law.properties.has_closed_form || p->law.shape.unknowns > 1)
        measure_row(e, count, row);
    relax_from(e, 0, count, row);
    for (ptrdiff_t k = 0; k < p->variables; k++)
        for (ptrdiff_t at = k * PITCH;
             at < k * PITCH + count && is_among(e->state->at_equilibrium, (int)k); at++) {
            row[at] = e->relaxing[at];
            stays_at_zero |= row[at] == 0;
        }
    if (!stays_at_zero || p->law.properties.has_closed_form)
        return;
    /* 0 may be an unstable equilibrium, as for a population. Starting from a trace finds the stable
     * one. */
    const double trace = 1e-100;
    relax_from(e, trace, count, row);
    for (ptrdiff_t k = 0; k < p->variables; k++)
        for (ptrdiff_t at = k * PITCH;
             at < k * PITCH + count && is_among(e->state->at_equilibrium, (int)k); at++)
            if (row[at] == 0 && e->relaxing[at] > sqrt(trace))
                row[at] = e->relaxing[at];
}

bool uses_time(const state_evaluator *e)
{
    bool found = e->state->at_equilibrium && problem_uses_time(e->state->problem);
    for (int k = 0; k < MAX_VARIABLES; k++)
        found |= depends_on(&e->tree, e->trees.values[k], SYMBOL_BIT(SYMBOL_T)) ||
                 depends_on(&e->tree, e->trees.formulas[k], SYMBOL_BIT(SYMBOL_T)) ||
                 depends_on(&e->tree, e->trees.targets[k], SYMBOL_BIT(SYMBOL_T));
    return found;
}

const tree *tree_of(const state_evaluator *e)
{
    return &e->tree;
}

table_stray take_stray(state_evaluator *e)
{
    const table_stray found = e->program.stray;
    e->program.stray = (table_stray){0};
    return found;
}

/* Most batches are a few points, for which an inlined memcpy is far slower. */
static void copy_line(double *to, const double *from, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = from[i];
}

/* The program already has the coordinates. */
static void evaluate_batch(state_evaluator *e, int count, double *row)
{
    const state_formulas *f = e->state;
    const int stored = f->problem->law.shape.stored;
    for (ptrdiff_t k = 0; k < MAX_VARIABLES; k++)
        if (k < stored ? !f->entries[k] : f->arrays[k] || *f->file_columns[k].chars)
            copy_line(e->program.symbols[k], row + k * PITCH, count);
    for (int lane = 0; lane < count && e->newton.columns; lane++)
        solve_lane(&e->newton, e->program.symbols, lane);
    run_program(&e->program, count);
    for (ptrdiff_t k = 0; k < stored; k++)
        if (f->entries[k])
            copy_line(row + k * PITCH, values_of(&e->program, e->trees.values[k]), count);
}

void evaluate_state(state_evaluator *e, int axis, const double *along, int count, double across,
                    double t, double *row)
{
    const problem *p = e->state->problem;
    for (int first = 0; first < count; first += PROGRAM_WIDTH) {
        const int size = count - first < PROGRAM_WIDTH ? count - first : PROGRAM_WIDTH;
        for (int i = 0; i < size; i++) {
            e->program.symbols[SYMBOL_X + axis][i] = along[first + i];
            e->program.symbols[SYMBOL_Y - axis][i] = across;
            e->program.symbols[SYMBOL_T][i] = t;
            e->program.may_stray[i] =
                e->program.strays.first && !is_in_domain(&p->grid, e->program.symbols[SYMBOL_X][i],
                                                         e->program.symbols[SYMBOL_Y][i]);
        }
        evaluate_batch(e, size, row + first);
    }
    if (!(e->state->at_equilibrium & ~e->newton.columns))
        return;
    for (int i = 0; i < count && p->law.shape.columns > p->law.shape.stored; i++)
        place_point(p, (double[]){axis ? across : along[i], axis ? along[i] : across, t},
                    e->relaxing + i, PITCH);
    set_equilibrium(e, count, row);
}

typedef struct {
    const state_formulas *state;
    double time;
    int planes;
    table_stray *stray;
    const double *primitive_sizes; /* if not NULL, it gives the primitives */
} snapshot;

static void turn_to_primitives(const state_evaluator *e, const double *x, int count, double y,
                               double *row)
{
    const problem *p = e->state->problem;
    const index_set dry = p->law.properties.dry;
    for (int i = 0; i < count; i++) {
        double u[MAX_VARIABLES] = {0}, primitives[MAX_VARIABLES];
        gather_cell(row + i, PITCH, p->law.shape.stored, u);
        place_point(p, (double[]){x[i], y, e->time}, u, 1);
        p->law.functions.primitives(p->law.constants.parameters, u, primitives);
        const bool is_wet = !dry || u[p->law.properties.depth] > 0;
        for (ptrdiff_t k = 0; k < p->variables + (dry != 0); k++)
            row[k * PITCH + i] = !is_wet ? 0 : k < p->variables ? primitives[k] : 1;
    }
}

static void evaluate_snapshot(void *context, const double *x, int count, double y, double *row)
{
    state_evaluator *e = context;
    for (ptrdiff_t k = 0; k < e->state->problem->law.shape.stored; k++)
        if (!e->state->entries[k])
            memset(row + k * PITCH, 0, (size_t)count * sizeof *row);
    evaluate_state(e, 0, x, count, y, e->time, row);
    if (e->gives_primitives)
        turn_to_primitives(e, x, count, y, row);
    keep_stray(e->stray, take_stray(e));
}

static double level_of_snapshot(const void *context)
{
    return level_of_comparisons(&((const state_evaluator *)context)->program);
}

static bool open_snapshot(const void *context, point_function *opened)
{
    const snapshot *s = context;
    state_evaluator *e = NULL;
    if (open_evaluator(s->state, &e, NULL) != RFV_OK)
        return false;
    e->time = s->time;
    e->stray = s->stray;
    e->gives_primitives = s->primitive_sizes != NULL;
    *opened = (point_function){.variables = s->planes,
                               .evaluate = evaluate_snapshot,
                               .level = level_of_snapshot,
                               .context = e,
                               .is_tabulated = e->program.strays.first != NULL};
    return true;
}

static void close_snapshot(point_function *opened)
{
    close_evaluator(opened->context);
}

static rfv_status sample_snapshot(snapshot at, const grid *g, bool point_values, double *state,
                                  rfv_error *error)
{
    const state_formulas *f = at.state;
    table_stray stray = {0};
    at.stray = &stray;
    const function_source source = {.open = open_snapshot,
                                    .close = close_snapshot,
                                    .context = &at,
                                    .variables = at.planes,
                                    .term_sizes = at.primitive_sizes,
                                    .threads = f->problem->threads};
    int blamed = 0;
    const rfv_status status = sample_function(&source, g, point_values, state, &blamed, error);
    TRY(case_blame(f->source, NULL, refuse_stray(stray, error), error));
    if (status == RFV_BAD_INPUT && is_among(f->at_equilibrium, blamed))
        locate_failure(
            error, "relaxing from 0 finds no equilibrium, or the other variables are unphysical");
    if (status == RFV_BAD_INPUT && is_among(f->determined, blamed))
        locate_failure(error, "the definitions that are given determine no value of %s",
                       f->problem->law.column_names[blamed]);
    return case_blame(f->source, f->entries[blamed], status, error);
}

rfv_status sample_state(const state_formulas *f, const grid *g, double time, bool point_values,
                        int planes, double *state, rfv_error *error)
{
    return sample_snapshot((snapshot){f, time, planes, NULL, NULL}, g, point_values, state, error);
}

rfv_status sample_primitives(const state_formulas *f, const grid *g, double time,
                             const double *sizes, double *means, rfv_error *error)
{
    const int planes = f->problem->variables + (f->problem->law.properties.dry != 0);
    return sample_snapshot((snapshot){f, time, planes, NULL, sizes}, g, false, means, error);
}
