/* Probes a model in C again, at the states, places and times of its case. */
#include "law/probes.h"
#include "run/run.h"

#include <string.h>

/* This many points are spread over the cells and the run's time. They find a term that acts in a
 * ten-thousandth of that, and take a few milliseconds. */
enum { SPREAD_POINTS = 1 << 16 };

typedef struct {
    const rfv_solver *solver;
    point_list listed;
} run_points;

static void read_run_point(const void *context, int index, double *u)
{
    const run_points *points = context;
    const stepper *s = &points->solver->stepper;
    const int n = index - points->listed.count;
    const double cells = (double)grid_size(&s->problem->grid),
                 span = points->solver->settings.end - s->time;
    if (n < 0)
        memcpy(u, points->listed.states[index], sizeof *points->listed.states);
    else
        read_point(s->problem, s->state, (size_t)(spread_share(n) * cells),
                   s->time + span * (n + 0.5) / SPREAD_POINTS, u);
}

rfv_status probe_at_case(rfv_solver *solver, bool *has_changed, rfv_error *error)
{
    stepper *s = &solver->stepper;
    balance_law *law = &solver->settings.problem.law, probed = *law;
    *has_changed = false;
    if (law->is_built_in || law->is_typed)
        return RFV_OK;
    run_points points = {.solver = solver};
    list_points(&s->boundaries, s->state, s->time, solver->settings.end - s->time, &points.listed);
    /* Three for each cell, since the points are not spread quite evenly. */
    const double spread = problem_uses_time(s->problem)
                              ? SPREAD_POINTS
                              : fmin(SPREAD_POINTS, 3.0 * (double)grid_size(&s->problem->grid));
    TRY(probe_law(&probed,
                  &(case_points){points.listed.count + (int)spread, read_run_point, &points},
                  error));
    const law_properties *before = &law->properties, *now = &probed.properties;
    *has_changed = before->residuals.dependent != now->residuals.dependent ||
                   before->has_linear_flux != now->has_linear_flux ||
                   memcmp(before->waves, now->waves, sizeof now->waves) != 0;
    if (!*has_changed)
        return RFV_OK;
    *law = probed;
    return complete_problem(&solver->settings, error);
}
