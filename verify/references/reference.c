#include "verify/references/reference.h"

#include <stdlib.h>
#include <string.h>

static reference *enter_reference(harness *h, const char *name, const char *settings)
{
    reference **place = &h->references; /* sorted, so that the list does not depend on threads */
    for (; *place; place = &(*place)->next) {
        const int by_name = strcmp((*place)->name, name),
                  order = by_name ? by_name : strcmp((*place)->settings, settings);
        if (order == 0)
            return *place;
        if (order > 0)
            break;
    }
    reference *entered = keep(h, malloc(sizeof *entered));
    *entered = (reference){.name = name, .settings = settings, .next = *place};
    omp_init_lock(&entered->lock);
    return *place = entered;
}

const known_solution *find_reference(harness *h, const char *name, const char *settings)
{
    reference *found = NULL;
#pragma omp critical(relaxfv_references)
    found = enter_reference(h, name, settings);
    omp_set_lock(&found->lock);
    if (!found->solution.method) {
        rfv_solver *solver = sampled_case(h, name, settings, 8);
        found->form = rfv_solver_describe(solver)->form;
        found->tau = rfv_solver_describe(solver)->tau;
        found->solution = strcmp(name, "shallow-water-sine") == 0
                              ? burgers_solution(solver)
                              : spectral_solution(h, name, settings);
        rfv_solver_destroy(solver);
    }
    omp_unset_lock(&found->lock);
    return &found->solution;
}

void list_references(harness *h)
{
    sheet *s = new_sheet(h, (sheet){"references", "References and their own errors",
                                    .columns = {{"case", "case", WORDS},
                                                {"form", "form", WORDS},
                                                {"tau", "tau", PLAIN},
                                                {"method", "method", WORDS},
                                                {"error", "own error", SCIENTIFIC}}});
    for (reference *r = h->references; r; r = r->next) {
        ADD_ROW(s, TEXT(r->name), TEXT(r->form), NUMBER(r->tau), TEXT(r->solution.method),
                NUMBER(r->solution.error));
        omp_destroy_lock(&r->lock);
    }
    h->references = NULL;
}

double resolved_order(double coarse_error, double fine_error, const known_solution *truth)
{
    return fine_error >= 20 * truth->error ? log2(coarse_error / fine_error) : NAN;
}

static double total_variation(const double *values, size_t count, size_t width)
{
    double sum = 0;
    for (size_t at = 1; at < count; at++)
        sum += at % width ? fabs(values[at] - values[at - 1]) : 0;
    return sum;
}

run_errors measure_case(harness *h, const char *name, const char *settings,
                        const known_solution *truth)
{
    rfv_solver *solver = run_case(h, name, settings);
    run_errors errors = {.drift = relative_drift(solver), .oscillates = true, .seconds = NAN};
    for (int k = 0; k < RFV_MAX_VARIABLES; k++)
        errors.l1[k] = NAN;
    if (!solver)
        return errors;
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const size_t count = cell_count(solver), width = (size_t)info->cells[0];
    double *state = sample_solution(truth, solver, CELL_AVERAGES);
    for (int k = 0; k < info->variables; k++)
        errors.l1[k] = l1_distance(solver, k, state);
    errors.oscillates = total_variation(field_of(solver, 0), count, width) >
                        1.1 * total_variation(state, count, width);
    errors.seconds = info->seconds;
    free(state);
    rfv_solver_destroy(solver);
    return errors;
}
