/* Running the shipped cases, and reading their results. */
#include "verify/core/harness.h"

#include <string.h>

rfv_case *shipped_case(harness *h, const char *name, const char *settings)
{
    rfv_case *c = NULL;
    if (strcmp(name, GAS_CASE) == 0)
        MUST(rfv_case_copy(h->gas.compiled, &c, &error));
    else
        MUST(rfv_case_read(words(h, "%s/cases/%s.ini", h->options.data_folder, name), &c, &error));
    for (char *rest = keep(h, strdup(settings)); rest;) {
        const char *assignment = strsep(&rest, "|");
        if (*assignment)
            MUST(rfv_case_set(c, assignment, &error));
    }
    return c;
}

rfv_solver *start_case(harness *h, const char *name, const char *settings)
{
    rfv_case *c = shipped_case(h, name, settings);
    rfv_solver *solver = NULL;
    MUST(rfv_solver_create(c, &solver, &error));
    rfv_case_destroy(c);
    return solver;
}

rfv_solver *run_case(harness *h, const char *name, const char *settings)
{
    rfv_solver *solver = start_case(h, name, settings);
    if (rfv_solver_run(solver, NULL, NULL) == RFV_OK)
        return solver;
    rfv_solver_destroy(solver);
    return NULL;
}

rfv_solver *sampled_case(harness *h, const char *name, const char *settings, int nx)
{
    return start_case(h, name,
                      words(h, "%s|initial.sampling=point|%s", settings, on_grid(h, name, nx)));
}

bool study_two_grids(harness *h, const char *name, const char *settings, const int *grids,
                     rfv_study_level levels[2])
{
    const rfv_study_options options = {.size = sizeof options, .levels = 2, .grids = grids};
    rfv_case *c = shipped_case(h, name, settings);
    rfv_study *study = NULL;
    const bool has_run = rfv_study_run(c, &options, &study, NULL) == RFV_OK;
    for (int n = 0; n < 2 && has_run; n++)
        levels[n] = *rfv_study_level_at(study, n);
    rfv_study_destroy(study);
    rfv_case_destroy(c);
    return has_run;
}

const rfv_model *model_of_case(harness *h, const char *name)
{
    rfv_solver *solver = sampled_case(h, name, "", 2);
    const rfv_model *model = rfv_solver_describe(solver)->model;
    rfv_solver_destroy(solver);
    return model;
}

const char *on_grid(harness *h, const char *name, int nx)
{
    if (!strstr(name, "-2d"))
        return words(h, "grid.nx=%d", nx);
    return words(h, "grid.nx=%d|grid.ny=%d", nx, strstr(name, "offset") ? 3 * nx / 2 : nx);
}

int scheme_count(void)
{
    int count = 0;
    while (rfv_scheme_at(count))
        count++;
    return count;
}

size_t cell_count(const rfv_solver *solver)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    return (size_t)info->cells[0] * (size_t)info->cells[1];
}

double cell_width(const rfv_solver *solver, int axis)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    return (info->upper[axis] - info->lower[axis]) / info->cells[axis];
}

double cell_centre(const rfv_solver *solver, int axis, int index)
{
    return rfv_solver_describe(solver)->lower[axis] + (index + 0.5) * cell_width(solver, axis);
}

const double *field_of(const rfv_solver *solver, int variable)
{
    return rfv_solver_state(solver) + (size_t)variable * cell_count(solver);
}

double find_front(const rfv_solver *solver, double level)
{
    const double *q = field_of(solver, 0);
    for (int i = rfv_solver_describe(solver)->cells[0] - 2; i >= 0; i--)
        if (q[i] >= level)
            return cell_centre(solver, 0, i) +
                   cell_width(solver, 0) * (q[i] - level) / (q[i] - q[i + 1]);
    return NAN;
}

double integral_of(const rfv_solver *solver, int variable)
{
    double sum = 0;
    for (size_t at = 0; at < cell_count(solver); at++)
        sum += field_of(solver, variable)[at];
    return sum * cell_width(solver, 0) * cell_width(solver, 1);
}

double l1_distance(const rfv_solver *solver, int variable, const double *state)
{
    const size_t count = cell_count(solver);
    const double *ours = field_of(solver, variable), *theirs = state + (size_t)variable * count;
    double sum = 0;
    for (size_t at = 0; at < count; at++)
        sum += fabs(ours[at] - theirs[at]);
    return sum / (double)count;
}

double l1_distance_from_finer(const rfv_solver *solver, const rfv_solver *finer)
{
    const size_t count = cell_count(solver), factor = cell_count(finer) / count;
    const size_t size = count * (size_t)rfv_solver_describe(solver)->variables;
    double sum = 0;
    for (size_t at = 0; at < size; at++) {
        double mean = 0;
        for (size_t part = 0; part < factor; part++)
            mean += rfv_solver_state(finer)[at * factor + part] / (double)factor;
        sum += fabs(rfv_solver_state(solver)[at] - mean);
    }
    return sum / (double)count;
}

double relative_drift(rfv_solver *solver)
{
    double largest = solver ? 0 : NAN;
    for (int n = 0; solver && n < rfv_solver_describe(solver)->invariants; n++) {
        const rfv_invariant *line = rfv_solver_invariant(solver, n);
        largest = worst_high(largest, line->relative_drift);
    }
    return largest;
}
