#include "case/state_formulas.h"

#include "analysis/sampling.h"
#include "base/text.h"
#include "law/invariants.h"

#include <stdlib.h>
#include <string.h>

struct state_evaluator {
    const state_formulas *state;
    symbol_table symbols; /* the stored columns come first */
    int x, y, t;
    formula formulas[RFV_MAX_VARIABLES];
    double time;
    law_constants instant; /* if any variable is at equilibrium */
    double relaxing[RFV_MAX_VARIABLES * PITCH];
};

static void list_symbols(state_evaluator *e)
{
    const problem *p = e->state->problem;
    for (int k = 0; k < p->law.shape.stored; k++)
        add_symbol(&e->symbols, column_name(p->model, k), 0, false);
    e->x = add_symbol(&e->symbols, "x", 0, false);
    /* A symbol that this state lacks gets a slot past the table's end. */
    e->y = p->grid.dimensions == 2 ? add_symbol(&e->symbols, "y", 0, false) : MAX_SYMBOLS - 1;
    e->t = e->state->has_time ? add_symbol(&e->symbols, "t", 0, false) : MAX_SYMBOLS - 1;
    if (model_has_tau(p->model) && model_parameter_named(p->model, "tau") < 0)
        add_symbol(&e->symbols, "tau", p->law.tau, true);
    for (int n = 0; n < model_parameter_count(p->model); n++)
        add_symbol(&e->symbols, p->model->parameters[n].name, p->law.constants.parameters[n], true);
}

/* A term that moves variables at equilibrium moves those alone, so that the others keep the values
 * that they were given. */
static void aim_at_equilibrium(const state_formulas *f, law_constants *instant)
{
    const law_shape *shape = &f->problem->law.shape;
    *instant = instant_constants(&f->problem->law);
    for (int k = 0; k < shape->unknowns; k++) {
        bool moves_any = false;
        for (int j = 0; j < shape->variables; j++)
            moves_any |= f->at_equilibrium[j] && instant->directions[k][j] != 0;
        for (int j = 0; j < shape->variables && moves_any; j++)
            instant->directions[k][j] *= f->at_equilibrium[j];
    }
}

rfv_status open_evaluator(const state_formulas *f, state_evaluator **opened, rfv_error *error)
{
    state_evaluator *e = calloc(1, sizeof *e);
    *opened = NULL;
    if (!e)
        return OUT_OF_MEMORY(error);
    e->state = f;
    list_symbols(e);
    aim_at_equilibrium(f, &e->instant);
    for (int k = 0; k < f->problem->law.shape.stored; k++) {
        if (!f->entries[k] || f->at_equilibrium[k])
            continue;
        const rfv_status status =
            formula_compile(f->entries[k]->value, &e->symbols, &e->formulas[k], error);
        if (status != RFV_OK) {
            close_evaluator(e);
            case_blame(f->source, f->entries[k], status, error);
            return status;
        }
    }
    *opened = e;
    return RFV_OK;
}

void close_evaluator(state_evaluator *e)
{
    for (int k = 0; e && k < RFV_MAX_VARIABLES; k++)
        formula_free(&e->formulas[k]);
    free(e);
}

/* The first variable that formula k uses and that has no value yet, or -1. */
static int missing_variable(const state_evaluator *e, int k, const bool *known)
{
    for (int j = 0; j < e->state->problem->law.shape.stored; j++)
        if (e->formulas[k].uses[j] && !known[j])
            return j;
    return -1;
}

static rfv_status order_formulas(state_formulas *f, const state_evaluator *e, rfv_error *error)
{
    const int variables = f->problem->law.shape.stored;
    bool known[RFV_MAX_VARIABLES] = {false};
    for (int k = 0; k < variables; k++)
        known[k] = !f->entries[k];
    f->count = 0;
    for (int round = 0; round < variables; round++)
        for (int k = 0; k < variables; k++)
            if (!known[k] && !f->at_equilibrium[k] && missing_variable(e, k, known) < 0) {
                known[k] = true;
                f->order[f->count++] = k;
            }
    for (int k = 0; k < variables; k++) {
        const int missing = known[k] ? -1 : missing_variable(e, k, known);
        if (missing < 0)
            continue;
        describe_failure(error, RFV_BAD_INPUT, "the formula uses %s, which %s",
                         column_name(f->problem->model, missing),
                         f->at_equilibrium[missing]
                             ? "is at equilibrium and so is found last"
                             : "has no value yet: the formulas go in a circle");
        return case_blame(f->source, f->entries[k], RFV_BAD_INPUT, error);
    }
    return RFV_OK;
}

static rfv_status find_equilibria(state_formulas *f, rfv_error *error)
{
    const problem *p = f->problem;
    unsigned chosen = 0;
    for (int k = 0; k < p->variables; k++) {
        f->at_equilibrium[k] =
            f->entries[k] && equal_ignoring_case(f->entries[k]->value, "equilibrium");
        if (!f->at_equilibrium[k])
            continue;
        chosen |= 1U << k;
        const rfv_status status =
            term_moving(p->model, k).name
                ? check_determined(&p->law, chosen, error)
                : REFUSE(error, "%s is not a relaxed variable, so it needs a formula",
                         column_name(p->model, k));
        TRY(case_blame(f->source, f->entries[k], status, error));
    }
    return RFV_OK;
}

