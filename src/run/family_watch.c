/* Warnings about a run with families of variables. */
#include "analysis/family_probes.h"
#include "case/family_sampling.h"
#include "run/run.h"

#include <stdlib.h>

/* A thorough look takes this many batches of cells, and any other one. */
enum { THOROUGH_BATCHES = 8 };

/* The share of a moment that may leak in a run, and that `keep` may have to mend in its source. */
static const double tolerated_leak = 1e-4, tolerated_correction = 1e-2;
/* Heun's rule for Q is unstable past 2, and poor long before. The implicit stages follow a growth
 * of a quarter in a step to about 1e-3. */
static const double longest_explicit_step = 1, longest_growing_step = 0.25;
/* From this many mean free paths in a cell, the upwind fluxes spoil a diffusion: see
 * docs/families.md. It counts as one if its equilibrium carries under this share of the flux. */
static const double thick_width = 4, slow_drift = 0.25;
/* A gas has its own waves, so only a run of so many crossings is ruled by its viscosity. */
static const double viscous_crossings = 8;

static double usual_step(const rfv_solver *solver)
{
    const problem *p = solver->stepper.problem;
    return p->dt > 0 ? p->dt : fmin(p->cfl / solver->stepper.rate, solver->settings.end);
}

/* Lists what `keep` has, and the moments that it lacks. Returns the worst of those, or -1. */
static int list_keep(const family_law *f, const family_findings *found, text *names)
{
    int worst = -1;
    for (int n = 0; n < f->moments.count; n++) {
        if (n >= f->kept && !nearly_stays(f, found, n))
            continue;
        text_print(names, "%s%s", names->length ? ", " : "", f->moments.names[n]);
        if (n >= f->kept && (worst < 0 || found->leaks[n].rate > found->leaks[worst].rate))
            worst = n;
    }
    return worst;
}

static rfv_status check_leaks(rfv_solver *solver, const family_findings *found, rfv_error *error)
{
    const family_law *f = solver->settings.problem.families;
    text names = {0};
    const int worst = list_keep(f, found, &names);
    rfv_status status = names.failed ? OUT_OF_MEMORY(error) : RFV_OK;
    const double rate = worst < 0 ? 0 : found->leaks[worst].rate;
    if (status == RFV_OK && worst >= 0 && f->time == 0)
        status = REFUSE(error,
                        "the stiff source does not keep %s exactly, so at a time of 0 it leaks at "
                        "once; under [equations], write keep = %s",
                        f->moments.names[worst], names.chars);
    else if (status == RFV_OK && rate * solver->settings.end > tolerated_leak * f->time)
        add_warning(
            &solver->warnings, LEAKING_MOMENT,
            "the stiff source changes %s by up to %.2g of itself in each relaxation time, "
            "and the run lasts %.2g of those. If it is meant to stay, write keep = %s under "
            "[equations]",
            f->moments.names[worst], rate, solver->settings.end / f->time, names.chars);
    free(names.chars);
    return status;
}

static void check_correction(rfv_solver *solver, const family_findings *found)
{
    const problem *p = &solver->settings.problem;
    const family_law *f = p->families;
    for (int n = 0; n < f->kept; n++)
        if (found->leaks[n].share > tolerated_correction)
            add_warning(&solver->warnings, UNRESOLVED_EQUILIBRIUM,
                        "at t = %.6g, `keep` has to mend %.2g%% of the source of %s in cell %s. If "
                        "that source should vanish, the members do not resolve the equilibrium "
                        "there, and its fluxes are off too: take more of them, or a wider range",
                        solver->stepper.time, 100 * found->leaks[n].share, f->moments.names[n],
                        describe_cell(&p->grid, found->leaks[n].cell).chars);
}

static void check_rates(rfv_solver *solver, const family_findings *found)
{
    const double step = usual_step(solver), time = solver->settings.problem.families->time;
    if (found->explicit_rate * step > longest_explicit_step)
        add_warning(
            &solver->warnings, STIFF_EXPLICIT_SOURCE,
            "a source that is taken explicitly acts at the rate %.3g, too fast for steps of "
            "%.3g. Make it stiff: divide it by tau, or list a parameter or field that is a "
            "factor or a divisor of it under [equations], as in stiff = eps, sigma",
            found->explicit_rate, step);
    if (found->growth > 1e-6 && found->growth * step > longest_growing_step * time)
        add_warning(&solver->warnings, AMPLIFYING_SOURCE,
                    "the stiff source amplifies at the rate %.3g, which steps of %.3g cannot "
                    "follow; a source that relaxes reads (equilibrium - f[k])/tau, and for a true "
                    "growth, shorten the steps with time.dt",
                    found->growth / time, step);
}

static void check_thickness(rfv_solver *solver, const family_findings *found)
{
    const problem *p = &solver->settings.problem;
    const double crossings =
        solver->settings.end * solver->stepper.rate / fmax(p->grid.cells[0], p->grid.cells[1]);
    const bool is_diffusion = found->drift < slow_drift;
    if (!(found->thickness > thick_width) || isnan(found->drift) ||
        (!is_diffusion &&
         (crossings < viscous_crossings || !problem_has_side(p, BOUNDARY_IMPOSED))))
        return;
    add_warning(&solver->warnings, SWAMPED_SLOW_WAVES,
                "cell %s is %.2g mean free paths wide, and %s. With a family the scheme's own "
                "diffusion then rivals the model's, so the result may be far off. Refine the grid "
                "until that is at most %g; or type the moments, or at most %d members, as plain "
                "variables, for which hancock is uniform in the mean free path",
                describe_cell(&p->grid, found->thickest).chars, found->thickness,
                is_diffusion ? "the limit is a diffusion"
                             : "the run is long enough for viscosity to rule it",
                thick_width, MAX_VARIABLES);
}

static rfv_status look_at_families(rfv_solver *solver, bool is_thorough, rfv_error *error)
{
    const stepper *s = &solver->stepper;
    family_findings found;
    if (!probe_families(s->problem, s->state, s->time, s->steps, is_thorough ? THOROUGH_BATCHES : 1,
                        &found))
        return OUT_OF_MEMORY(error);
    if (found.undefined_plane >= 0)
        return REFUSE(
            error,
            "the source of %s is not finite in cell %s, as where a Maxwellian has a density "
            "or a temperature of 0; a vacuum needs a small density",
            name_plane(s->problem, found.undefined_plane).chars,
            describe_cell(&s->problem->grid, found.undefined_cell).chars);
    check_correction(solver, &found);
    check_rates(solver, &found);
    check_thickness(solver, &found);
    return check_leaks(solver, &found, error);
}

void watch_families(rfv_solver *solver, bool is_thorough)
{
    look_at_families(solver, is_thorough, NULL);
}

rfv_status review_families(rfv_solver *solver, rfv_error *error)
{
    const settings *s = &solver->settings;
    double share = 0;
    TRY(measure_unresolved_source(s->typed, &s->problem, &share, error));
    if (share > tolerated_correction / 10)
        add_warning(&solver->warnings, UNRESOLVED_SOURCE,
                    "with a family, a source is taken at the cells' centres, and here that misses "
                    "%.2g%% of a part of it that depends on the position; put that part under "
                    "[fields], where it is averaged over each cell",
                    100 * share);
    return case_blame(s->source, NULL, look_at_families(solver, true, error), error);
}
