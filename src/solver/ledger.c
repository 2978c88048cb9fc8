#include "solver/ledger.h"

#include "base/float_mode.h"

#include <stdlib.h>
#include <string.h>

/* Totals are summed in this many parts, whatever the number of threads. */
enum { PARTS = 256 };

/* The account's invariant in one cell, whose variables lie `stride` apart. */
static double invariant_of(const problem *p, const account *a, const double *cell, ptrdiff_t stride)
{
    double sum = 0;
    for (int k = 0, planes = first_plane(p, p->variables); k < planes; k++)
        if (a->weights[k] != 0)
            sum += a->weights[k] * cell[k * stride];
    return sum;
}

static double size_in_cell(const problem *p, const account *a, const double *cell, ptrdiff_t stride)
{
    double sum = 0;
    for (int k = 0, planes = first_plane(p, p->variables); k < planes; k++)
        sum += fabs(a->weights[k] * cell[k * stride]);
    return sum;
}

rfv_status ledger_init(ledger *l, const problem *p, thread_team *team, rfv_error *error)
{
    *l = (ledger){.problem = p, .team = team};
    const invariant_list *found = &p->invariants;
    for (int n = 0; n < found->count; n++) {
        account *a = &l->accounts[l->count++];
        const family_law *f = p->families;
        *a = f ? (account){.weights = weights_of(f, &f->invariants, n),
                           .name = strdup(f->invariants.names[n]),
                           .may_cancel = true}
               : (account){.weights = found->weights[n],
                           .name = name_invariant(&p->law, found, n),
                           .may_cancel = term_moving(&p->law, found->owners[n]) != NULL};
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

typedef struct {
    const problem *problem;
    const account *account;
    const double *state;
    precise_sum totals[PARTS];
    double magnitudes[PARTS];
} integral;

static void integrate_parts(void *context, task_share *own)
{
    USE_OWN_FLOAT_MODE;
    integral *sums = context;
    const problem *p = sums->problem;
    const account *a = sums->account;
    const ptrdiff_t size = (ptrdiff_t)grid_size(&p->grid);
    for (int part = next_task(own); part >= 0; part = next_task(own)) {
        precise_sum total = {0};
        double magnitude = 0;
        for (ptrdiff_t cell = size * part / PARTS; cell < size * (part + 1) / PARTS; cell++) {
            const double *u = sums->state + cell, value = invariant_of(p, a, u, size);
            sum_add(&total, value);
            magnitude += a->may_cancel ? size_in_cell(p, a, u, size) : fabs(value);
        }
        sums->totals[part] = total;
        sums->magnitudes[part] = magnitude;
    }
}

static rfv_invariant integrate(const ledger *l, const account *a, const double *state)
{
    const problem *p = l->problem;
    integral sums = {.problem = p, .account = a, .state = state};
    share_work(l->team, PARTS, integrate_parts, &sums);
    precise_sum total = {0};
    double magnitude = 0;
    for (int part = 0; part < PARTS; part++) {
        sum_add(&total, sums.totals[part].high);
        total.low += sums.totals[part].low;
        magnitude += sums.magnitudes[part];
    }
    const double volume = cell_volume(&p->grid);
    return (rfv_invariant){.total = sum_value(total) * volume, .magnitude = magnitude * volume};
}

void ledger_open(ledger *l, int first, const double *state)
{
    for (account *a = l->accounts + first; a < l->accounts + l->count; a++) {
        const rfv_invariant start = integrate(l, a, state);
        a->initial_total = start.total;
        a->initial_magnitude = start.magnitude;
        memset(a->booked, 0, sizeof a->booked);
    }
}

void ledger_book(ledger *l, const bookings step)
{
    for (account *a = l->accounts; a < l->accounts + l->count; a++)
        for (int kind = 0; kind < BOOKINGS; kind++)
            sum_add(&a->booked[kind], l->problem->families
                                          ? step[kind][a - l->accounts]
                                          : invariant_of(l->problem, a, step[kind], 1));
}

/* An invariant that is 0, as the momentum of a gas at rest is, is measured by the largest one. One
 * that is only the rounding error of a 0 is measured by its variables' sizes. */
static double scale_of_drift(const ledger *l, const account *own, double magnitude)
{
    const double rounding = 1e-11; /* what a long run can leave of a state at rest */
    const problem *p = l->problem;
    const double size = p->families ? 0
                                    : size_in_cell(p, own, p->law.constants.sizes.variables, 1) *
                                          cell_volume(&p->grid) * (double)grid_size(&p->grid);
    double largest = 0;
    if (magnitude > 0 && magnitude < rounding * size)
        return size;
    for (const account *a = l->accounts; a < l->accounts + l->count; a++)
        largest = fmax(largest, a->initial_magnitude);
    return magnitude > 0 ? magnitude : largest;
}

rfv_invariant ledger_read(const ledger *l, int index, const double *state)
{
    const account *a = &l->accounts[index];
    rfv_invariant line = integrate(l, a, state);
    line.name = a->name;
    line.inflow = sum_value(a->booked[BOOKED_INFLOW]) * cell_volume(&l->problem->grid);
    line.source = sum_value(a->booked[BOOKED_SOURCE]) * cell_volume(&l->problem->grid);
    line.drift = ((line.total - a->initial_total) - line.inflow) - line.source;
    line.magnitude = fmax(fmax(line.magnitude, a->initial_magnitude), fabs(line.source));
    line.relative_drift =
        line.drift == 0 ? 0 : fabs(line.drift) / scale_of_drift(l, a, line.magnitude);
    return line;
}