/* Follows what each formula needs, in their order. */
static rfv_status trace_fields(state_formulas *f, const state_evaluator *e, rfv_error *error)
{
    const problem *p = f->problem;
    bool needs_stored[RFV_MAX_VARIABLES] = {false};
    for (int k = 0; k < p->law.shape.stored; k++)
        needs_stored[k] =
            k >= p->variables ? !f->entries[k] : f->at_equilibrium[k] && f->has_stored_field;
    for (const int *k = f->order; k < f->order + f->count; k++)
        for (int j = 0; j < p->law.shape.stored; j++) {
            if (e->formulas[*k].uses[j] && *k >= p->variables && j < p->variables)
                return case_blame(f->source, f->entries[*k],
                                  REFUSE(error,
                                         "a field never changes, so it cannot use the variable %s",
                                         column_name(p->model, j)),
                                  error);
            needs_stored[*k] |= e->formulas[*k].uses[j] && needs_stored[j];
        }
    f->needing_stored_field = -1;
    for (int k = 0; k < p->variables; k++)
        f->needing_stored_field = needs_stored[k] ? k : f->needing_stored_field;
    return RFV_OK;
}

rfv_status check_state_formulas(state_formulas *f, rfv_error *error)
{
    TRY(find_equilibria(f, error));
    state_evaluator *e = NULL;
    TRY(open_evaluator(f, &e, error));
    rfv_status status = order_formulas(f, e, error);
    if (status == RFV_OK)
        status = trace_fields(f, e, error);
    close_evaluator(e);
    return status;
}

/* Relaxes a copy of the row, whose variables at equilibrium start from `seed`. e->relaxing already
 * has the coordinates. */
static void relax_from(state_evaluator *e, double seed, int count, const double *row)
{
    const problem *p = e->state->problem;
    for (ptrdiff_t k = 0; k < p->law.shape.stored; k++)
        for (int i = 0; i < count; i++)
            e->relaxing[k * PITCH + i] = e->state->at_equilibrium[k] ? seed : row[k * PITCH + i];
    p->kernels->relax(&e->instant, 1, e->relaxing, count);
}

static void set_equilibrium(state_evaluator *e, int count, double *row)
{
    const problem *p = e->state->problem;
    bool stays_at_zero = false;
    relax_from(e, 0, count, row);
    for (ptrdiff_t k = 0; k < p->variables; k++)
        for (ptrdiff_t at = k * PITCH; at < k * PITCH + count && e->state->at_equilibrium[k];
             at++) {
            row[at] = e->relaxing[at];
            stays_at_zero |= row[at] == 0;
        }
    if (!stays_at_zero || p->law.shape.has_closed_form)
        return;
    /* 0 may be an equilibrium that repels, as it is for a population. A trace then leaves it. */
    const double trace = 1e-100;
    relax_from(e, trace, count, row);
    for (ptrdiff_t k = 0; k < p->variables; k++)
        for (ptrdiff_t at = k * PITCH; at < k * PITCH + count && e->state->at_equilibrium[k]; at++)
            if (row[at] == 0 && e->relaxing[at] > sqrt(trace))
                row[at] = e->relaxing[at];
}

bool uses_time(const state_evaluator *e)
{
    for (int k = 0; k < e->state->problem->law.shape.stored; k++)
        if (e->formulas[k].uses[e->t])
            return true;
    return false;
}

void evaluate_state(state_evaluator *e, int axis, const double *along, int count, double across,
                    double t, double *row)
{
    const state_formulas *f = e->state;
    double *values = e->symbols.values;
    values[axis == 0 ? e->y : e->x] = across;
    values[e->t] = t;
    for (int i = 0; i < count; i++) {
        gather_cell(row + i, PITCH, f->problem->law.shape.stored, values);
        values[axis == 0 ? e->x : e->y] = along[i];
        if (f->problem->law.shape.columns > f->problem->law.shape.stored)
            place_point(f->problem,
                        (double[]){axis ? across : along[i], axis ? along[i] : across, t},
                        e->relaxing + i, PITCH);
        for (int n = 0; n < f->count; n++) {
            const int k = f->order[n];
            row[k * PITCH + i] = values[k] = formula_value(&e->formulas[k]);
        }
    }
    if (memchr(f->at_equilibrium, true, sizeof f->at_equilibrium))
        set_equilibrium(e, count, row);
}

typedef struct {
    const state_formulas *state;
    double time;
    int planes;
} snapshot;

static void evaluate_snapshot(void *context, const double *x, int count, double y, double *row)
{
    state_evaluator *e = context;
    for (ptrdiff_t k = 0; k < e->state->problem->law.shape.stored; k++)
        if (!e->state->entries[k])
            memset(row + k * PITCH, 0, (size_t)count * sizeof *row);
    evaluate_state(e, 0, x, count, y, e->time, row);
}

static bool open_snapshot(const void *context, point_function *opened)
{
    const snapshot *s = context;
    state_evaluator *e = NULL;
    if (open_evaluator(s->state, &e, NULL) != RFV_OK)
        return false;
    e->time = s->time;
    *opened = (point_function){.variables = s->planes, .evaluate = evaluate_snapshot, .context = e};
    return true;
}

static void close_snapshot(point_function *opened)
{
    close_evaluator(opened->context);
}

rfv_status sample_state(const state_formulas *f, const grid *g, double time, bool point_values,
                        int planes, double *state, rfv_error *error)
{
    const snapshot at = {f, time, planes};
    const function_source source = {.open = open_snapshot,
                                    .close = close_snapshot,
                                    .context = &at,
                                    .variables = planes,
                                    .threads = f->problem->threads};
    int blamed = 0;
    const rfv_status status = sample_function(&source, g, point_values, state, &blamed, error);
    if (status == RFV_BAD_INPUT && f->at_equilibrium[blamed])
        locate_failure(
            error, "relaxing from 0 finds no equilibrium, or the other variables are unphysical");
    return case_blame(f->source, f->entries[blamed], status, error);
}
