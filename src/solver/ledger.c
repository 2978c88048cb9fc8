#include "solver/ledger.h"

#include "base/float_mode.h"
#include "base/text.h"

#include <stdlib.h>

/* Totals are summed in this many parts, whatever the number of threads. */
enum { PARTS = 256, MIN_PARALLEL_CELLS = 1 << 15 };

static bool takes_relaxed_variables(const problem *p, int variable)
{
    return p->form == FORM_MURTHY && p->model->variables[variable].role == RFV_COUPLED;
}

/* The invariant that belongs to `variable`, for values that lie `stride` apart. */
static double invariant_of(const problem *p, int variable, const double *cell, ptrdiff_t stride)
{
    if (!takes_relaxed_variables(p, variable))
        return cell[variable * stride];
    double relaxed = 0;
    for (int k = 0; k < p->variables; k++)
        if (p->model->variables[k].role == RFV_RELAXED)
            relaxed += cell[k * stride];
    return cell[variable * stride] + p->physics.coupling * relaxed;
}

rfv_status ledger_init(ledger *l, const problem *p, rfv_error *error)
{
    *l = (ledger){.problem = p};
    const rfv_variable *variables = p->model->variables;
    for (int variable = 0; variable < p->variables; variable++) {
        if (variables[variable].role == RFV_RELAXED)
            continue;
        text name = {0};
        text_print(&name, "%s", variables[variable].name);
        for (int k = 0; k < p->variables && takes_relaxed_variables(p, variable); k++)
            if (variables[k].role == RFV_RELAXED)
                text_print(&name, "+tau*%s", variables[k].name);
        account *a = &l->accounts[l->count++];
        *a = (account){.variable = variable, .name = text_take(&name)};
        if (!a->name)
            return OUT_OF_MEMORY(error);
    }
    return RFV_OK;
}

void ledger_free(ledger *l)
{
    for (int index = 0; index < l->count; index++)
        free(l->accounts[index].name);
    *l = (ledger){0};
}

static double cell_volume(const grid *g)
{
    return grid_spacing(g, 0) * grid_spacing(g, 1);
}

static rfv_invariant integrate(const problem *p, int variable, const double *state)
{
    const ptrdiff_t size = (ptrdiff_t)grid_size(&p->grid);
    precise_sum totals[PARTS];
    double magnitudes[PARTS];
#pragma omp parallel num_threads(size >= MIN_PARALLEL_CELLS ? p->threads : 1)
    {
        USE_OWN_FLOAT_MODE;
#pragma omp for nowait
        for (ptrdiff_t part = 0; part < PARTS; part++) {
            precise_sum total = {0};
            double magnitude = 0;
            for (ptrdiff_t cell = size * part / PARTS; cell < size * (part + 1) / PARTS; cell++) {
                const double value = invariant_of(p, variable, state + cell, size);
                sum_add(&total, value);
                magnitude += fabs(value);
            }
            totals[part] = total;
            magnitudes[part] = magnitude;
        }
    }
    precise_sum total = {0};
    double magnitude = 0;
    for (int part = 0; part < PARTS; part++) {
        sum_add(&total, totals[part].high);
        total.low += totals[part].low;
        magnitude += magnitudes[part];
    }
    const double volume = cell_volume(&p->grid);
    return (rfv_invariant){.total = sum_value(total) * volume, .magnitude = magnitude * volume};
}

void ledger_open(ledger *l, const double *state)
{
    for (account *a = l->accounts; a < l->accounts + l->count; a++) {
        const rfv_invariant start = integrate(l->problem, a->variable, state);
        a->initial_total = start.total;
        a->initial_magnitude = start.magnitude;
        a->inflow = (precise_sum){0};
    }
}

void ledger_book(ledger *l, const double *inflow)
{
    for (account *a = l->accounts; a < l->accounts + l->count; a++)
        sum_add(&a->inflow, invariant_of(l->problem, a->variable, inflow, 1));
}

rfv_invariant ledger_read(const ledger *l, int index, const double *state)
{
    const account *a = &l->accounts[index];
    rfv_invariant line = integrate(l->problem, a->variable, state);
    line.name = a->name;
    line.inflow = sum_value(a->inflow) * cell_volume(&l->problem->grid);
    line.drift = (line.total - a->initial_total) - line.inflow;
    line.magnitude = fmax(line.magnitude, a->initial_magnitude);
    return line;
}

double ledger_relative_drift(const rfv_invariant *line)
{
    return line->drift == 0 ? 0 : fabs(line->drift) / line->magnitude;
}
