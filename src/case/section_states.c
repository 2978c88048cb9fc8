/* The sections that give a state, or its fields. */
#include "base/names.h"
#include "case/file_columns.h"
#include "case/sections.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int list_quantities(const key_reader *r, const problem *p, const char **names)
{
    int count = 0;
    for (; count < p->variables; count++)
        names[count] = p->law.column_names[count];
    for (const case_entry *d = NULL; (d = next_in_section(r->source, "definitions", d));)
        names[count++] = name_of_entry(d);
    return count;
}

const case_entry *find_cell_data(const settings *s)
{
    const unsigned arrays = columns_of_arrays(&s->initial);
    return s->data_file || !arrays ? s->data_file : s->initial.arrays[__builtin_ctz(arrays)];
}

/* In a model that has a quantity of this name, the key gives that quantity. */
static const case_entry *find_resample_key(const key_reader *r, const problem *p)
{
    const char *names[MAX_NAMES];
    const int count = list_quantities(r, p, names);
    return find_name("resample", names, count) < 0 ? case_find(r->source, "initial.resample")
                                                   : NULL;
}

static rfv_status peek_resample(const key_reader *r, const problem *p, bool *resamples)
{
    const case_entry *entry = find_resample_key(r, p);
    int answer = 0;
    if (entry)
        TRY(peek_choice(r, entry, "answer", (const char *[]){"no", "yes"}, 2, &answer));
    *resamples = answer;
    return RFV_OK;
}

static rfv_status take_array(key_reader *r, const case_entry *entry, int column, state_formulas *f)
{
    bool resamples = false;
    TRY(peek_resample(r, f->problem, &resamples));
    f->arrays[column] = entry;
    return case_blame(r->source, entry,
                      check_array_shape(entry->array, &f->problem->grid, resamples, r->error),
                      r->error);
}

static rfv_status take_spare_column(key_reader *r, const case_entry *entry, state_formulas *f)
{
    for (int k = MAX_VARIABLES - 1; k >= f->problem->law.shape.columns; k--)
        if (!f->arrays[k])
            return take_array(r, entry, k, f);
    return REFUSE_KEY(r, name_of_entry(entry),
                      "the limit is %d variables, fields and arrays of definitions together; give "
                      "the variables' own arrays",
                      MAX_VARIABLES);
}

rfv_status read_given_definitions(key_reader *r, const char *prefix, bool overrides_only,
                                  state_formulas *f)
{
    for (const case_entry *d = NULL; (d = next_in_section(r->source, "definitions", d));) {
        char key[MAX_KEY_LENGTH];
        snprintf(key, sizeof key, "%s%s", prefix, name_of_entry(d));
        const case_entry *entry = find_key(r, key);
        if (!entry || (overrides_only && entry->line))
            continue;
        if (f->given_count == MAX_VARIABLES)
            return REFUSE_KEY(r, key, "a state takes at most %d definitions", MAX_VARIABLES);
        f->given_definitions[f->given_count++] = (given_definition){d, entry};
        record_key(r, key, entry->value);
        if (entry->array)
            TRY(take_spare_column(r, entry, f));
    }
    return RFV_OK;
}

/* Reads a state's formulas. `file`, if not NULL, supplies the variables that have none. If it was
 * given as an override, it also replaces the formulas in the case file. */
static rfv_status read_formulas(key_reader *r, const settings *s, const case_entry *file,
                                bool has_time, state_formulas *f)
{
    const bool outranks = file && !file->line;
    *f = s->fields;
    f->has_time = has_time;
    f->has_defaults = file != NULL;
    for (int k = 0; k < s->problem.variables; k++) {
        const char *name = s->problem.law.column_names[k];
        const case_entry *entry = find_key(r, name);
        if (!entry || (outranks && entry->line))
            continue;
        if (entry->array)
            TRY(take_array(r, entry, k, f));
        else
            f->entries[k] = entry;
        record_key(r, name, entry->value);
    }
    TRY(read_given_definitions(r, "", outranks, f));
    TRY(file ? settle_file_columns(f, file, s->data_path.chars, r->error)
             : check_state_formulas(f, r->section, r->error));
    bool needs_file = false;
    for (int k = 0; k < MAX_VARIABLES; k++)
        needs_file |= k < s->problem.law.shape.stored ? !f->entries[k] && !f->arrays[k]
                                                      : *f->file_columns[k].chars != '\0';
    return file && !needs_file
               ? REFUSE_KEY(r, "file", "would not be used, as every variable has a formula%s",
                            columns_of_arrays(f) ? " or an array" : "")
               : RFV_OK;
}

