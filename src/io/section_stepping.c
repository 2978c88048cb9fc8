/* The sections that say how, and how far, to step. */
#include "base/names.h"
#include "io/sections.h"
#include "solver/stepper.h"

static const double default_cfl = 0.45, max_records = 1e7, max_fixed_steps = 1e12;

rfv_status read_scheme_section(key_reader *r, settings *s)
{
    static const char *const keys[] = {"name", "limiter", "cfl"};
    problem *p = &s->problem;
    TRY(enter_section(r, "scheme", keys, COUNT_OF(keys)));
    const char *names[MAX_SCHEMES];
    int count = 0, index = 0;
    for (; count < MAX_SCHEMES && p->kernels->schemes[count]; count++)
        names[count] = p->kernels->schemes[count]->info.name;
    TRY(read_choice(r, "name", "scheme", names, count, 0, &index));
    p->scheme = p->kernels->schemes[index];
    TRY(read_choice(r, "limiter", "limiter", limiter_names, LIMITER_COUNT, LIMITER_MC, &index));
    p->limiter = (limiter_kind)index;
    return read_positive(r, "cfl", default_cfl, &p->cfl);
}

static rfv_status check_span(const key_reader *r, const char *key, const problem *p, double span)
{
    return case_blame(r->source, find_key(r, key), check_whole_steps(p, span, r->error), r->error);
}

rfv_status read_time_section(key_reader *r, settings *s)
{
    static const char *const keys[] = {"end", "dt"};
    TRY(enter_section(r, "time", keys, COUNT_OF(keys)));
    TRY(read_number(r, "end", REQUIRED, &s->end));
    if (s->end < 0)
        return REFUSE_KEY(r, "end", "must not be negative, but is %g", s->end);
    if (!find_key(r, "dt"))
        return RFV_OK;
    TRY(read_positive(r, "dt", REQUIRED, &s->problem.dt));
    if (s->end / s->problem.dt > max_fixed_steps)
        return REFUSE_KEY(r, "dt", "the run would take %.3g steps; the limit is %.0e",
                          s->end / s->problem.dt, max_fixed_steps);
    return check_span(r, "end", &s->problem, s->end);
}

rfv_status read_output_section(key_reader *r, settings *s)
{
    static const char *const keys[] = {"every"};
    TRY(enter_section(r, "output", keys, COUNT_OF(keys)));
    if (!find_key(r, "every"))
        return RFV_OK;
    TRY(read_positive(r, "every", REQUIRED, &s->every));
    if (s->end / s->every > max_records)
        return REFUSE_KEY(r, "every", "that would make %.3g records; the limit is %.0e",
                          s->end / s->every, max_records);
    return s->every < s->end ? check_span(r, "every", &s->problem, s->every) : RFV_OK;
}
