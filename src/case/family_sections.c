/* [fields], [initial] and [exact] in a case with families. */
#include "base/names.h"
#include "case/family_states.h"
#include "case/sections.h"

#include <stdlib.h>

rfv_status read_family_fields(key_reader *r, settings *s)
{
    typed_model *m = s->typed;
    family_state *fields = &m->families->fields;
    const symbol_set changing =
        variables_of(&m->system) | SYMBOL_BIT(MARK_OF_VARIABLE) | SYMBOL_BIT(SYMBOL_T);
    int column = 0;
    while (column < m->system.variables)
        fields->formulas[column++] = NO_NODE;
    for (int axis = 0; axis < 2; axis++)
        m->families->law.plan.lower[axis] = s->problem.grid.lower[axis];
    r->section = "fields";
    r->has_heading = false;
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "fields", e)); column++) {
        if (e->array || equal_ignoring_case(e->value, "file"))
            return REFUSE_ENTRY(r, e, NO_ARRAYS_WITH_FAMILIES);
        TRY(parse_entry(&m->names, e, &fields->formulas[column]));
        if (depends_on(&m->system.tree, fields->formulas[column], changing))
            return REFUSE_ENTRY(r, e, "a field never changes, so it cannot use t or a variable");
        fields->entries[column] = e;
        record_key(r, name_of_entry(e), e->value);
    }
    return check_family_state(r, m, fields);
}

static rfv_status read_whole_state(key_reader *r, typed_model *m, const char *section,
                                   state_keys *list, family_state *state)
{
    const bool is_initial = state == &m->families->initial;
    list_state_keys(m, "", list);
    list->keys[list->count] = "sampling";
    TRY(enter_section(r, section, list->keys, list->count + is_initial));
    TRY(read_family_state(r, m, list, state, NULL));
    for (int k = 0; k < m->system.variables; k++) /* whose keys come first */
        if (!state->entries[k])
            return REFUSE_KEY(r, list->keys[k], "is missing; give a formula%s",
                              is_family(&m->families->system, k) ? ", or 'equilibrium'" : "");
    return check_family_state(r, m, state);
}

static rfv_status read_state_section(key_reader *r, typed_model *m, const char *section,
                                     family_state *state)
{
    state_keys *list = calloc(1, sizeof *list);
    const rfv_status status =
        list ? read_whole_state(r, m, section, list, state) : OUT_OF_MEMORY(r->error);
    free(list);
    return status;
}

rfv_status read_family_initial(key_reader *r, settings *s)
{
    const case_entry *file = case_find(r->source, "initial.file");
    if (file)
        return REFUSE_ENTRY(r, file, NO_ARRAYS_WITH_FAMILIES);
    TRY(read_state_section(r, s->typed, "initial", &s->typed->families->initial));
    for (int k = 0; k < MAX_VARIABLES; k++) /* to be blamed for a state that is not physical */
        s->initial.entries[k] = s->typed->families->initial.entries[k];
    return read_sampling(r, s);
}

rfv_status read_family_exact(key_reader *r, settings *s)
{
    s->has_exact = next_in_section(r->source, "exact", NULL) != NULL;
    return s->has_exact ? read_state_section(r, s->typed, "exact", &s->typed->families->exact)
                        : RFV_OK;
}
