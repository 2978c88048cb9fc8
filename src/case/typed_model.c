#include "case/typed_model.h"

#include "base/names.h"
#include "case/sections.h"
#include "equations/degree.h"
#include "equations/model_writer.h"
#include "formula/printer.h"

#include <stdlib.h>
#include <string.h>

void free_typed_model(typed_model *m)
{
    if (!m)
        return;
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        free(m->residuals[k]);
        free(m->sources[k]);
        free(m->positives[k]);
        free(m->undeclared[k]);
    }
    close_tree(&m->system.tree);
    free_user_model(&m->compiled);
    free(m);
}

bool is_motionless(const typed_model *m, const balance_law *law)
{
    const double anywhere[RFV_MAX_VARIABLES] = {0};
    for (int axis = 0; axis < m->system.dimensions; axis++)
        if (depends_on(&m->system.tree, m->system.speed[axis], ~CONSTANTS) ||
            m->model.speed(law->constants.parameters, axis, anywhere) != 0)
            return false;
    return true;
}

/* Directions are numbers, which the kernels read when they run. */
static rfv_status describe_terms(typed_model *m, balance_law *law, rfv_error *error)
{
    equation_system *s = &m->system;
    const node_names names = {m->names.names, m->names.values, m->names.count};
    bool is_whole = true;
    for (int k = 0; k < s->term_count; k++) {
        rfv_relaxation *term = &m->model.relaxations[k];
        term->name = m->residuals[k] = print_formula(&s->tree, &names, s->terms[k].residual);
        term->time = m->model.parameters[s->terms[k].time].name;
        is_whole = is_whole && term->name;
        for (int j = 0; j < s->variables; j++) {
            term->direction[j] = value_of_constant(s, s->terms[k].direction[j]) + 0;
            law->tunable[k] |= (unsigned)!is_number(&s->tree, s->terms[k].direction[j]) << j;
        }
    }
    for (int j = 0; j < s->variables; j++) {
        m->sources[j] = s->source[j] == ZERO ? NULL : print_formula(&s->tree, &names, s->source[j]);
        is_whole = is_whole && (s->source[j] == ZERO || m->sources[j]);
    }
    if (s->coupled >= 0)
        m->model.variables[s->coupled].role = RFV_COUPLED;
    return is_whole ? RFV_OK : OUT_OF_MEMORY(error);
}

static rfv_status list_coordinates(const key_reader *r, typed_model *m)
{
    static const char *const names[] = {"x", "y", "t"};
    const equation_system *s = &m->system;
    int count = s->fields;
    memset(m->model.fields + count, 0, (size_t)(RFV_MAX_VARIABLES - count) * sizeof(rfv_field));
    for (int n = 0; n < COUNT_OF(names); n++) {
        if (!(coordinates_used(s) & SYMBOL_BIT(SYMBOL_X + n)))
            continue;
        if (s->variables + count == RFV_MAX_VARIABLES)
            return case_blame(r->source, NULL,
                              REFUSE(r->error,
                                     "the limit is %d variables and fields together, and "
                                     "x, y and t count as fields where the equations use them",
                                     RFV_MAX_VARIABLES),
                              r->error);
        m->model.fields[count++].name = names[n];
    }
    return RFV_OK;
}

static rfv_status compile_functions(const key_reader *r, typed_model *m)
{
    text source = {0};
    rfv_status status = write_model(&m->system, &source, r->error);
    if (status == RFV_OK)
        status = load_generated_model(&m->compiled, source.chars, r->error);
    free(source.chars);
    TRY(case_blame(r->source, NULL, status, r->error));
    const rfv_model *compiled = m->compiled.descriptor;
    m->model.flux = compiled->flux;
    m->model.speed = compiled->speed;
    m->model.waves = compiled->waves;
    m->model.flux_derivative = compiled->flux_derivative;
    m->model.residual = compiled->residual;
    m->model.jacobian = compiled->jacobian;
    m->model.curvature = compiled->curvature;
    m->model.source = compiled->source;
    m->model.positives = compiled->positives;
    m->model.reflect = compiled->reflect;
    m->model.linear = compiled->linear;
    return RFV_OK;
}

rfv_status build_typed_law(key_reader *r, settings *s)
{
    typed_model *m = s->typed;
    equation_system *system = &m->system;
    balance_law *law = &s->problem.law;
    TRY(list_coordinates(r, m));
    TRY(compile_functions(r, m));
    for (int axis = 0; axis < system->dimensions; axis++)
        law->constants.parameters[FIRST_SPEED + axis] = constant_speed(system, axis);
    law->has_linear_source = is_linear(system, system->source, system->variables);
    r->section = "model";
    TRY(complete_law(r, &s->problem));
    const law_constants classical = classical_constants(law);
    if (!law->shape.has_closed_form && !m->model.curvature)
        law->shape.has_closed_form =
            m->model.linear || (degree_in_amounts(system, &law->shape, &law->constants) <= 1 &&
                                !ever_amplifies(&m->model, &law->shape, &classical));
    return tree_status(&system->tree, r->error);
}

