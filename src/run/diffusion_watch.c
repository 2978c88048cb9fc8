/* Thick cells: giving hancock its fluxes for them, and warning where a scheme has none. */
#include "analysis/swamping.h"
#include "law/splitting.h"
#include "run/run.h"

/* The share of their amplitude by which numerical diffusion may change the slow waves unremarked.
 */
static const double tolerated_error = 0.02;

/* What keeps a law from the fluxes for thick cells; NULL if nothing does. */
static const char *obstacle_of(const problem *p)
{
    const balance_law *law = &p->law;
    return law->properties.dry                      ? "`dry`"
           : law->functions.primitives              ? "`reconstruct`"
           : law->properties.switched               ? "dry friction"
           : law->functions.directions              ? "a stiff term whose direction varies"
           : law->is_built_in && !p->kernels->thick ? "this built-in model"
                                                    : NULL;
}

/* A caller may step past the end. */
static double length_of_run(const rfv_solver *solver)
{
    return fmax(solver->settings.end, solver->stepper.time);
}

int count_scales(const rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    return obstacle_of(s->problem)
               ? 0
               : count_thick_scales(s->problem, s->state, s->time, length_of_run(solver));
}

rfv_status review_thickness(rfv_solver *solver, bool *has_changed, rfv_error *error)
{
    stepper *s = &solver->stepper;
    problem *p = &solver->settings.problem;
    bool *treats = &p->law.properties.treats_thick_cells;
    const bool may_change = !*treats && p->scheme->takes_thick_cells;
    const int scales = may_change ? count_scales(solver) : 0;
    *has_changed = scales > 0;
    if (!*has_changed)
        return RFV_OK;
    double u[MAX_VARIABLES];
    read_point(p, s->state, 0, s->time, u);
    split_law(&p->law, p->law.is_built_in ? NULL : u);
    p->law.properties.later_scales = p->law.is_built_in ? 0 : scales - 1;
    const rfv_status status = fit_kernels(&solver->settings, error);
    *treats = status == RFV_OK;
    TRY(status);
    TRY(stepper_retile(s, error));
    boundaries_settle(&s->boundaries);
    return stepper_jump(s, s->time, error);
}

/* The estimate for the whole run: from its start, or at its end. Data at rest may turn into an
 * ordinary flow, which is costly to foresee, and so is asked only if the error is large. */
static swamping estimate_for_run(rfv_solver *solver)
{
    stepper *s = &solver->stepper;
    const problem *p = s->problem;
    const double end = solver->settings.end, first = next_output_time(&solver->settings, s->time);
    const bool is_past = s->time >= end;
    swamped_run run = {.dt = p->dt > 0 ? p->dt : p->cfl / s->rate,
                       .length = length_of_run(solver),
                       .spans = {is_past ? end : end - s->time, is_past ? end : first - s->time},
                       .is_past = is_past};
    const swamping found = estimate_swamping(p, s->state, s->time, run);
    if (is_past || p->law.properties.is_linear || !(found.error > tolerated_error))
        return found;
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        run.drifts[axis] = foresee_drift(&s->boundaries, axis, s->state, s->time, end - s->time);
    return estimate_swamping(p, s->state, s->time, run);
}

bool needs_thick_scheme(rfv_solver *solver)
{
    return estimate_for_run(solver).error > tolerated_error && count_scales(solver) > 0;
}

void check_slow_waves(rfv_solver *solver)
{
    const problem *p = &solver->settings.problem;
    if (find_warning(&solver->warnings, SWAMPED_SLOW_WAVES) ||
        find_warning(&solver->warnings, STIFF_EXPLICIT_SOURCE))
        return;
    const swamping found = estimate_for_run(solver);
    if (!(found.error > tolerated_error))
        return;
    rfv_error cause, cure;
    if (found.waves.kind == SLOW_DISPERSIVE)
        describe_failure(&cause, RFV_OK,
                         "the stiff source makes slow dispersive waves, which %s damps in "
                         "proportion to the fastest speed, %.3g",
                         p->scheme->info.name, found.waves.fastest);
    else
        describe_failure(&cause, RFV_OK,
                         "cells are %.3g mean free paths wide, so on the slow waves %s has a "
                         "numerical diffusion of about %.2g, beside the model's own %.2g",
                         found.waves.thickness, p->scheme->info.name, found.numerical_diffusivity,
                         found.waves.diffusivity);
    if (found.waves.kind == EXPLICIT_FRICTION)
        describe_failure(&cure, RFV_OK,
                         "The friction is taken explicitly: make it stiff%s, and take scheme.name "
                         "= " BALANCED_SCHEME,
                         solver->settings.typed ? " with `stiff` under [equations]" : "");
    else if (count_scales(solver) > 0 && !p->scheme->takes_thick_cells)
        describe_failure(&cure, RFV_OK,
                         "Take scheme.name = " BALANCED_SCHEME ", which is accurate for any width");
    else if (obstacle_of(p) && found.waves.kind != SLOW_DISPERSIVE)
        describe_failure(&cure, RFV_OK, "No scheme is uniformly accurate with %s; refine the grid",
                         obstacle_of(p));
    else
        describe_failure(&cure, RFV_OK, "No scheme is uniformly accurate here; refine the grid%s",
                         p->scheme->takes_tableau || p->law.functions.product
                             ? ""
                             : ", or take imex-weno5, which damps least");
    add_warning(&solver->warnings, SWAMPED_SLOW_WAVES,
                "%s. That can put the result off by about %.0f%% of its amplitude, and shorter "
                "steps do not help. %s",
                cause.message, 100 * fmin(found.error, 1), cure.message);
}
