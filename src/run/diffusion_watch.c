/* Thick cells: giving hancock its fluxes for them, and warning where a scheme has none. */
#include "analysis/slow_waves.h"
#include "law/splitting.h"
#include "run/run.h"
#include "solver/bad_cells.h"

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

rfv_status review_thickness(rfv_solver *solver, bool *has_changed, rfv_error *error)
{
    stepper *s = &solver->stepper;
    problem *p = &solver->settings.problem;
    bool *treats = &p->law.properties.treats_thick_cells;
    *has_changed = !*treats && p->scheme->takes_thick_cells && p->law.shape.unknowns > 0 &&
                   !obstacle_of(p) && needs_thick_fluxes(p, s->state, s->time);
    if (!*has_changed)
        return RFV_OK;
    double u[MAX_VARIABLES];
    read_point(p, s->state, 0, s->time, u);
    split_law(&p->law, p->law.is_built_in ? NULL : u);
    const rfv_status status = fit_kernels(&solver->settings, error);
    *treats = status == RFV_OK;
    TRY(status);
    TRY(stepper_retile(s, error));
    boundaries_settle(&s->boundaries);
    return stepper_jump(s, s->time, error);
}
