#include "case/settings.h"
#include "law/source_rates.h"

rfv_status complete_problem(settings *s, rfv_error *error)
{
    problem *p = &s->problem;
    TRY(find_invariants(&p->law, &p->invariants, error));
    p->growth = p->law.properties.is_linear
                    ? source_growth(&p->law, &p->law.constants, (double[MAX_VARIABLES]){0})
                    : 0;
    if (isfinite(p->growth))
        return RFV_OK;
    return case_blame(s->source, case_find(s->source, "model.tau"),
                      REFUSE(error,
                             "the equilibrium of %s repels, so a time of 0 has no meaning; a "
                             "residual should read (equilibrium - value)",
                             p->law.name),
                      error);
}
