/* Convergence studies: one case on a sequence of grids. */
#include "analysis/exact.h"
#include "analysis/norms.h"
#include "base/float_mode.h"
#include "base/memory.h"
#include "base/text.h"
#include "run/run.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_LEVELS = 24 };

struct rfv_study {
    int count;
    bool exact;
    const char *scheme;
    rfv_study_level levels[MAX_LEVELS];
    rfv_error limiter_warning; /* empty if there is none */
    /* The last warning of each kind that any run has met, or empty. Plain warnings concern the
     * case. */
    rfv_error warnings[WARNING_KINDS];
};

typedef struct {
    const rfv_case *source;
    settings base;
    rfv_study_options options;
    int grids[MAX_LEVELS];
    double work_done, work_now, work_total;
    rfv_error *error;
    scheme_choice choice; /* of the first run, which all the others keep */
} study_plan;

static rfv_status choose_grids(study_plan *plan, rfv_study *study)
{
    const grid *g = &plan->base.problem.grid;
    const rfv_study_options *options = &plan->options;
    study->count = options->levels || options->grids ? options->levels : g->dimensions == 2 ? 3 : 4;
    if (study->count < 1 || study->count > MAX_LEVELS)
        return REFUSE(plan->error, "a study takes 1 to %d grids, not %d", MAX_LEVELS, study->count);
    for (int n = 0; n < study->count; n++) {
        const double cells = options->grids ? options->grids[n] : ldexp(g->cells[0], n);
        if (cells < 1 || cells > MAX_CELLS / 2.0 || (n > 0 && cells <= plan->grids[n - 1]))
            return REFUSE(plan->error,
                          "a study's grids must rise, from 1 to at most %d cells, but one has %.0f",
                          MAX_CELLS / 2, cells);
        plan->grids[n] = (int)cells;
        if (g->dimensions == 2 && (long long)plan->grids[n] * g->cells[1] % g->cells[0] != 0)
            return REFUSE(plan->error,
                          "a grid with nx = %d cannot keep the case's shape of %d x %d",
                          plan->grids[n], g->cells[0], g->cells[1]);
    }
    return RFV_OK;
}

/* The case on a grid of `nx` cells across; ny and a fixed step keep their ratio to it. */
static rfv_status refined_case(const study_plan *plan, int nx, rfv_case **refined)
{
    const problem *p = &plan->base.problem;
    TRY(rfv_case_copy(plan->source, refined, plan->error));
    TRY(case_put(*refined, "grid.nx", format_number(nx).chars, 0, plan->error));
    if (p->grid.dimensions == 2)
        TRY(case_put(*refined, "grid.ny",
                     format_number((double)nx * p->grid.cells[1] / p->grid.cells[0]).chars, 0,
                     plan->error));
    if (p->dt > 0)
        TRY(case_put(*refined, "time.dt", format_number(p->dt * p->grid.cells[0] / nx).chars, 0,
                     plan->error));
    (*refined)->choice = plan->choice;
    return RFV_OK;
}

static rfv_status create_solver(study_plan *plan, int nx, rfv_solver **solver)
{
    rfv_case *refined = NULL;
    rfv_status status = refined_case(plan, nx, &refined);
    if (status == RFV_OK)
        status = rfv_solver_create(refined, solver, plan->error);
    if (status == RFV_OK) {
        plan->choice = (*solver)->settings.choice;
        plan->choice.name = (*solver)->info.scheme;
    }
    rfv_case_destroy(refined);
    return status;
}

static double work_of(const study_plan *plan, int nx)
{
    return pow(nx, plan->base.problem.grid.dimensions + 1);
}

static bool forward_progress(void *context, double fraction)
{
    USE_OWN_FLOAT_MODE;
    const study_plan *plan = context;
    return ask_host_to_go_on(plan->options.progress, plan->options.context,
                             (plan->work_done + fraction * plan->work_now) / plan->work_total);
}

