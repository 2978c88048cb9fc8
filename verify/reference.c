#include "verify/reference.h"

#include <stdlib.h>
#include <string.h>

static void fourier_averages(const reference *self, const rfv_solver *solver, double *state)
{
    MUST(rfv_solver_exact(solver, rfv_solver_describe(solver)->end_time, state, &error));
}

/* Its error is estimated by solving on two grids, which share no sample or transform size. */
static reference fourier_reference(harness *h, const char *name, const char *settings)
{
    reference exact = {.method = "Fourier modes, exact in time", .averages = fourier_averages};
    double corner[2] = {0, 0};
    for (int n = 0; n < 2; n++) {
        const int block = n ? 5 : 1;
        rfv_solver *solver =
            start_case(h, name, words(h, "%s|%s", settings, on_grid(h, name, 6 * block)));
        const rfv_solver_info *info = rfv_solver_describe(solver);
        double *state = kept_doubles(h, cell_count(solver) * (size_t)info->variables);
        fourier_averages(&exact, solver, state);
        const int rows = info->model->dimensions == 2 ? block : 1;
        for (int at = 0; at < rows * block; at++)
            corner[n] += state[at / block * info->cells[0] + at % block] / (rows * block);
        rfv_solver_destroy(solver);
    }
    exact.error = fmax(fabs(corner[0] - corner[1]), 1e-16);
    return exact;
}

reference *find_reference(harness *h, const char *name, const char *settings)
{
    const char *key = words(h, "%s|%s", name, settings);
    for (reference *known = h->references; known; known = known->next)
        if (strcmp(known->key, key) == 0)
            return known;
    rfv_solver *solver = start_case(h, name, words(h, "%s|%s", settings, on_grid(h, name, 8)));
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const bool is_burgers = strcmp(info->model->name, "shallow-water") == 0 && info->tau <= 1e-10;
    reference *found = keep(h, malloc(sizeof *found));
    *found = info->model->linear ? fourier_reference(h, name, settings)
             : is_burgers        ? burgers_reference(solver)
                                 : spectral_reference(h, name, settings);
    found->key = key;
    found->next = h->references;
    h->references = found;
    sheet *listed = find_sheet(h, "references");
    if (!listed)
        listed = new_sheet(h, (sheet){"references", "References and their own errors",
                                      .columns = {{"case", "case", WORDS},
                                                  {"form", "form", WORDS},
                                                  {"tau", "tau", PLAIN},
                                                  {"method", "method", WORDS},
                                                  {"error", "own error", SCIENTIFIC}}});
    ADD_ROW(listed, TEXT(name), TEXT(info->form), NUMBER(info->tau), TEXT(found->method),
            NUMBER(found->error));
    rfv_solver_destroy(solver);
    return found;
}

double resolved_order(double coarse_error, double fine_error, const reference *truth)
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

static const double *reference_state(harness *h, reference *truth, const rfv_solver *solver)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    int slot = 0;
    while (slot + 1 < MAX_KNOWN_GRIDS && truth->known[slot].state &&
           truth->known[slot].cells != info->cells[0])
        slot++;
    if (truth->known[slot].cells != info->cells[0]) {
        truth->known[slot].cells = info->cells[0];
        truth->known[slot].state = kept_doubles(h, cell_count(solver) * (size_t)info->variables);
        truth->averages(truth, solver, truth->known[slot].state);
    }
    return truth->known[slot].state;
}

run_errors measure_case(harness *h, const char *name, const char *settings, reference *truth)
{
    rfv_solver *solver = run_case(h, name, settings);
    run_errors errors = {.drift = relative_drift(solver), .oscillates = true, .seconds = NAN};
    for (int k = 0; k < RFV_MAX_VARIABLES; k++)
        errors.l1[k] = NAN;
    if (!solver)
        return errors;
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const size_t count = cell_count(solver), width = (size_t)info->cells[0];
    const double *state = reference_state(h, truth, solver);
    for (int k = 0; k < info->variables; k++)
        errors.l1[k] = l1_distance(solver, k, state);
    errors.oscillates = total_variation(field_of(solver, 0), count, width) >
                        1.1 * total_variation(state, count, width);
    errors.seconds = info->seconds;

    rfv_solver_destroy(solver);
    return errors;
}
