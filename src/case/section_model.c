#include "base/names.h"
#include "case/sections.h"

enum { MAX_BUILT_IN = 32, OWN_KEYS = 3 };

static rfv_status choose_kernels(key_reader *r, settings *s)
{
    const char *names[MAX_BUILT_IN];
    int count = 0, index = 0;
    for (; count < MAX_BUILT_IN && built_in_kernels(count, s->isa); count++)
        names[count] = built_in_kernels(count, s->isa)->model->name;
    r->section = "model";
    const case_entry *entry = find_key(r, "name");
    const user_model *own = &r->source->model;
    if (own->kernels) {
        s->problem.kernels = own->kernels;
        if (entry && !equal_ignoring_case(entry->value, own->kernels->model->name))
            return REFUSE_KEY(
                r, "name",
                "the case is for '%.80s', but %s defines '%s'; to run it anyway add model.name=%s",
                entry->value, own->path, own->kernels->model->name, own->kernels->model->name);
        return RFV_OK;
    }
    if (!entry) {
        /* A misspelt key is the likelier cause, and the more useful message. */
        for (int n = 0; n < r->source->count; n++) {
            const case_entry *other = &r->source->entries[n];
            if (count_slips(other->key, "model.name") <= 2)
                return case_blame(r->source, other,
                                  REFUSE(r->error, "unknown key; did you mean 'name'?"), r->error);
        }
        return REFUSE_KEY(r, "name", "is missing; `relaxfv list` shows the models");
    }
    if (peek_choice(r, entry, "model", names, count, &index) != RFV_OK)
        return REFUSE(r->error, "%s; a model of your own needs --model-file",
                      r->error ? r->error->message : "");
    s->problem.kernels = built_in_kernels(index, s->isa);
    return RFV_OK;
}

static rfv_status read_parameters(key_reader *r, problem *p)
{
    for (int n = 0; n < model_parameter_count(p->model); n++) {
        const rfv_parameter *parameter = &p->model->parameters[n];
        double *value = &p->physics.parameters[n];
        TRY(read_number(r, parameter->name, parameter->value, value));
        if (parameter->bounded && *value <= parameter->above)
            return REFUSE_KEY(r, parameter->name, "must be above %g, not %g", parameter->above,
                              *value);
    }
    return RFV_OK;
}

rfv_status read_model_section(key_reader *r, settings *s)
{
    problem *p = &s->problem;
    TRY(choose_kernels(r, s));
    p->model = p->kernels->model;
    p->variables = model_variable_count(p->model);

    const char *keys[OWN_KEYS + RFV_MAX_PARAMETERS] = {"name", "form", "tau"};
    const int parameters = model_parameter_count(p->model);
    for (int n = 0; n < parameters; n++)
        keys[OWN_KEYS + n] = p->model->parameters[n].name;
    TRY(enter_section(r, "model", keys, OWN_KEYS + parameters));
    record_key(r, "name", p->model->name);

    const bool is_coupled = model_coupled_variable(p->model) >= 0;
    int form = 0;
    TRY(read_choice(r, "form", "form", form_names, FORM_COUNT,
                    is_coupled ? FORM_MURTHY : FORM_CLASSICAL, &form));
    p->form = (form_kind)form;
    if (p->form == FORM_MURTHY && !is_coupled)
        return REFUSE_KEY(r, "form", "Murthy's form needs a coupled variable, and %s names none",
                          p->model->name);

    TRY(read_number(r, "tau", REQUIRED, &p->physics.tau));
    if (p->physics.tau < 0)
        return REFUSE_KEY(r, "tau", "must not be negative, but is %g", p->physics.tau);
    p->physics.coupling = p->form == FORM_MURTHY ? p->physics.tau : 0;
    return read_parameters(r, p);
}