/* Makes `solver` a finished run on `nx` cells, unless it already is. Output times play no part. */
static rfv_status run_grid(study_plan *plan, int nx, rfv_solver **solver)
{
    if (*solver && (*solver)->info.cells[0] == nx)
        return RFV_OK;
    rfv_solver_destroy(*solver);
    *solver = NULL;
    TRY(create_solver(plan, nx, solver));
    plan->work_now = work_of(plan, nx);
    if (plan->options.progress)
        rfv_solver_watch(*solver, forward_progress, plan);
    const rfv_status status = rfv_solver_advance(*solver, plan->base.end, plan->error);
    if (status == RFV_RUN_FAILED)
        locate_failure(plan->error, "with nx = %d", nx);
    plan->work_done += plan->work_now;
    return status;
}

/* Finds out whether runs should converge to an exact solution. */
static rfv_status probe_exact(study_plan *plan, bool *exact)
{
    const problem *p = &plan->base.problem;
    *exact = plan->base.has_exact || check_solvable(p, NULL) == RFV_OK;
    if (plan->base.has_exact || !*exact || !problem_has_open_side(p))
        return RFV_OK;
    rfv_solver *solver = NULL;
    TRY(create_solver(plan, plan->grids[0], &solver));
    double *state = allocate_doubles(problem_state_size(&solver->settings.problem));
    bool reaches_side = false;
    const rfv_status status =
        state ? solve_exactly(solver, plan->base.end, state, &reaches_side, plan->error)
              : OUT_OF_MEMORY(plan->error);
    *exact = status == RFV_OK && !reaches_side;
    free(state);
    rfv_solver_destroy(solver);
    return status == RFV_UNAVAILABLE ? RFV_OK : status;
}

static void measure(rfv_solver *solver, const double *reference, rfv_study_level *level)
{
    const rfv_solver_info *info = &solver->info;
    const size_t size = grid_size(&solver->settings.problem.grid);
    *level = (rfv_study_level){
        .cells = {info->cells[0], info->cells[1]}, .steps = info->steps, .seconds = info->seconds};
    for (int k = 0; k < solver->settings.problem.variables; k++) {
        const size_t first = (size_t)solver->columns[k].first_plane * size,
                     count = (size_t)solver->columns[k].planes * size;
        difference_norms(solver->stepper.state + first, reference + first, count, level->error[k]);
        for (size_t at = first; at < first + count; at++)
            level->magnitude[k] = greater(level->magnitude[k], fabs(reference[at]));
    }
    for (int n = 0; n < info->invariants; n++)
        level->drift = fmax(level->drift, rfv_solver_invariant(solver, n)->relative_drift);
}

static void gather_run_warnings(const rfv_solver *run, rfv_study *study)
{
    const warning_list *met = &run->warnings;
    for (int n = 0; n < met->count; n++)
        if (met->kinds[n] != PLAIN_WARNING)
            describe_failure(&study->warnings[met->kinds[n]], RFV_OK, "with nx = %d: %s",
                             run->info.cells[0], met->notes[n].message);
}

/* runs[0] is the level's own run and runs[1] the finer one, which the next level may take over. */
static rfv_status run_level(study_plan *plan, rfv_study *study, int index, rfv_solver *runs[2])
{
    TRY(run_grid(plan, plan->grids[index], &runs[0]));
    if (!study->exact)
        TRY(run_grid(plan, 2 * plan->grids[index], &runs[1]));
    const problem *p = &runs[0]->settings.problem;
    double *reference = allocate_doubles(problem_state_size(p));
    if (!reference)
        return OUT_OF_MEMORY(plan->error);
    rfv_status status = RFV_OK;
    if (study->exact)
        status = rfv_solver_exact(runs[0], plan->base.end, reference, plan->error);
    else
        grid_coarsen(&p->grid, 2, runs[0]->info.variables, runs[1]->stepper.state, reference);
    if (status == RFV_OK)
        measure(runs[0], reference, &study->levels[index]);
    check_limiter(runs[0], &study->limiter_warning);
    for (int n = 0; n < 2 && runs[n]; n++)
        gather_run_warnings(runs[n], study);
    free(reference);
    rfv_solver_destroy(runs[0]);
    runs[0] = runs[1];
    runs[1] = NULL;
    return status;
}

