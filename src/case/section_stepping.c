/* The sections that say how far to step, and when to write. */
#include "base/names.h"
#include "case/family_outputs.h"
#include "case/sections.h"
#include "solver/stepper.h"

static const double max_records = 1e7, max_fixed_steps = 1e12;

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
    if (!find_key(r, "dt") && s->typed && is_motionless(s->typed, &s->problem.law))
        return REFUSE_KEY(r, "dt",
                          "is missing, and with wave speeds of 0 nothing else limits the step");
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
    static const char *const keys[] = {"every", "also"};
    TRY(enter_section(r, "output", keys, COUNT_OF(keys)));
    if (s->problem.families)
        TRY(read_family_outputs(r, s->typed, &s->derived, &s->member_constants));
    else if (find_key(r, "also"))
        TRY(read_derived(r, &s->problem, &s->derived));
    if (!find_key(r, "every"))
        return RFV_OK;
    TRY(read_positive(r, "every", REQUIRED, &s->every));
    if (s->end / s->every > max_records)
        return REFUSE_KEY(r, "every", "that would make %.3g records; the limit is %.0e",
                          s->end / s->every, max_records);
    return s->every < s->end ? check_span(r, "every", &s->problem, s->every) : RFV_OK;
}

rfv_status evaluate_output(const settings *s, int index, const double *state, const double *fields,
                           double time, double *planes, rfv_error *error)
{
    const derived_output *output = &s->derived.items[index];
    return s->problem.families ? evaluate_family_output(s->typed, &s->problem, output, state,
                                                        fields, time, planes, error)
                               : evaluate_derived(&s->problem, s->source, output->definition, state,
                                                  fields, time, planes, error);
}
