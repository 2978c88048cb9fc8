#include "case/formula_times.h"

#include <stdlib.h>

static rfv_status name_time(double time, named_times *named, rfv_error *error)
{
    for (size_t n = 0; n < named->count; n++)
        if (named->times[n] == time)
            return RFV_OK;
    double *grown = realloc(named->times, (named->count + 1) * sizeof *grown);
    if (!grown)
        return OUT_OF_MEMORY(error);
    named->times = grown;
    grown[named->count++] = time;
    return RFV_OK;
}

/* The tree has every number that its formulas hold, and the parameters. */
rfv_status name_times_of(const tree *formulas, named_times *named, rfv_error *error)
{
    for (node n = 0; n < formulas->count; n++)
        if (is_number(formulas, n) && isfinite(node_at(formulas, n).value))
            TRY(name_time(node_at(formulas, n).value, named, error));
    return RFV_OK;
}

rfv_status name_times_of_law(const settings *s, named_times *named, rfv_error *error)
{
    const problem *p = &s->problem;
    if (!problem_uses_time(p))
        return RFV_OK;
    if (s->typed)
        return name_times_of(&s->typed->system.tree, named, error);
    for (int n = 0; n < p->law.shape.parameters; n++)
        TRY(name_time(p->law.constants.parameters[n], named, error));
    return RFV_OK;
}
