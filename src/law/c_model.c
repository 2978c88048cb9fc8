#include "law/c_model.h"

#include <string.h>

_Static_assert((int)MAX_VARIABLES == (int)RFV_MAX_VARIABLES &&
                   (int)MAX_PARAMETERS == (int)RFV_MAX_PARAMETERS &&
                   (int)MAX_POSITIVES == (int)RFV_MAX_POSITIVES,
               "with more room, the lists here need bounds, and a model's jacobian a wider array");

#define FUNCTIONS_OF(from)                                                                         \
    .flux = (from).flux, .speed = (from).speed, .waves = (from).waves,                             \
    .flux_derivative = (from).flux_derivative, .residual = (from).residual,                        \
    .jacobian = (from).jacobian, .curvature = (from).curvature, .source = (from).source,           \
    .positives = (from).positives, .reflect = (from).reflect, .product = (from).product

int parameter_named(const balance_law *law, const char *name)
{
    for (int n = 0; n < law->shape.parameters; n++)
        if (strcmp(law->parameter_names[n], name) == 0)
            return n;
    return -1;
}

void set_model_times(balance_law *law)
{
    for (source_term *term = law->terms; term < law->terms + MAX_VARIABLES; term++) {
        const int parameter = term->name ? parameter_named(law, term->time_name) : -1;
        term->time = parameter < 0 ? law->tau : law->constants.parameters[parameter];
        term->vanishing = (vanishing_time){1, 1, parameter < 0 ? 0 : 1U << parameter};
    }
}

static void take_columns(const rfv_model *model, balance_law *law)
{
    law_shape *shape = &law->shape;
    for (; shape->columns < MAX_VARIABLES && model->variables[shape->columns].name;
         shape->columns++) {
        const rfv_variable *variable = &model->variables[shape->columns];
        law->column_names[shape->columns] = variable->name;
        law->meanings[shape->columns] = variable->meaning;
        shape->coupled = variable->role == RFV_COUPLED ? shape->columns : shape->coupled;
    }
    shape->stored = shape->variables = shape->columns;
    for (const rfv_field *field = model->fields; shape->columns < MAX_VARIABLES && field->name;
         field++) {
        const int axis = coordinate_named(field->name);
        if (axis >= 0)
            shape->coordinates[axis] = shape->columns;
        shape->stored += axis < 0;
        law->meanings[shape->columns] = field->meaning;
        law->column_names[shape->columns++] = field->name;
    }
}

source_term term_of_model(const rfv_model *model, int index)
{
    const rfv_relaxation *listed = &model->relaxations[index];
    source_term term = {.name = listed->name, .time_name = listed->time ? listed->time : "tau"};
    memcpy(term.direction, listed->direction, sizeof listed->direction);
    if (model->variables[index].name && model->variables[index].role == RFV_RELAXED) {
        term.name = model->variables[index].name;
        term.direction[index] = 1;
    }
    return term;
}

balance_law law_of_model(const rfv_model *model)
{
    balance_law law = {
        .name = model->name,
        .functions = {FUNCTIONS_OF(*model)},
        .form = FORM_CLASSICAL,
        .tau = 1,
        .properties.is_linear = model->linear,
        .shape = {.dimensions = model->dimensions, .coordinates = {-1, -1, -1}, .coupled = -1}};
    take_columns(model, &law);
    for (int n = 0; n < MAX_PARAMETERS && model->parameters[n].name; n++) {
        law.parameter_names[law.shape.parameters++] = model->parameters[n].name;
        law.constants.parameters[n] = model->parameters[n].value;
    }
    for (int n = 0; model->positives && n < MAX_POSITIVES && model->positive_names[n]; n++)
        law.positive_names[law.shape.positives++] = model->positive_names[n];
    law.has_tau = parameter_named(&law, "tau") >= 0;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        law.terms[k] = term_of_model(model, k);
        law.has_tau |= law.terms[k].name && strcmp(law.terms[k].time_name, "tau") == 0;
    }
    set_model_times(&law);
    return law;
}

rfv_model model_of_law(const balance_law *law)
{
    const law_shape *shape = &law->shape;
    rfv_model model = {.name = law->name,
                       .dimensions = shape->dimensions,
                       FUNCTIONS_OF(law->functions),
                       .linear = law->properties.is_linear};
    for (int k = 0; k < shape->columns; k++)
        if (k < shape->variables)
            model.variables[k] = (rfv_variable){
                law->column_names[k], .role = k == shape->coupled ? RFV_COUPLED : RFV_CONSERVED};
        else
            model.fields[k - shape->variables].name = law->column_names[k];
    for (int n = 0; n < shape->parameters; n++)
        model.parameters[n] =
            (rfv_parameter){law->parameter_names[n], .value = law->constants.parameters[n]};
    memcpy(model.positive_names, law->positive_names, sizeof model.positive_names);
    for (int k = 0; k < MAX_VARIABLES; k++) {
        model.relaxations[k] =
            (rfv_relaxation){law->terms[k].name, .time = law->terms[k].time_name};
        memcpy(model.relaxations[k].direction, law->terms[k].direction,
               sizeof law->terms[k].direction);
    }
    return model;
}
