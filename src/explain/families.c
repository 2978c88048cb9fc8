#include "explain/families.h"

#include "analysis/family_limit.h"
#include "explain/explanation.h"
#include "explain/json_parts.h"
#include "run/run.h"

#include <stdlib.h>

enum { PROBED_BATCHES = 8 };

typedef struct {
    rfv_solver *solver;
    const problem *problem;
    const family_law *law;
    family_findings found;
    family_limit limit;
    text keep; /* the line's value, if some moment should join it */
    rfv_check tests[4];
    int test_count;
} family_report;

static void add_test(family_report *r, const char *subject, const char *failure)
{
    r->tests[r->test_count++] = (rfv_check){subject, failure, .states = 0};
}

static void run_tests(family_report *r)
{
    const warning_list *warnings = &r->solver->warnings;
    add_test(r, "the explicit source is slow enough for the steps",
             find_warning(warnings, STIFF_EXPLICIT_SOURCE));
    if (r->law->is_stiff)
        add_test(r, "the stiff source does not amplify faster than the steps can follow",
                 find_warning(warnings, AMPLIFYING_SOURCE));
    if (r->law->is_stiff && r->limit.count > 0)
        add_test(r, "there is an equilibrium",
                 r->limit.exists
                     ? NULL
                     : "Newton's method finds none from the mean state, or the invariants "
                       "do not determine it; define each conserved sum, so that it is found");
    bool runs_backwards = false;
    for (int n = 0; n < 2 * MAX_ORDER; n++)
        runs_backwards |= r->limit.wave_diffusions[n / MAX_ORDER][n % MAX_ORDER] < 0;
    if (r->limit.exists)
        add_test(r, "the sub-characteristic condition holds: no wave diffuses backwards",
                 runs_backwards ? "a wave of the limit has a negative diffusion, and so grows"
                                : NULL);
}

static bool is_listed_leak(const family_report *r, int n)
{
    return r->law->is_stiff && (n < r->law->kept || nearly_stays(r->law, &r->found, n));
}

static void suggest_keep(family_report *r)
{
    bool lacks_any = false;
    for (int n = r->law->kept; n < r->law->moments.count; n++)
        lacks_any |= is_listed_leak(r, n);
    for (int n = 0; n < r->law->moments.count && lacks_any; n++)
        if (is_listed_leak(r, n))
            text_print(&r->keep, "%s%s", r->keep.length ? ", " : "", r->law->moments.names[n]);
}

static int entering_members(const family_report *r, int axis, int side)
{
    int count = 0;
    for (int plane = 0; plane < r->law->plan.variables; plane++)
        count += (side ? -1 : 1) * r->law->plan.speeds[axis][plane] > 0;
    return count;
}

static void range_of_speeds(const family_report *r, int column, int axis, double *range)
{
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (int plane = r->law->first[column]; plane < r->law->first[column + 1]; plane++) {
        range[0] = fmin(range[0], r->law->plan.speeds[axis][plane]);
        range[1] = fmax(range[1], r->law->plan.speeds[axis][plane]);
    }
}

static void tell_variables(text *out, const family_report *r)
{
    const family_law *f = r->law;
    const problem *p = r->problem;
    text_print(out, "\n\n%d variables", f->plan.variables);
    for (int n = 0; n < f->members.rank; n++) {
        const index_range *range = &f->indices.ranges[f->members.indices[n]];
        text_print(out, "%s%s = %d..%d", n ? " and " : ", with ", range->name, range->first,
                   range->first + range->count - 1);
    }
    for (int k = 0; k < p->variables; k++) {
        const member_rates *rates = &r->solver->settings.typed->families->system.rates[k];
        text_print(out, "\n  %-12s",
                   name_member(&f->indices, p->law.column_names[k], f->columns[k], -1).chars);
        for (int axis = 0; axis < p->grid.dimensions && f->columns[k].rank > 0; axis++) {
            double range[2];
            range_of_speeds(r, k, axis, range);
            text_print(out, " %s-speeds from %.5g to %.5g;", axis ? "y" : "x", range[0], range[1]);
        }
        const bool is_stiff = rates->gain != ZERO || rates->loss != ZERO;
        text_print(
            out, " %s",
            is_stiff ? (rates->source == ZERO ? "a stiff source" : "a stiff and an explicit source")
                     : (rates->source == ZERO ? "no source" : "an explicit source"));
    }
    if (f->is_stiff && p->law.properties.has_closed_form)
        text_print(out, "\nThe stiff source has the time %g, and is solved in closed form.",
                   f->time);
    else if (f->is_stiff)
        text_print(out,
                   "\nThe stiff source has the time %g. Newton's method solves it, with %d "
                   "unknowns in a cell.",
                   f->time, p->law.shape.unknowns);
}

