/* The sections that give a state, or its fields. */
#include "base/names.h"
#include "case/sections.h"

#include <stdlib.h>
#include <string.h>

static int list_variables(const problem *p, const char **keys)
{
    for (int k = 0; k < p->variables; k++)
        keys[k] = p->model->variables[k].name;
    return p->variables;
}

/* `file`, if there is one, stands in for missing formulas. Given as an override, it also outranks
 * those of the case file. */
static rfv_status read_formulas(key_reader *r, const settings *s, const case_entry *file,
                                bool has_time, state_formulas *f)
{
    *f = s->fields;
    f->has_time = has_time;
    int given = 0;
    for (int k = 0; k < s->problem.variables; k++) {
        const rfv_variable *variable = &s->problem.model->variables[k];
        const case_entry *entry = find_key(r, variable->name);
        if (!entry && !file)
            return REFUSE_KEY(r, variable->name, "is missing; give a formula%s",
                              term_moving(s->problem.model, k).name ? ", or 'equilibrium'" : "");
        if (!entry || (file && !file->line && entry->line))
            continue;
        f->entries[k] = entry;
        record_key(r, variable->name, entry->value);
        given++;
    }
    if (file && given == s->problem.variables && !f->has_stored_field)
        return REFUSE_KEY(r, "file", "would not be used, as every variable has a formula");
    return check_state_formulas(f, r->error);
}

rfv_status read_fields_section(key_reader *r, settings *s)
{
    const problem *p = &s->problem;
    state_formulas *f = &s->fields;
    const char *keys[RFV_MAX_VARIABLES] = {0};
    const int count = problem_field_count(p);
    for (int n = 0; n < count; n++)
        keys[n] = p->model->fields[n].name;
    for (int n = 0; n < r->source->count && count == 0; n++)
        if (strncmp(r->source->entries[n].key, "fields.", strlen("fields.")) == 0)
            return case_blame(r->source, &r->source->entries[n],
                              REFUSE(r->error, "%s has no fields", p->model->name), r->error);
    TRY(enter_section(r, "fields", keys, count));
    *f = (state_formulas){.problem = p, .source = s->source};
    for (int n = 0; n < count; n++) {
        const case_entry *entry = f->entries[p->variables + n] = find_key(r, keys[n]);
        if (entry)
            record_key(r, keys[n], entry->value);
        else if (!case_find(r->source, "initial.file"))
            return REFUSE_KEY(r, keys[n],
                              "is missing; give a formula, or an initial.file that has it");
        f->has_stored_field |= !entry;
    }
    return count ? check_state_formulas(f, r->error) : RFV_OK;
}

/* A path in a case file is relative to that file; one on the command line is not. */
static rfv_status locate_data_file(key_reader *r, settings *s)
{
    const char *name = s->data_file->value, *base = s->source->path;
    const char *slash = base && s->data_file->line && *name != '/' ? strrchr(base, '/') : NULL;
    const path_text path =
        format_path("%.*s%s", slash ? (int)(slash - base) + 1 : 0, slash ? base : "", name);
    s->data_path = path;
    if (!*path.chars)
        return REFUSE_KEY(r, "file", "the path is too long");
    path_text absolute;
    record_key(r, "file",
               realpath(path.chars, absolute.chars) && !strchr(absolute.chars, '\n')
                   ? absolute.chars
                   : name);
    return RFV_OK;
}

rfv_status read_initial_section(key_reader *r, settings *s)
{
    static const char *const samplings[] = {"average", "point"};
    const char *keys[RFV_MAX_VARIABLES + 2];
    int count = list_variables(&s->problem, keys), sampling = 0;
    keys[count++] = "sampling";
    keys[count++] = "file";
    TRY(enter_section(r, "initial", keys, count));
    s->data_file = find_key(r, "file");
    if (s->data_file)
        TRY(locate_data_file(r, s));
    TRY(read_formulas(r, s, s->data_file, false, &s->initial));
    TRY(read_choice(r, "sampling", "sampling", samplings, COUNT_OF(samplings), 0, &sampling));
    s->point_values = sampling == 1;
    return RFV_OK;
}

rfv_status read_exact_section(key_reader *r, settings *s)
{
    const char *keys[RFV_MAX_VARIABLES] = {0};
    const int count = list_variables(&s->problem, keys);
    TRY(enter_section(r, "exact", keys, count));
    for (int k = 0; k < count; k++)
        s->has_exact |= find_key(r, keys[k]) != NULL;
    if (!s->has_exact)
        return RFV_OK;
    TRY(read_formulas(r, s, NULL, true, &s->exact));
    const int needy = s->exact.needing_stored_field;
    return needy < 0 ? RFV_OK
                     : REFUSE_KEY(r, keys[needy],
                                  "needs a field from initial.file, which has no "
                                  "values between the cell centres; give the field a formula");
}
