#include "base/names.h"
#include "case/sections.h"
#include "law/c_model.h"
#include "law/probes.h"

enum { MAX_BUILT_IN = 32, OWN_KEYS = 2 };

static rfv_status choose_model(key_reader *r, settings *s)
{
    const char *names[MAX_BUILT_IN];
    int count = 0, index = 0;
    for (; count < MAX_BUILT_IN && built_in_kernels(count, s->isa); count++)
        names[count] = built_in_kernels(count, s->isa)->model->name;
    r->section = "model";
    const case_entry *entry = find_key(r, "name");
    const user_model *own = &r->source->model;
    if (own->descriptor) {
        const char *name = own->descriptor->name;
        s->model = own->descriptor;
        if (entry && !equal_ignoring_case(entry->value, name))
            return REFUSE_KEY(
                r, "name",
                "the case is for '%.80s', but %s defines '%s'; to run it anyway add model.name=%s",
                entry->value, own->path, name, name);
        return RFV_OK;
    }
    if (!entry) {
        /* A misspelt key is the likelier cause, and the more useful message. */
        for (int n = 0; n < r->source->count; n++) {
            const case_entry *other = &r->source->entries[n];
            if (count_slips(other->key, "model.name") <= 2)
                return REFUSE_ENTRY(r, other, "unknown key; did you mean 'name'?");
        }
        return REFUSE_KEY(r, "name", "is missing; `relaxfv list` shows the models");
    }
    if (peek_choice(r, entry, "model", names, count, &index) != RFV_OK)
        return REFUSE(r->error, "%s; a model of your own needs --model-file, or [equations]",
                      r->error ? r->error->message : "");
    s->problem.kernels = built_in_kernels(index, s->isa);
    s->model = s->problem.kernels->model;
    return RFV_OK;
}

static rfv_status check_not_negative(const key_reader *r, const char *key, double time)
{
    return time < 0 ? REFUSE_KEY(r, key, "must not be negative, but is %g", time) : RFV_OK;
}

static rfv_status read_parameters(key_reader *r, const rfv_model *model, balance_law *law)
{
    for (int n = 0; n < law->shape.parameters; n++) {
        const rfv_parameter *parameter = &model->parameters[n];
        double *value = &law->constants.parameters[n];
        TRY(read_number(r, parameter->name, parameter->value, value));
        if (parameter->bounded && *value <= parameter->above)
            return REFUSE_KEY(r, parameter->name, "must be above %g, not %g", parameter->above,
                              *value);
        if (n == parameter_named(law, "tau"))
            law->tau = *value;
    }
    set_model_times(law);
    for (const source_term *term = law->terms; term < law->terms + MAX_VARIABLES; term++)
        TRY(check_not_negative(r, term->time_name, term->time));
    return check_not_negative(r, "tau", law->tau);
}

static rfv_status read_form(key_reader *r, balance_law *law)
{
    const bool is_coupled = law->shape.coupled >= 0;
    int form = 0;
    TRY(read_choice(r, "form", "form", form_names, FORM_COUNT,
                    is_coupled ? FORM_MURTHY : FORM_CLASSICAL, &form));
    law->form = (form_kind)form;
    if (law->form == FORM_MURTHY && !is_coupled)
        return REFUSE_KEY(r, "form", "Murthy's form needs a coupled variable, and %s names none",
                          law->name);
    return RFV_OK;
}

rfv_status read_model_section(key_reader *r, settings *s)
{
    problem *p = &s->problem;
    if (is_typed(r->source))
        return read_typed_model(r, s);
    TRY(choose_model(r, s));
    p->law = law_of_model(s->model);
    p->law.is_built_in = !r->source->model.descriptor;
    p->law.tau = 0;
    p->has_mirror[0] = p->has_mirror[1] = p->law.functions.reflect != NULL;
    p->variables = p->law.shape.variables;

    const char *keys[OWN_KEYS + 1 + MAX_PARAMETERS] = {"name", "form"};
    const bool has_own_tau = p->law.has_tau && parameter_named(&p->law, "tau") < 0;
    int count = OWN_KEYS;
    if (has_own_tau)
        keys[count++] = "tau";
    for (int n = 0; n < p->law.shape.parameters; n++)
        keys[count++] = p->law.parameter_names[n];
    if (!p->law.has_tau && find_key(r, "tau"))
        return REFUSE_KEY(r, "tau", "would have no effect: %s has %s", p->law.name,
                          p->law.functions.residual ? "relaxation times of its own"
                                                    : "no stiff source");
    if (find_key(r, "manufactured") && find_name("manufactured", keys, count) < 0)
        return REFUSE_KEY(r, "manufactured",
                          "the forcing is derived from formulas, so the model has "
                          "to be typed, under [equations]");
    TRY(enter_section(r, "model", keys, count));
    record_key(r, "name", p->law.name);
    TRY(read_form(r, &p->law));
    if (has_own_tau)
        TRY(read_number(r, "tau", REQUIRED, &p->law.tau));
    TRY(read_parameters(r, s->model, &p->law));
    TRY(probe_law(&p->law, NULL, r->error));
    return complete_problem(s, r->error);
}
