/* The sections that give a state. */
#include "base/names.h"
#include "io/sections.h"

static int list_variables(const problem *p, const char **keys)
{
    for (int k = 0; k < p->variables; k++)
        keys[k] = p->model->variables[k].name;
    return p->variables;
}

static rfv_status read_formulas(key_reader *r, const settings *s, bool has_time, field_formulas *f)
{
    *f = (field_formulas){.problem = &s->problem, .source = s->source, .has_time = has_time};
    for (int k = 0; k < s->problem.variables; k++) {
        const rfv_variable *variable = &s->problem.model->variables[k];
        f->entries[k] = find_key(r, variable->name);
        if (!f->entries[k])
            return REFUSE_KEY(r, variable->name, "is missing; give a formula%s",
                              variable->role == RFV_RELAXED ? ", or 'equilibrium'" : "");
        record_key(r, variable->name, f->entries[k]->value);
    }
    return check_field_formulas(f, r->error);
}

rfv_status read_initial_section(key_reader *r, settings *s)
{
    static const char *const samplings[] = {"average", "point"};
    const char *keys[RFV_MAX_VARIABLES + 1];
    int count = list_variables(&s->problem, keys), sampling = 0;
    keys[count++] = "sampling";
    TRY(enter_section(r, "initial", keys, count));
    TRY(read_formulas(r, s, false, &s->initial));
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
    return s->has_exact ? read_formulas(r, s, true, &s->exact) : RFV_OK;
}
