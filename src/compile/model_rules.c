#include "compile/model_rules.h"

#include "base/names.h"
#include "base/text.h"
#include "formula/formula_syntax.h"
#include "solver/problem.h"

#include <string.h>

enum { MAX_NAME_LENGTH = 31 };

/* These mean something else in a case file or a result file. */
static const char *const reserved[] = {
    "x",       "y",        "t",           "tau",         "name",        "form",
    "file",    "sampling", "equilibrium", "time",        "steps",       "guarded_steps",
    "retries", "stopped",  "checksum",    "name_length", "relaxfv_time"};

static bool is_word(const char *name, const char *also_allowed)
{
    for (const char *letter = name; *letter; letter++)
        if (!is_name_character(*letter) && !strchr(also_allowed, *letter))
            return false;
    return *name && !is_digit(*name) && *name != '_' && strlen(name) <= MAX_NAME_LENGTH;
}

static rfv_status check_names(const rfv_model *model, rfv_error *error)
{
    const char *names[RFV_MAX_VARIABLES + RFV_MAX_PARAMETERS];
    int count = 0;
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        if (k > model_variable_count(model) && model->variables[k].name)
            return REFUSE(error, "variable %d has no name, but a later one has",
                          model_variable_count(model));
        if (model->variables[k].name)
            names[count++] = model->variables[k].name;
    }
    for (int n = 0; n < RFV_MAX_PARAMETERS; n++) {
        if (n > model_parameter_count(model) && model->parameters[n].name)
            return REFUSE(error, "parameter %d has no name, but a later one has",
                          model_parameter_count(model));
        if (model->parameters[n].name)
            names[count++] = model->parameters[n].name;
    }
    for (int n = 0; n < count; n++) {
        if (!is_word(names[n], ""))
            return REFUSE(error,
                          "the name '%.40s' must be a letter and then letters, digits or '_', %d "
                          "in all at most",
                          names[n], MAX_NAME_LENGTH);
        if (find_name(names[n], reserved, COUNT_OF(reserved)) >= 0 || is_reserved_word(names[n]) ||
            strncmp(names[n], "invariant", 9) == 0)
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

static rfv_status check_roles(const rfv_model *model, rfv_error *error)
{
    int counts[RFV_RELAXED + 1] = {0};
    for (int k = 0; k < model_variable_count(model); k++) {
        if ((unsigned)model->variables[k].role > RFV_RELAXED)
            return REFUSE(error,
                          "the role of %s is none of RFV_CONSERVED, RFV_COUPLED and RFV_RELAXED",
                          model->variables[k].name);
        counts[model->variables[k].role]++;
    }
    if (counts[RFV_RELAXED] == 0 || counts[RFV_RELAXED] == model_variable_count(model))
        return REFUSE(
            error, "a model needs at least one variable with .role = RFV_RELAXED, and one without");
    if (counts[RFV_COUPLED] > 1)
        return REFUSE(error, "only one variable can be RFV_COUPLED");
    if (model->curvature && (!model->jacobian || counts[RFV_RELAXED] > 1 || model->linear))
        return REFUSE(error, ".curvature needs .jacobian, a single relaxed variable, and a model "
                             "that is not .linear");
    return RFV_OK;
}

/* An entry that a function never sets would be read as whatever lies in a register. */
static rfv_status check_outputs(const rfv_model *model, rfv_error *error)
{
    const double unset = 1.2345e300;
    double p[RFV_MAX_PARAMETERS], u[RFV_MAX_VARIABLES], out[4][RFV_MAX_VARIABLES];
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        p[k] = model->parameters[k].value;
        u[k] = 1;
        out[0][k] = out[1][k] = out[2][k] = out[3][k] = unset;
    }
    model->flux(p, 0, u, out[0]);
    model->flux(p, model->dimensions - 1, u, out[1]);
    model->residual(p, u, out[2]);
    if (model->positives)
        model->positives(p, u, out[3]);
    for (int k = 0; k < model_variable_count(model); k++) {
        const rfv_variable *v = &model->variables[k];
        if (out[0][k] == unset || out[1][k] == unset)
            return REFUSE(error,
                          "flux does not set f[%d], the flux of %s; set it even where it is 0", k,
                          v->name);
        if (v->role == RFV_RELAXED && out[2][k] == unset)
            return REFUSE(error, "residual does not set r[%d], the residual of %s", k, v->name);
        if (v->role != RFV_RELAXED && out[2][k] != unset && out[2][k] != 0)
            return REFUSE(error, "residual sets r[%d], but %s is not RFV_RELAXED", k, v->name);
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

rfv_status validate_model(const rfv_model *model, rfv_error *error)
{
    if (!model->name || !is_word(model->name, "-."))
        return REFUSE(error,
                      "the file must end with RFV_MODEL = {.name = \"my-model\", ...}; the name is "
                      "one word of at most %d characters",
                      MAX_NAME_LENGTH);
    if (model->dimensions != 1 && model->dimensions != 2)
        return REFUSE(error, ".dimensions must be 1 or 2");
    if (!model->flux || !model->speed || !model->residual)
        return REFUSE(error, ".%s is missing",
                      !model->flux    ? "flux"
                      : !model->speed ? "speed"
                                      : "residual");
    TRY(check_names(model, error));
    TRY(check_roles(model, error));
    return check_outputs(model, error);
}
