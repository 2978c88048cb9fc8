#include "verify/checks/trials.h"

#include "verify/core/stages.h"

#include <string.h>

static const char *const schemes[TRIAL_SCHEMES] = {"hancock", "imex-rk2", "ucs2", "cs-ebt2"};

/* How far an error may exceed the separate implementation's. */
static const double twin_factor = 1.5;
/* An error is measured against a grid this many times as fine as a trial's first. */
enum { REFINEMENT = 32 };

static double solution_at_end(const void *context, double x)
{
    const trial_run *run = context;
    return run->trial->solution(x, rfv_solver_describe(run->solver)->time);
}

double solution_error(const trial_run *run)
{
    return mean_error(run->solver, field_of(run->solver, 0), solution_at_end, run, INFINITY) /
           run->trial->value;
}

double largest_change(const trial_run *run)
{
    const int variables = rfv_solver_describe(run->solver)->variables;
    return largest_gap(field_of(run->solver, 0), run->initial,
                       variables * (int)cell_count(run->solver)) /
           run->trial->value;
}

double mean_change(const trial_run *run)
{
    return l1_distance(run->solver, 0, run->initial) / run->trial->value;
}

static double from_finer(const trial_run *run, int variables)
{
    const size_t cells = cell_count(run->solver), fine = REFINEMENT * (size_t)run->trial->cells[0];
    rfv_solver *finer =
        run_case(run->h, run->trial->name, words(run->h, "%s|grid.nx=%zu", run->settings, fine));
    double sum = finer ? 0 : NAN;
    for (int k = 0; k < variables && finer; k++)
        for (size_t i = 0, ratio = fine / cells; i < cells; i++) {
            double gap = 0;
            for (size_t n = 0; n < ratio; n++)
                gap += field_of(finer, k)[i * ratio + n] - field_of(run->solver, k)[i];
            sum += fabs(gap) / (double)fine;
        }
    rfv_solver_destroy(finer);
    return sum / run->trial->value;
}

double first_from_finer(const trial_run *run)
{
    return from_finer(run, 1);
}

double all_from_finer(const trial_run *run)
{
    return from_finer(run, rfv_solver_describe(run->solver)->variables);
}

double all_from_twice(const trial_run *run)
{
    rfv_solver *finer =
        run_case(run->h, run->trial->name,
                 words(run->h, "%s|grid.nx=%zu", run->settings, 2 * cell_count(run->solver)));
    const double distance = finer ? l1_distance_from_finer(run->solver, finer) : NAN;
    rfv_solver_destroy(finer);
    return distance / run->trial->value;
}

typedef struct {
    sheet *rows;
    const char *group;
    const trial *trials;
    int count;
} trial_table;

typedef struct {
    double error, drift;
} trial_outcome;

/* Raises `worst` to the outcome of one run. */
static void try_variant(trial_run run, int cells, trial_outcome *worst)
{
    harness *h = run.h;
    run.solver = start_case(h, run.trial->name, words(h, "%s|grid.nx=%d", run.settings, cells));
    const size_t size = cell_count(run.solver) * (size_t)rfv_solver_describe(run.solver)->variables;
    run.initial = memcpy(kept_doubles(h, size), field_of(run.solver, 0), size * sizeof(double));
    const bool has_ended = rfv_solver_run(run.solver, NULL, NULL) == RFV_OK;
    worst->error = worst_high(worst->error, has_ended ? run.trial->error(&run) : NAN);
    worst->drift = worst_high(worst->drift, relative_drift(run.solver));
    rfv_solver_destroy(run.solver);
}

static void try_grid(harness *h, const trial_table *table, const trial *t, int scheme, int level)
{
    char *variants = keep(h, strdup(t->settings));
    const char *common = strsep(&variants, ";");
    trial_outcome worst = {0, 0};
    do {
        const char *settings = words(h, "%s|%s|scheme.name=%s", common,
                                     variants ? strsep(&variants, ";") : "", schemes[scheme]);
        try_variant((trial_run){.h = h, .trial = t, .settings = settings}, t->cells[level], &worst);
    } while (variants);
    const double error = worst.error, given = t->figures[scheme][level];
    const char *name = words(h, "%s, %s, %d cells", t->what, schemes[scheme], t->cells[level]);
    ADD_ROW(table->rows, TEXT(t->what), TEXT(schemes[scheme]), NUMBER(t->cells[level]),
            NUMBER(error), NUMBER(t->kind == SEPARATE ? given : NAN));
    check(h, words(h, "%s: error", table->group), name, error, AT_MOST,
          (t->kind == SEPARATE ? twin_factor : 1) * given);
    check(h, words(h, "%s: drift", table->group), name, worst.drift, AT_MOST, DRIFT_BOUND);
}

/* Compiling takes most of the time, so a quick run leaves out cs-ebt2, which differs from ucs2 only
 * in its rule for the source. */
static void try_scheme(harness *h, const void *context, int index)
{
    const trial_table *table = context;
    const trial *t = &table->trials[index % table->count];
    const int scheme = index / table->count;
    for (int level = 0; level < TRIAL_GRIDS - h->options.quick; level++)
        if (t->figures[scheme][level] > 0 && !(h->options.quick && scheme == CS_EBT2))
            try_grid(h, table, t, scheme, level);
}

void run_trials(harness *h, const char *name, const char *title, const char *group,
                const trial *trials, int count)
{
    if (!has_gas(h))
        return;
    sheet *rows = new_sheet(h, (sheet){name, title,
                                       .columns = {{"problem", "problem", WORDS},
                                                   {"scheme", "scheme", WORDS},
                                                   {"cells", "cells", WHOLE},
                                                   {"error", "error", SCIENTIFIC},
                                                   {"separate", "separate code's", SCIENTIFIC}}});
    run_jobs(h, count * TRIAL_SCHEMES, try_scheme, &(trial_table){rows, group, trials, count});
}
