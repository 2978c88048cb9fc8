#include "verify/paper/inferred.h"

#include "verify/paper/verdict.h"
#include "verify/references/reference.h"
#include "verify/references/twin.h"

#include <stdlib.h>

static const double printed_cfl = 0.9;

/* The case moved by half a cell, so that its centres are the original's nodes. */
static rfv_solver *start_on_nodes(harness *h, const paper_entry *entry)
{
    const char *name = case_of_entry(entry);
    const char *settings = words(h, "scheme.name=%s|" PRINTED_SETTINGS, entry->scheme);
    rfv_solver *original = sampled_case(h, name, settings, entry->cells);
    const rfv_solver_info *info = rfv_solver_describe(original);
    for (int axis = 0; axis < info->model->dimensions; axis++) {
        const double half = cell_width(original, axis) / 2;
        settings = words(h, "%s|grid.%cmin=%.17g|grid.%cmax=%.17g", settings, 'x' + axis,
                         info->lower[axis] - half, 'x' + axis, info->upper[axis] - half);
    }
    rfv_solver_destroy(original);
    return sampled_case(h, name, settings, entry->cells);
}

static double weight_of_node(const plain_run *run, size_t node)
{
    const size_t width = (size_t)run->cells[0];
    const double in_x = (node % width == 0 ? 2.0 : 1.0) / (run->cells[0] + 1);
    return run->law.model->dimensions == 1
               ? in_x
               : in_x * (node < width ? 2.0 : 1.0) / (run->cells[1] + 1);
}

static double mean_invariant(const plain_run *run)
{
    double mean = 0;
    for (size_t node = 0; node < plain_cell_count(run); node++) {
        const double *u = run->u[node].of;
        mean += weight_of_node(run, node) * (u[0] + run->law.tau * (u[1] + u[2]));
    }
    return mean;
}

static void advance(const plain_run *run, double end)
{
    for (double time = 0; time < end * (1 - 1e-12);) {
        const double dt = fmin(plain_time_step(run, printed_cfl), end - time);
        plain_step(run, dt, PLAIN_FORTH);
        if (run->scheme != PLAIN_IMEX_RK2)
            plain_average(run, PLAIN_BACK);
        time += dt;
    }
}

static inferred_result run_reading(harness *h, const paper_entry *entry)
{
    rfv_solver *solver = start_on_nodes(h, entry);
    const rfv_solver_info *info = rfv_solver_describe(solver);
    plain_run run = start_twin(solver);
    inferred_result result = {{NAN, NAN, NAN}, NAN};
    if (run.scheme != PLAIN_IMEX_RK2 || info->model->dimensions == 1) {
        const double before = mean_invariant(&run);
        advance(&run, info->end_time);
        result = (inferred_result){.change_of_mean = fabs(mean_invariant(&run) - before)};
        double *exact =
            sample_solution(find_reference(h, case_of_entry(entry), ""), solver, CENTRE_VALUES);
        const size_t nodes = plain_cell_count(&run);
        for (size_t k = 0; k < (size_t)info->variables; k++)
            for (size_t node = 0; node < nodes; node++)
                result.mean_error[k] +=
                    fabs(run.u[node].of[k] - exact[k * nodes + node]) / (double)nodes;
        free(exact);
    }
    free_twin(&run);
    rfv_solver_destroy(solver);
    return result;
}

struct inferred_run {
    paper_entry entry;
    inferred_result result;
    struct inferred_run *next;
};

inferred_result run_inferred_reading(harness *h, const paper_entry *entry)
{
    const struct inferred_run *known = NULL;
#pragma omp critical(relaxfv_inferred)
    known = h->inferred_runs;
    for (; known; known = known->next)
        if (is_same_run(&known->entry, entry))
            return known->result;
    struct inferred_run *run = keep(h, malloc(sizeof *run));
    *run = (struct inferred_run){*entry, run_reading(h, entry), NULL};
#pragma omp critical(relaxfv_inferred)
    {
        run->next = h->inferred_runs;
        h->inferred_runs = run;
    }
    return run->result;
}

double inferred_corner_change(int cells)
{
    const double a = 0.7, b = 0.5, end = 0.35, steps = ceil(end * cells / printed_cfl - 1e-9);
    return sin(2 * M_PI * a * end) * sin(2 * M_PI * b * end) * pow(cos(M_PI / cells), 2 * steps) /
           pow(cells + 1, 2);
}
