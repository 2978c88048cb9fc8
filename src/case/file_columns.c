#include "case/file_columns.h"

#include "base/names.h"
#include "formula/foreign_names.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    state_formulas *state;
    const rfv_case *source;
    const case_entry *file;
    const char *path;
    rfv_error *error;
    scope names; /* all that the case declares */
} column_search;

static void add_name(data_request *request, const scope *declared, const char *name, bool is_wanted)
{
    const int k = request->variables++;
    request->names[k] = name;
    request->wanted[k] = is_wanted;
    request->exact |= (unsigned)(declared && has_twin(declared, name)) << k;
}

data_request request_columns(const state_formulas *f, const scope *declared, const char *path)
{
    const problem *p = f->problem;
    data_request request = {.path = path, .grid = &p->grid};
    for (int k = 0; k < problem_named_columns(p); k++)
        add_name(&request, declared, p->law.column_names[k], !f->entries[k] && !f->arrays[k]);
    for (int k = 0; k < MAX_VARIABLES; k++)
        if (*f->file_columns[k].chars)
            add_name(&request, declared, f->file_columns[k].chars, true);
    request.fields = request.variables - p->variables;
    return request;
}

static rfv_status take_spare(column_search *s, const char *name, const case_entry *user)
{
    state_formulas *f = s->state;
    for (int k = f->problem->law.shape.columns; k < MAX_VARIABLES; k++) {
        if (strcmp(f->file_columns[k].chars, name) == 0)
            return RFV_OK;
        if (!*f->file_columns[k].chars && !f->arrays[k]) {
            snprintf(f->file_columns[k].chars, sizeof f->file_columns[k].chars, "%s", name);
            f->file_columns[k].user = user;
            return RFV_OK;
        }
    }
    return REFUSE_ENTRY(s, user,
                        "the limit is %d variables, fields and other columns of the file together",
                        MAX_VARIABLES);
}

static bool is_given(const state_formulas *f, const case_entry *definition)
{
    bool found = false;
    for (int n = 0; n < f->given_count; n++)
        found |= f->given_definitions[n].definition == definition;
    return found;
}

/* Whether the file has a name, beside those of the variables and the fields that it may have. */
static bool file_has(const column_search *s, const char *name)
{
    data_request request = request_columns(s->state, &s->names, s->path);
    if (request.variables == MAX_VARIABLES)
        return false;
    for (int k = 0; k < request.variables; k++)
        request.wanted[k] = false;
    add_name(&request, &s->names, name, true);
    return is_among(find_named_columns(&request), request.variables - 1);
}

/* An undeclared name is a column. With `of_definitions`, so is a definition that the file has. */
static rfv_status take_named_columns(column_search *s, const case_entry *entry, bool of_definitions)
{
    for (token word = {.end = entry->value}; next_name(&word);) {
        const int index = find_in_scope(&s->names, word.name, entry);
        const case_entry *definition = index >= 0 ? s->names.formulas[index] : NULL;
        const bool is_unknown = index < 0 && !is_reserved_word(word.name) &&
                                !advice_on_word(word.name) && coordinate_named(word.name) < 0 &&
                                !equal_ignoring_case(word.name, "equilibrium");
        if (of_definitions ? definition && !is_given(s->state, definition) &&
                                 file_has(s, s->names.names[index])
                           : is_unknown)
            TRY(take_spare(s, of_definitions ? s->names.names[index] : word.name, entry));
    }
    return RFV_OK;
}

static rfv_status scan_formulas(column_search *s, bool of_definitions)
{
    const state_formulas *f = s->state;
    for (int k = 0; k < f->problem->variables; k++)
        if (f->entries[k] && !is_among(f->determined, k))
            TRY(take_named_columns(s, f->entries[k], of_definitions));
    for (int n = 0; n < f->given_count; n++)
        if (!f->given_definitions[n].value->array)
            TRY(take_named_columns(s, f->given_definitions[n].value, of_definitions));
    return RFV_OK;
}

/* Makes a definition a column of the file, if that determines one more variable. */
static void try_definition(column_search *s, const case_entry *definition)
{
    state_formulas *f = s->state;
    const state_formulas before = *f;
    f->given_definitions[f->given_count++] = (given_definition){definition, s->file};
    if (take_spare(s, name_of_entry(definition), s->file) != RFV_OK ||
        check_state_formulas(f, "initial", s->error) != RFV_OK)
        *f = before;
}

/* Definitions with few of the lacking variables come first: u gives m, and only then p gives E. */
static rfv_status take_definitions(column_search *s)
{
    state_formulas *f = s->state;
    const data_request request = request_columns(f, &s->names, s->path);
    if (has_wanted_columns(&request))
        return RFV_OK;
    unsigned lacking = 0;
    const unsigned present = find_named_columns(&request);
    for (int k = 0; k < f->problem->variables; k++)
        lacking |= (unsigned)(request.wanted[k] && !is_among(present, k)) << k;
    f->in_file = present & ~f->determined & ((1U << f->problem->variables) - 1);
    lacking |= f->determined;
    for (int most = 1; most <= __builtin_popcount(lacking); most++)
        for (int n = 0;
             n < s->names.count && f->determined != lacking && f->given_count < MAX_VARIABLES;
             n++) {
            const case_entry *definition = s->names.formulas[n];
            node formula = ZERO;
            if (!definition || is_given(f, definition))
                continue;
            TRY(value_in_scope(&s->names, n, &formula));
            if (__builtin_popcountll(node_at(s->names.tree, formula).symbols & lacking) == most &&
                file_has(s, s->names.names[n]))
                try_definition(s, definition);
        }
    return RFV_OK;
}

static rfv_status settle(column_search *s, tree *t)
{
    state_formulas *f = s->state;
    open_scope(&s->names, t, f->source, s->error);
    bind_model(&s->names, &f->problem->law, AS_NUMBERS);
    bind_value(&s->names, "t", ZERO);
    TRY(scan_formulas(s, false));
    rfv_status status = check_state_formulas(f, "initial", s->error);
    if (!next_in_section(f->source, "definitions", NULL))
        return status;
    if (status == RFV_BAD_INPUT) { /* such as m = rho*u, which is a circle unless u is a column */
        TRY(scan_formulas(s, true));
        status = check_state_formulas(f, "initial", s->error);
    }
    return status == RFV_OK ? take_definitions(s) : status;
}

rfv_status settle_file_columns(state_formulas *f, const case_entry *file, const char *path,
                               rfv_error *error)
{
    column_search s = {f, f->source, file, path, error, .names.count = 0};
    tree t;
    rfv_status status = open_tree(&t, error);
    if (status == RFV_OK)
        status = settle(&s, &t);
    close_tree(&t);
    return status;
}
