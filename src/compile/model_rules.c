#include "compile/model_rules.h"

#include "base/names.h"
#include "base/text.h"
#include "formula/tokens.h"
#include "law/c_model.h"

#include <string.h>

bool is_taken_by_files(const char *name)
{
    static const char *const taken[] = {
        "file",    "sampling", "equilibrium", "time",        "steps",        "guarded_steps",
        "retries", "stopped",  "checksum",    "name_length", "relaxfv_time", "relaxfv_fallbacks"};
    return find_name(name, taken, COUNT_OF(taken)) >= 0 || strncmp(name, "invariant", 9) == 0;
}

bool is_word(const char *name, const char *also_allowed)
{
    for (const char *letter = skip_name(name); *letter; letter = skip_name(letter + 1))
        if (!strchr(also_allowed, *letter))
            return false;
    return *name && !is_digit(*name) && *name != '_' && strlen(name) <= MAX_NAME_LENGTH;
}

static rfv_status check_lists(const rfv_model *model, rfv_error *error)
{
    const char *const kinds[] = {"variable", "parameter", "relaxation", "field"};
    int counts[COUNT_OF(kinds)] = {0};
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        const rfv_relaxation *term = &model->relaxations[k];
        const char *const names[] = {model->variables[k].name, model->parameters[k].name,
                                     term->name, model->fields[k].name};
        for (int list = 0; list < COUNT_OF(kinds); list++)
            if (names[list] && k > counts[list]++)
                return REFUSE(error, "%s %d has no name, but a later one has", kinds[list],
                              counts[list] - 1);
        for (int j = 0; j < RFV_MAX_VARIABLES; j++)
            if (!term->name && term->direction[j] != 0)
                return REFUSE(error, "relaxation %d has a direction, but no name", k);
    }
    if (counts[0] == 0)
        return REFUSE(error, "a model needs at least one variable");
    if (counts[0] + counts[3] > RFV_MAX_VARIABLES)
        return REFUSE(error, "it has %d variables and %d fields; together they may number %d",
                      counts[0], counts[3], RFV_MAX_VARIABLES);
    return RFV_OK;
}

static rfv_status check_coordinates(const rfv_model *model, const balance_law *law,
                                    rfv_error *error)
{
    const law_shape shape = law->shape;
    for (int column = shape.variables; column < shape.columns; column++) {
        const int axis = coordinate_named(law->column_names[column]);
        if ((axis >= 0) != (column >= shape.stored) ||
            (axis >= 0 && shape.coordinates[axis] != column))
            return REFUSE(error, "among the fields, x, y and t must come last, and once each");
    }
    if (shape.coordinates[1] >= 0 && model->dimensions == 1)
        return REFUSE(error, "a model in one dimension has no field y");
    if (model->linear && shape.columns > shape.variables)
        return REFUSE(error, "a .linear model has constant coefficients, so it takes no fields");
    return RFV_OK;
}

static rfv_status check_names(const rfv_model *model, const balance_law *law, rfv_error *error)
{
    static const char *const reserved[] = {"x", "y", "t", "tau", "name", "form"};
    const char *names[RFV_MAX_VARIABLES + RFV_MAX_PARAMETERS];
    int count = 0;
    for (; count < law->shape.stored; count++)
        names[count] = law->column_names[count];
    for (int n = 0; n < law->shape.parameters; n++)
        if (n != parameter_named(law, "tau"))
            names[count++] = model->parameters[n].name;
    for (int n = 0; n < count; n++) {
        if (!is_word(names[n], ""))
            return REFUSE(error,
                          "the name '%.40s' must be a letter and then letters, digits or '_', %d "
                          "in all at most",
                          names[n], MAX_NAME_LENGTH);
        if (find_name(names[n], reserved, COUNT_OF(reserved)) >= 0 || is_reserved_word(names[n]) ||
            is_taken_by_files(names[n]))
            return REFUSE(error,
                          "the name '%s' is taken (in any letter case) by case files, formulas or "
                          "the output; choose another",
                          names[n]);
        if (find_name(names[n], names, n) >= 0)
            return REFUSE(error,
                          "the name '%s' is used twice; letter case does not tell names apart",
                          names[n]);
    }
    return RFV_OK;
}

static rfv_status check_roles(const rfv_model *model, const balance_law *law, rfv_error *error)
{
    int counts[RFV_RELAXED + 1] = {0};
    for (int k = 0; k < law->shape.variables; k++) {
        if ((unsigned)model->variables[k].role > RFV_RELAXED)
            return REFUSE(error,
                          "the role of %s is none of RFV_CONSERVED, RFV_COUPLED and RFV_RELAXED",
                          model->variables[k].name);
        counts[model->variables[k].role]++;
    }
    const int terms = order_terms(law, (int[MAX_VARIABLES]){0});
    if (counts[RFV_RELAXED] > 0 && model->relaxations[0].name)
        return REFUSE(error,
                      "give the stiff source by .relaxations or by RFV_RELAXED, not by both");
    if (terms > 0 && !model->residual)
        return REFUSE(error, ".residual is missing");
    if (terms == 0 && (model->residual || model->jacobian || counts[RFV_COUPLED]))
        return REFUSE(error, "%s needs a variable with .role = RFV_RELAXED, or .relaxations",
                      model->residual   ? ".residual"
                      : model->jacobian ? ".jacobian"
                                        : "RFV_COUPLED");
    if (model->product && (model->linear || counts[RFV_COUPLED]))
        return REFUSE(error, model->linear
                                 ? "a .linear model takes no .product; a constant factor belongs "
                                   "in the flux"
                                 : "Murthy's form has no invariant with a .product; make no "
                                   "variable RFV_COUPLED");
    if (counts[RFV_COUPLED] > 1)
        return REFUSE(error, "only one variable can be RFV_COUPLED");
    if (model->curvature && (!model->jacobian || terms > 1 || model->linear))
        return REFUSE(error, ".curvature needs .jacobian, a single relaxed variable, and a model "
                             "that is not .linear");
    return RFV_OK;
}