/* tau may stand among the parameters too. */
static void move_tau(rfv_case *c)
{
    for (int n = 0; n < c->count; n++)
        if (equal_ignoring_case(c->entries[n].key, "parameters.tau"))
            memcpy(c->entries[n].key, "model.tau", sizeof "model.tau");
}

static rfv_status enter_model(key_reader *r)
{
    static const char *const keys[] = {"name", "form", "tau", "manufactured"};
    if (r->source->model.descriptor)
        return case_blame(r->source, next_in_section(r->source, "equations", NULL),
                          REFUSE(r->error,
                                 "a case with [equations] is its own model, so it takes no "
                                 "model file"),
                          r->error);
    move_tau(r->source);
    if (enter_section(r, "model", keys, COUNT_OF(keys)) == RFV_OK)
        return RFV_OK;
    return REFUSE(r->error, "%s; with [equations], a parameter is parameters.NAME",
                  r->error ? r->error->message : "");
}

static rfv_status read_form(key_reader *r, typed_model *m, balance_law *law)
{
    int form = 0;
    TRY(read_choice(r, "form", "form", form_names, FORM_COUNT,
                    m->is_typed_as_murthys ? FORM_MURTHY : FORM_CLASSICAL, &form));
    law->form = (form_kind)form;
    if (law->form == FORM_MURTHY && m->system.coupled < 0)
        return REFUSE_KEY(r, "form",
                          "Murthy's form needs a variable to couple: under [equations], "
                          "write coupled = NAME");
    if (law->form == FORM_CLASSICAL && m->is_typed_as_murthys)
        return REFUSE_KEY(r, "form",
                          "the equations are typed in Murthy's form, and are solved as "
                          "typed; to switch forms, type the classical one with `coupled`");
    return RFV_OK;
}

static rfv_status read_options(key_reader *r, typed_model *m, balance_law *law)
{
    static const char *const answers[] = {"no", "yes"};
    r->section = "model";
    r->has_heading = false;
    const case_entry *name = find_key(r, "name"), *manufactured = find_key(r, "manufactured");
    m->model.name = name ? name->value : "equations";
    if (!is_word(m->model.name, "-."))
        return REFUSE_KEY(r, "name", "must be one word of at most %d characters", MAX_NAME_LENGTH);
    record_key(r, "name", m->model.name);
    TRY(read_form(r, m, law));
    int answer = 0;
    if (manufactured)
        TRY(peek_choice(r, manufactured, "answer", answers, COUNT_OF(answers), &answer));
    m->is_manufactured = answer;
    if (answer)
        record_key(r, "manufactured", answers[answer]);
    return RFV_OK;
}

static void record_names(key_reader *r, const typed_model *m, balance_law *law)
{
    for (int n = 0; n < m->system.parameters; n++) {
        const rfv_parameter *parameter = &m->model.parameters[n];
        const bool is_tau = strcmp(parameter->name, "tau") == 0; /* which comes first */
        r->has_heading = r->has_heading && (is_tau || strcmp(r->section, "model") != 0);
        r->section = is_tau ? "model" : "parameters";
        record_key(r, parameter->name, format_number(parameter->value).chars);
        law->constants.parameters[n] = parameter->value;
        law->tau = is_tau ? parameter->value : law->tau;
    }
    r->section = "definitions";
    r->has_heading = false;
    for (const case_entry *d = NULL; (d = next_in_section(r->source, r->section, d));)
        record_key(r, name_of_entry(d), d->value);
}

rfv_status read_typed_model(key_reader *r, settings *s)
{
    problem *p = &s->problem;
    typed_model *m = s->typed = calloc(1, sizeof *m);
    if (!m)
        return OUT_OF_MEMORY(r->error);
    TRY(open_tree(&m->system.tree, r->error));
    TRY(enter_model(r));
    TRY(declare_names(r, m));
    TRY(read_equations_section(r, m));
    m->model.dimensions = m->system.dimensions;
    p->model = p->law.model = &m->model;
    p->law.is_typed = true;
    p->variables = m->system.variables;
    for (int axis = 0; axis < 2; axis++)
        p->has_mirror[axis] = m->system.odd[axis] != 0;
    TRY(read_options(r, m, &p->law));
    record_names(r, m, &p->law);
    TRY(describe_terms(m, &p->law, r->error));
    r->constants = &p->law;
    return build_typed_law(r, s);
}