static void tell_invariants(text *out, const family_report *r)
{
    const family_law *f = r->law;
    text_print(out, "\nInvariants: %s", f->invariants.count ? "" : "none");
    for (int n = 0; n < f->invariants.count; n++)
        text_print(out, "%s%s", n ? ", " : "", f->invariants.names[n]);
    text_print(out, "\n");
    for (int n = 0; n < f->moments.count; n++) {
        const moment_leak *leak = &r->found.leaks[n];
        if (is_listed_leak(r, n) && n < f->kept)
            text_print(out, "  `keep` mends up to %.2g of the source of %s\n", leak->share,
                       f->moments.names[n]);
        else if (is_listed_leak(r, n))
            text_print(out, "  %s leaks up to %.2g of itself in a relaxation time\n",
                       f->moments.names[n], leak->rate);
    }
    if (r->keep.length)
        text_print(out, "To make these exact invariants, write under [equations]: keep = %s\n",
                   r->keep.chars);
}

static void tell_numbers(text *out, const char *title, const double *values, int count,
                         const char *unit)
{
    text_print(out, "  %-22s", title);
    for (int n = 0; n < count; n++)
        text_print(out, "%s%.5g%s", n ? ", " : "", values[n], values[n] == 0 ? "" : unit);
    text_print(out, "\n");
}

static void tell_expansion(text *out, const family_report *r, int row)
{
    const family_limit *l = &r->limit;
    const int axes = r->problem->grid.dimensions;
    int terms = 0;
    text_print(out, "  (%s)_t + div(equilibrium flux) = ", l->names[row]);
    for (int n = 0; n < l->count; n++)
        for (int order = 0; order < 2 * axes - 1; order++) { /* xx, xy, yy */
            const double factor = order == 1
                                      ? l->diffusion[0][1][row][n] + l->diffusion[1][0][row][n]
                                      : l->diffusion[order / 2][order / 2][row][n];
            if (factor == 0)
                continue;
            text_print(out, "%s%.5g (%s)_%s",
                       terms++ ? (factor < 0 ? " - " : " + ") : (factor < 0 ? "tau (-" : "tau ("),
                       fabs(factor), l->names[n], (const char *[]){"xx", "xy", "yy"}[order]);
        }
    text_print(out, "%s\n", terms ? ")" : "0");
}

static void tell_limit(text *out, const family_report *r)
{
    const family_limit *l = &r->limit;
    const int axes = r->problem->grid.dimensions;
    text_print(out, "\nAt the equilibrium of the mean state,");
    for (int n = 0; n < l->count; n++)
        text_print(out, "%s %s = %.5g", n ? "," : "", l->names[n], l->values[n]);
    text_print(out, "\n");
    for (int axis = 0; axis < axes && axis < 2; axis++) {
        tell_numbers(out,
                     axes == 1 ? "equilibrium speeds"
                     : axis    ? "equilibrium y-speeds"
                               : "equilibrium x-speeds",
                     l->speeds[axis], l->count, "");
        tell_numbers(out, "their diffusions", l->wave_diffusions[axis], l->count, " tau");
    }
    text_print(out, "\nChapman-Enskog expansion there, with tau the stiff source's time\n");
    for (int row = 0; row < l->count; row++)
        tell_expansion(out, r, row);
}

