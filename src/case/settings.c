#include "case/settings.h"

#include "base/names.h"
#include "base/thread_team.h"
#include "case/sections.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The last three go with [equations]. */
static const char *const section_names[] = {
    "model", "grid",   "fields", "boundary",  "initial",    "scheme",      "time",   "output",
    "exact", "tables", "gauges", "equations", "parameters", "definitions", "indices"};

/* Each list ends with NULL. */
typedef rfv_status section_reader(key_reader *, settings *);
static section_reader *const plain_readers[] = {read_model_section,
                                                read_grid_section,
                                                average_source_parts,
                                                read_fields_section,
                                                manufacture_solution,
                                                read_boundary_section,
                                                read_initial_section,
                                                read_scheme_section,
                                                read_time_section,
                                                read_output_section,
                                                read_exact_section,
                                                read_gauges_section,
                                                NULL};
static section_reader *const family_readers[] = {read_model_section,
                                                 read_grid_section,
                                                 read_family_fields,
                                                 read_family_initial,
                                                 read_family_boundary,
                                                 read_scheme_section,
                                                 read_time_section,
                                                 read_output_section,
                                                 read_family_exact,
                                                 read_gauges_section,
                                                 NULL};

static rfv_status check_sections(const rfv_case *c, rfv_error *error)
{
    for (int n = 0; n < c->count; n++) {
        const char *key = c->entries[n].key;
        char section[MAX_KEY_LENGTH];
        int index = 0;
        snprintf(section, sizeof section, "%.*s", (int)strcspn(key, "."), key);
        TRY(case_blame(
            c, &c->entries[n],
            choose_name("section", section, section_names, COUNT_OF(section_names), &index, error),
            error));
        if (index >= COUNT_OF(section_names) - 3 && !is_typed(c))
            return case_blame(c, &c->entries[n],
                              REFUSE(error,
                                     "[%s] goes with [equations]; any other model takes its "
                                     "parameters as model.NAME",
                                     section),
                              error);
    }
    return RFV_OK;
}

rfv_status settings_resolve(settings *s, const rfv_case *c, rfv_error *error)
{
    *s = (settings){0};
    TRY(choose_instruction_set(&s->isa, error));
    s->problem.has_widest_vectors = s->isa == ISA_AVX512;
    TRY(case_copy(c, &s->source, error));
    TRY(check_sections(c, error));
    key_reader r = {.source = s->source, .error = error};
    rfv_status status = read_tables(&r, &s->tables);
    for (section_reader *const *read = has_indices(c) ? family_readers : plain_readers;
         *read && status == RFV_OK; read++)
        status = (*read)(&r, s);
    s->problem.threads = usable_threads();
    s->text = text_take(&r.resolved);
    /* A formula that could not be built may have been refused for what it lacks. */
    const bool lacks_memory =
        status == RFV_OK ? !s->text : s->typed && s->typed->system.tree.lacks_memory;
    return lacks_memory ? OUT_OF_MEMORY(error) : status;
}

void settings_free(settings *s)
{
    free_typed_model(s->typed);
    free_case_tables(s->tables);
    case_destroy(s->source);
    free(s->gauges);
    free(s->text);
    *s = (settings){0};
}

rfv_status fit_kernels(settings *s, rfv_error *error)
{
    problem *p = &s->problem;
    const kernel_choice choice = {s->scheme, p->tableau_name ? LIMITER_MC_SMOOTH : (int)p->limiter};
    if (!p->law.is_built_in)
        TRY(obtain_kernels(s->typed ? &s->typed->compiled : &s->source->model, &p->law, choice,
                           &p->kernels, error));
    p->scheme = p->kernels->schemes[s->scheme];
    return RFV_OK;
}

double next_output_time(const settings *s, double time)
{
    const double slack = 1e-7; /* of an interval: times this close count as one */
    if (s->every == 0 || s->every >= s->end)
        return s->end;
    double next = round_to_decimal(s->every * round(time / s->every));
    if (next <= time)
        next = round_to_decimal(s->every * (round(time / s->every) + 1));
    return next < s->end - slack * s->every ? next : s->end;
}