static void find_orders(rfv_study *study)
{
    const double round_off = 1e-14;
    for (int n = 0; n < study->count; n++) {
        rfv_study_level *level = &study->levels[n];
        const rfv_study_level *before = n > 0 ? level - 1 : level;
        const double refinement = (double)level->cells[0] / before->cells[0];
        for (int k = 0; k < RFV_MAX_VARIABLES; k++)
            for (int norm = RFV_L1; norm <= RFV_MAX_NORM; norm++) {
                const bool measurable =
                    n > 0 && level->error[k][norm] > round_off * level->magnitude[k];
                level->order[k][norm] =
                    measurable
                        ? observed_order(before->error[k][norm], level->error[k][norm], refinement)
                        : NAN;
            }
    }
}

/* Refuses a study whose finest grid is too large, before any grid is run. */
static rfv_status check_finest(const study_plan *plan, int nx)
{
    rfv_case *refined = NULL;
    settings finest = {0};
    rfv_status status = refined_case(plan, nx, &refined);
    if (status == RFV_OK)
        status = settings_resolve(&finest, refined, plan->error);
    if (status == RFV_BAD_INPUT)
        locate_failure(plan->error, "the study's finest grid");
    settings_free(&finest);
    rfv_case_destroy(refined);
    return status;
}

static rfv_status conduct(study_plan *plan, rfv_study *study)
{
    TRY(settings_resolve(&plan->base, plan->source, plan->error));
    if (find_cell_data(&plan->base) && !plan->base.resamples)
        return case_blame(plan->base.source, find_cell_data(&plan->base),
                          REFUSE(plan->error, "a study needs initial formulas, which it can take "
                                              "on finer grids, or initial.resample = yes"),
                          plan->error);
    TRY(choose_grids(plan, study));
    TRY(probe_exact(plan, &study->exact));
    TRY(check_finest(plan, plan->grids[study->count - 1] * (study->exact ? 1 : 2)));
    for (int n = 0; n < study->count; n++) {
        const bool taken_over = !study->exact && n > 0 && plan->grids[n] == 2 * plan->grids[n - 1];
        plan->work_total += (taken_over ? 0 : work_of(plan, plan->grids[n])) +
                            (study->exact ? 0 : work_of(plan, 2 * plan->grids[n]));
    }
    rfv_solver *runs[2] = {NULL, NULL};
    rfv_status status = RFV_OK;
    for (int n = 0; n < study->count && status == RFV_OK; n++)
        status = run_level(plan, study, n, runs);
    rfv_solver_destroy(runs[0]);
    rfv_solver_destroy(runs[1]);
    find_orders(study);
    study->scheme = plan->choice.name;
    return status;
}

rfv_status rfv_study_run(const rfv_case *c, const rfv_study_options *options, rfv_study **created,
                         rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    study_plan plan = {.source = c, .error = error};
    *created = NULL;
    if (options && (options->size == 0 || options->size > sizeof *options))
        return REFUSE(error, "set rfv_study_options.size to sizeof(rfv_study_options)");
    if (options)
        memcpy(&plan.options, options, options->size);
    rfv_study *study = calloc(1, sizeof *study);
    const rfv_status status = study ? conduct(&plan, study) : OUT_OF_MEMORY(error);
    settings_free(&plan.base);
    if (status == RFV_OK)
        *created = study;
    else
        free(study);
    return status;
}

const rfv_study_level *rfv_study_level_at(const rfv_study *study, int index)
{
    return index >= 0 && index < study->count ? &study->levels[index] : NULL;
}

bool rfv_study_is_exact(const rfv_study *study)
{
    return study->exact;
}

const char *rfv_study_scheme(const rfv_study *study)
{
    return study->scheme;
}

const char *rfv_study_warning(const rfv_study *study, int index)
{
    if (*study->limiter_warning.message && index-- == 0)
        return study->limiter_warning.message;
    for (int n = 0; n < WARNING_KINDS; n++)
        if (*study->warnings[n].message && index-- == 0)
            return study->warnings[n].message;
    return NULL;
}

void rfv_study_destroy(rfv_study *study)
{
    free(study);
}