static rfv_status check_relaxation(const rfv_model *model, const balance_law *law,
                                   const source_term *term, rfv_error *error)
{
    const int coupled = law->shape.coupled;
    if (strcmp(term->time_name, "tau") != 0 && parameter_named(law, term->time_name) < 0)
        return REFUSE(error, "its time '%.40s' is none of the parameters", term->time_name);
    bool moves = false;
    for (int j = 0; j < RFV_MAX_VARIABLES; j++) {
        if (term->direction[j] == 0)
            continue;
        moves = true;
        if (!isfinite(term->direction[j]) || j >= law->shape.variables)
            return REFUSE(error, "entry %d of its direction is not finite, or is no variable's", j);
        if (j == coupled)
            return REFUSE(error, "it moves %s, which is RFV_COUPLED", model->variables[j].name);
        if (coupled >= 0 && strcmp(term_moving(law, j)->time_name, term->time_name) != 0)
            return REFUSE(error,
                          "it moves %s with a second time, so Murthy's form has no invariant; "
                          "make no variable RFV_COUPLED",
                          model->variables[j].name);
    }
    return moves ? RFV_OK : REFUSE(error, "it has no direction");
}

/* Outputs are first filled with this, to find entries that a model's function never sets. */
static const double unset = 1.2345e300;

static rfv_status check_outputs(const rfv_model *model, const balance_law *law, rfv_error *error)
{
    double p[RFV_MAX_PARAMETERS], u[RFV_MAX_VARIABLES], out[5][RFV_MAX_VARIABLES];
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        p[k] = model->parameters[k].value;
        u[k] = 1;
        out[0][k] = out[1][k] = out[2][k] = out[3][k] = out[4][k] = unset;
    }
    model->flux(p, 0, u, out[0]);
    model->flux(p, model->dimensions - 1, u, out[1]);
    if (model->residual)
        model->residual(p, u, out[2]);
    if (model->source)
        model->source(p, u, out[4]);
    if (model->positives)
        model->positives(p, u, out[3]);
    for (int k = 0; k < law->shape.variables; k++) {
        const rfv_variable *v = &model->variables[k];
        if (out[0][k] == unset || out[1][k] == unset)
            return REFUSE(error,
                          "flux does not set f[%d], the flux of %s; set it even where it is 0", k,
                          v->name);
    }
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        const char *term = law->terms[k].name, *variable = model->variables[k].name;
        const bool is_set = out[2][k] != unset && out[2][k] != 0;
        if (term && out[2][k] == unset)
            return REFUSE(error, "residual does not set r[%d], the residual of %.40s", k, term);
        if (!term && is_set && model->relaxations[0].name)
            return REFUSE(error, "residual sets r[%d], but .relaxations has no such entry", k);
        if (!term && is_set && variable)
            return REFUSE(error, "residual sets r[%d], but %s is not RFV_RELAXED", k, variable);
        if (!variable && out[4][k] != unset && out[4][k] != 0)
            return REFUSE(error, "source sets q[%d], which is no variable's", k);
    }
    for (int n = 0; n < RFV_MAX_POSITIVES; n++)
        if ((out[3][n] != unset) != (model->positive_names[n] != NULL) ||
            (n > 0 && model->positive_names[n] && !model->positive_names[n - 1]))
            return REFUSE(error,
                          ".positives must set q[0], q[1], ..., one for each of .positive_names, "
                          "but they disagree at %d",
                          n);
    return RFV_OK;
}

static rfv_status check_waves(const rfv_model *model, const balance_law *law, rfv_error *error)
{
    for (int axis = 0; model->waves && axis < model->dimensions; axis++) {
        double u[RFV_MAX_VARIABLES], speeds[RFV_MAX_VARIABLES];
        for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
            u[k] = 1;
            speeds[k] = unset;
        }
        const int count = model->waves(law->constants.parameters, axis, u, speeds);
        if (count < 0 || count > law->shape.variables)
            return REFUSE(error,
                          "waves returns %d; that is their number, at most one for each variable",
                          count);
        for (int n = 0; n < RFV_MAX_VARIABLES; n++)
            if ((speeds[n] != unset) != (n < count))
                return REFUSE(error, "waves returns %d, but %s l[%d]", count,
                              n < count ? "does not set" : "sets", n);
    }
    return RFV_OK;
}

rfv_status validate_model(const rfv_model *model, rfv_error *error)
{
    if (!model->name || !is_word(model->name, "-."))
        return REFUSE(error,
                      "the file must end with RFV_MODEL = {.name = \"my-model\", ...}; the name is "
                      "one word of at most %d characters",
                      MAX_NAME_LENGTH);
    if (model->dimensions != 1 && model->dimensions != 2)
        return REFUSE(error, ".dimensions must be 1 or 2");
    if (!model->flux || !model->speed)
        return REFUSE(error, ".%s is missing", !model->flux ? "flux" : "speed");
    TRY(check_lists(model, error));
    const balance_law law = law_of_model(model);
    TRY(check_coordinates(model, &law, error));
    TRY(check_names(model, &law, error));
    TRY(check_roles(model, &law, error));
    for (int k = 0; k < RFV_MAX_VARIABLES && model->relaxations[k].name; k++)
        if (check_relaxation(model, &law, &law.terms[k], error) != RFV_OK) {
            locate_failure(error, "the relaxation '%.40s'", model->relaxations[k].name);
            return RFV_BAD_INPUT;
        }
    TRY(check_waves(model, &law, error));
    return check_outputs(model, &law, error);
}