rfv_status read_fields_section(key_reader *r, settings *s)
{
    const problem *p = &s->problem;
    state_formulas *f = &s->fields;
    const char *keys[MAX_VARIABLES] = {0};
    const int count = problem_field_count(p);
    for (int n = 0; n < count; n++)
        keys[n] = p->law.column_names[p->variables + n];
    const case_entry *any = next_in_section(r->source, "fields", NULL);
    if (any && count == 0)
        return REFUSE_ENTRY(r, any, "%s has no fields", p->law.name);
    TRY(enter_section(r, "fields", keys, count));
    *f = (state_formulas){.problem = p, .source = s->source, .has_defaults = true};
    for (int n = 0; n < p->law.averaged_parts; n++) {
        f->parts = &s->typed->parts;
        f->entries[p->variables + count + n] = s->typed->equations[0];
    }
    for (int n = 0; n < count; n++) {
        const case_entry *entry = find_key(r, keys[n]);
        const bool is_stored = !entry || equal_ignoring_case(entry->value, "file");
        if (is_stored && !case_find(r->source, "initial.file"))
            return REFUSE_KEY(r, keys[n], "%s; give a formula, or an initial.file that has it",
                              entry ? "there is no file" : "is missing");
        if (!is_stored || s->typed)
            record_key(r, keys[n], is_stored ? "file" : entry->value);
        const bool is_array = entry && entry->array;
        if (is_array)
            TRY(take_array(r, entry, p->variables + n, f));
        f->entries[p->variables + n] = is_stored || is_array ? NULL : entry;
        f->has_stored_field |= is_stored || is_array;
    }
    return count ? check_state_formulas(f, r->section, r->error) : RFV_OK;
}

static rfv_status locate_data_file(key_reader *r, settings *s)
{
    const char *name = s->data_file->value, *copy = s->data_file->copy;
    const path_text path = path_of_entry(s->source, s->data_file);
    s->data_path = copy ? format_path("%s", copy) : path;
    if (!*s->data_path.chars)
        return REFUSE_KEY(r, "file", "the path is too long");
    path_text absolute;
    record_key(r, "file",
               realpath(path.chars, absolute.chars) && !strchr(absolute.chars, '\n')
                   ? absolute.chars
                   : name);
    return RFV_OK;
}

rfv_status read_sampling(key_reader *r, settings *s)
{
    static const char *const samplings[] = {"average", "point"};
    int sampling = 0;
    TRY(read_choice(r, "sampling", "sampling", samplings, COUNT_OF(samplings), 0, &sampling));
    s->point_values = sampling == 1;
    return RFV_OK;
}

rfv_status read_initial_section(key_reader *r, settings *s)
{
    const char *keys[MAX_NAMES];
    int count = list_quantities(r, &s->problem, keys);
    keys[count++] = "sampling";
    keys[count++] = "file";
    if (find_name("resample", keys, count) < 0)
        keys[count++] = "resample";
    TRY(enter_section(r, "initial", keys, count));
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "initial", e));)
        if (e->array && is_manufactured(s))
            return REFUSE_KEY(r, name_of_entry(e),
                              "a manufactured solution starts from [exact], not from an array");
    s->data_file = is_manufactured(s) ? NULL : find_key(r, "file");
    if (s->data_file)
        TRY(locate_data_file(r, s));
    if (!is_manufactured(s))
        TRY(read_formulas(r, s, s->data_file, s->typed != NULL, &s->initial));
    TRY(read_sampling(r, s));
    TRY(peek_resample(r, &s->problem, &s->resamples));
    if (s->resamples && !find_cell_data(s))
        return REFUSE_KEY(r, "resample",
                          "would have no effect: there is no initial.file, and no array");
    if (s->resamples)
        record_key(r, "resample", "yes");
    return RFV_OK;
}

rfv_status read_exact_section(key_reader *r, settings *s)
{
    const char *keys[MAX_NAMES] = {0};
    if (s->has_exact || !next_in_section(r->source, "exact", NULL))
        return RFV_OK;
    s->has_exact = true;
    TRY(enter_section(r, "exact", keys, list_quantities(r, &s->problem, keys)));
    TRY(read_formulas(r, s, NULL, true, &s->exact));
    const int needy = s->exact.needing_stored_field;
    return needy < 0 ? RFV_OK
                     : REFUSE_KEY(r, name_of_entry(s->exact.entries[needy]),
                                  "needs a field from initial.file or an array, which has no "
                                  "values between the cell centres; give the field a formula");
}