static void tell_in_words(text *out, const family_report *r)
{
    tell_model(out, &r->solver->info, r->solver->info.tau);
    tell_variables(out, r);
    tell_invariants(out, r);
    if (r->limit.exists)
        tell_limit(out, r);
    text_print(out, "\nMembers that enter, and so need values on an imposed side:");
    for (int n = 0; n < 2 * r->problem->grid.dimensions; n++)
        text_print(out, "%s %s %d", n ? "," : "", side_names[n / 2][n % 2],
                   entering_members(r, n / 2, n % 2));
    text_print(out, "\n\n");
    for (const rfv_check *test = r->tests; test < r->tests + r->test_count; test++)
        text_print(out, "  %s  %s%s%s\n", test->failure ? "FAIL" : "ok  ", test->subject,
                   test->failure ? ": " : "", test->failure ? test->failure : "");
}

static void write_limit(json_writer *w, const family_report *r)
{
    const family_limit *l = &r->limit;
    const int axes = r->problem->grid.dimensions;
    json_open(w, "equilibrium", '{');
    for (int n = 0; n < l->count; n++)
        json_number(w, l->names[n], l->values[n]);
    json_close(w, '}');
    write_by_axis(w, "equilibrium_speeds", axes, l->speeds, l->count);
    json_open(w, "chapman_enskog", '{');
    write_expansion(w, axes, r->law->time, l->names, l->count, l->wave_diffusions, l->diffusion);
    json_close(w, '}');
}

static void tell_as_json(text *out, const family_report *r, bool passed)
{
    const family_law *f = r->law;
    const problem *p = r->problem;
    json_writer w = {.write = add_to_text, .context = out};
    json_open(&w, NULL, '{');
    json_string(&w, "model", p->law.name);
    json_string(&w, "form", r->solver->info.form);
    json_open(&w, "variables", '[');
    for (int k = 0; k < p->variables; k++)
        json_string(&w, NULL,
                    name_member(&f->indices, p->law.column_names[k], f->columns[k], -1).chars);
    json_close(&w, ']');
    json_number(&w, "members", f->plan.count);
    json_open(&w, "invariants", '[');
    for (int n = 0; n < f->invariants.count; n++)
        json_string(&w, NULL, f->invariants.names[n]);
    json_close(&w, ']');
    json_open(&w, "leaks", '{');
    for (int n = 0; n < f->moments.count; n++)
        if (is_listed_leak(r, n))
            json_number(&w, f->moments.names[n], r->found.leaks[n].rate);
    json_close(&w, '}');
    if (r->keep.length)
        json_string(&w, "keep", r->keep.chars);
    if (r->limit.exists)
        write_limit(&w, r);
    json_open(&w, "conditions_needed", '{');
    for (int n = 0; n < 2 * p->grid.dimensions; n++) {
        const double count = entering_members(r, n / 2, n % 2);
        write_row(&w, side_names[n / 2][n % 2], (double[]){count, count}, 2);
    }
    json_close(&w, '}');
    json_open(&w, "tests", '[');
    for (int n = 0; n < r->test_count; n++)
        write_test(&w, &r->tests[n]);
    json_close(&w, ']');
    json_boolean(&w, "passed", passed);
    json_close(&w, '}');
}

rfv_status explain_families(text *out, rfv_solver *solver, rfv_style style, bool *passed,
                            rfv_error *error)
{
    const stepper *s = &solver->stepper;
    family_report r = {solver, s->problem, .law = s->problem->families};
    if (!probe_families(s->problem, s->state, s->time, 0, PROBED_BATCHES, &r.found) ||
        !find_family_limit(s->problem, s->state, s->time, &r.found, &r.limit))
        return OUT_OF_MEMORY(error);
    suggest_keep(&r);
    if (r.keep.failed) {
        free(r.keep.chars);
        return OUT_OF_MEMORY(error);
    }
    run_tests(&r);
    *passed = true;
    for (int n = 0; n < r.test_count; n++)
        *passed &= !r.tests[n].failure;
    if (style == RFV_AS_JSON)
        tell_as_json(out, &r, *passed);
    else
        tell_in_words(out, &r);
    free(r.keep.chars);
    return RFV_OK;
}
