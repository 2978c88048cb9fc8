#include "case/field_formulas.h"

#include "analysis/sampling.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

struct field_evaluator {
    const field_formulas *fields;
    symbol_table symbols; /* the variables come first */
    int x, y, t;
    formula formulas[RFV_MAX_VARIABLES];
    double time;
    double relaxing[RFV_MAX_VARIABLES * PITCH];
};

static void list_symbols(field_evaluator *e)
{
    const problem *p = e->fields->problem;
    for (int k = 0; k < p->variables; k++)
        add_symbol(&e->symbols, p->model->variables[k].name, 0, false);
    e->x = add_symbol(&e->symbols, "x", 0, false);
    /* A symbol that this state lacks gets a slot past the table's end. */
    e->y = p->grid.dimensions == 2 ? add_symbol(&e->symbols, "y", 0, false) : MAX_SYMBOLS - 1;
    e->t = e->fields->has_time ? add_symbol(&e->symbols, "t", 0, false) : MAX_SYMBOLS - 1;
    add_symbol(&e->symbols, "tau", p->physics.tau, true);
    for (int n = 0; n < model_parameter_count(p->model); n++)
        add_symbol(&e->symbols, p->model->parameters[n].name, p->physics.parameters[n], true);
}

rfv_status open_evaluator(const field_formulas *f, field_evaluator **opened, rfv_error *error)
{
    field_evaluator *e = calloc(1, sizeof *e);
    *opened = NULL;
    if (!e)
        return OUT_OF_MEMORY(error);
    e->fields = f;
    list_symbols(e);
    for (int k = 0; k < f->problem->variables; k++) {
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

void close_evaluator(field_evaluator *e)
{
    for (int k = 0; e && k < RFV_MAX_VARIABLES; k++)
        formula_free(&e->formulas[k]);
    free(e);
}

/* The first variable that formula k uses and that has no value yet, or -1. */
static int missing_variable(const field_evaluator *e, int k, const bool *known)
{
    for (int j = 0; j < e->fields->problem->variables; j++)
        if (e->formulas[k].uses[j] && !known[j])
            return j;
    return -1;
}

static rfv_status order_formulas(field_formulas *f, const field_evaluator *e, rfv_error *error)
{
    const int variables = f->problem->variables;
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
                         f->problem->model->variables[missing].name,
                         f->at_equilibrium[missing]
                             ? "is at equilibrium and so is found last"
                             : "has no value yet: the formulas go in a circle");
        return case_blame(f->source, f->entries[k], RFV_BAD_INPUT, error);
    }
    return RFV_OK;
}

rfv_status check_field_formulas(field_formulas *f, rfv_error *error)
{
    for (int k = 0; k < f->problem->variables; k++) {
        const rfv_variable *variable = &f->problem->model->variables[k];
        f->at_equilibrium[k] =
            f->entries[k] && equal_ignoring_case(f->entries[k]->value, "equilibrium");
        if (f->at_equilibrium[k] && variable->role != RFV_RELAXED)
            return case_blame(f->source, f->entries[k],
                              REFUSE(error, "%s is not a relaxed variable, so it needs a formula",
                                     variable->name),
                              error);
    }
    field_evaluator *e = NULL;
    TRY(open_evaluator(f, &e, error));
    const rfv_status status = order_formulas(f, e, error);
    close_evaluator(e);
    return status;
}

static void set_equilibrium(field_evaluator *e, int count, double *row)
{
    const problem *p = e->fields->problem;
    const size_t bytes = (size_t)count * sizeof *row;
    for (ptrdiff_t k = 0; k < p->variables; k++) {
        if (e->fields->at_equilibrium[k])
            memset(e->relaxing + k * PITCH, 0, bytes);
        else
            memcpy(e->relaxing + k * PITCH, row + k * PITCH, bytes);
    }
    p->kernels->equilibrate(p->physics.parameters, e->relaxing, count);
    for (ptrdiff_t k = 0; k < p->variables; k++)
        if (e->fields->at_equilibrium[k])
            memcpy(row + k * PITCH, e->relaxing + k * PITCH, bytes);
}

bool uses_time(const field_evaluator *e)
{
    for (int k = 0; k < e->fields->problem->variables; k++)
        if (e->formulas[k].uses[e->t])
            return true;
    return false;
}

void evaluate_fields(field_evaluator *e, int axis, const double *along, int count, double across,
                     double t, double *row)
{
    const field_formulas *f = e->fields;
    double *values = e->symbols.values;
    values[axis == 0 ? e->y : e->x] = across;
    values[e->t] = t;
    for (int i = 0; i < count; i++) {
        gather_cell(row + i, PITCH, f->problem->variables, values);
        values[axis == 0 ? e->x : e->y] = along[i];
        for (int n = 0; n < f->count; n++) {
            const int k = f->order[n];
            row[k * PITCH + i] = values[k] = formula_value(&e->formulas[k]);
        }
    }
    if (memchr(f->at_equilibrium, true, sizeof f->at_equilibrium))
        set_equilibrium(e, count, row);
}

typedef struct {
    const field_formulas *fields;
    double time;
} snapshot;

static void evaluate_snapshot(void *context, const double *x, int count, double y, double *row)
{
    field_evaluator *e = context;
    evaluate_fields(e, 0, x, count, y, e->time, row);
}

static bool open_snapshot(const void *context, point_function *opened)
{
    const snapshot *s = context;
    field_evaluator *e = NULL;
    if (open_evaluator(s->fields, &e, NULL) != RFV_OK)
        return false;
    e->time = s->time;
    *opened = (point_function){
        .variables = s->fields->problem->variables, .evaluate = evaluate_snapshot, .context = e};
    return true;
}

static void close_snapshot(point_function *opened)
{
    close_evaluator(opened->context);
}

rfv_status sample_fields(const field_formulas *f, const grid *g, double time, bool point_values,
                         double *state, rfv_error *error)
{
    const snapshot at = {f, time};
    const function_source source = {.open = open_snapshot,
                                    .close = close_snapshot,
                                    .context = &at,
                                    .variables = f->problem->variables,
                                    .threads = f->problem->threads};
    int blamed = 0;
    const rfv_status status = sample_function(&source, g, point_values, state, &blamed, error);
    if (status == RFV_BAD_INPUT && f->at_equilibrium[blamed])
        locate_failure(
            error,
            "the Newton iteration finds no equilibrium, or the other variables are unphysical");
    return case_blame(f->source, f->entries[blamed], status, error);
}
