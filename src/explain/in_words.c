#include "explain/explanation.h"
#include "solver/problem.h"

#include <string.h>

const char *name_in_point(const rfv_solver_info *info, int index)
{
    return index >= RFV_MAX_VARIABLES ? NULL
           : index < info->variables  ? info->model->variables[index].name
                                      : info->model->fields[index - info->variables].name;
}

/* Prints the sign and the factor of one term of a sum. `terms` counts the terms so far. */
static void tell_factor(text *out, double factor, int *terms)
{
    text_print(out, "%s", *terms ? factor < 0 ? " - " : " + " : factor < 0 ? "-" : "");
    if (fabs(fabs(factor) - 1) > 5e-6)
        text_print(out, "%.5g ", fabs(factor));
    ++*terms;
}

static void tell_terms(text *out, const rfv_solver_info *info, const rfv_analysis *a,
                       const case_notes *notes)
{
    const rfv_model *model = info->model;
    text_print(out, "%s\n",
               model->residual ? "\nStiff terms, taken implicitly" : "\nNo term is stiff.");
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        const source_term term = term_of_model(model, k);
        if (!term.name)
            continue;
        text_print(out, a->is_typed ? "  r = %s\n     " : "  r, the residual of %s\n     ",
                   term.name);
        double total = 0;
        for (int j = 0, listed = 0; j < info->variables; j++) {
            total += term.direction[j];
            if (term.direction[j] == 0)
                continue;
            text_print(out, "%s %s gains ", listed++ ? "," : "", model->variables[j].name);
            tell_factor(out, term.direction[j], &(int){0});
            if (notes->directions[k][j])
                text_print(out, "(%s) ", notes->directions[k][j]);
            text_print(out,
                       strcmp(term.time_name, "1") == 0 ? "r"
                       : strchr(term.time_name, '*')    ? "r/(%s)"
                                                        : "r/%s",
                       term.time_name);
        }
        for (int j = 0; j < info->variables && total != 0 && strcmp(info->form, "murthy") == 0; j++)
            if (model->variables[j].role == RFV_COUPLED) {
                text_print(out, ", and in Murthy's form %s gains ", model->variables[j].name);
                tell_factor(out, -total, &(int){0});
                text_print(out, "r");
            }
        text_print(out, "\n");
    }
    if (model->source)
        text_print(out, "%s\n",
                   a->is_typed ? "Other terms, taken explicitly"
                               : "Its `source` is taken explicitly.");
    for (int j = 0; j < info->variables; j++)
        if (a->other_terms[j])
            text_print(out, "  %s gains %s\n", model->variables[j].name, a->other_terms[j]);
    if (model->product)
        text_print(out,
                   "Non-conservative products; a shock on which one acts depends on the path\n");
    for (int j = 0; j < info->variables; j++)
        if (notes->products[j])
            text_print(out, "  %s gains %s\n", model->variables[j].name, notes->products[j]);
}

static void tell_numbers(text *out, const char *what, int dimensions,
                         const double (*values)[RFV_MAX_VARIABLES], int count, const char *unit)
{
    for (int axis = 0; axis < dimensions; axis++) {
        text_print(out, "  %-20s%s", axis ? "" : what,
                   dimensions == 1 ? ""
                   : axis          ? "in y: "
                                   : "in x: ");
        for (int k = 0; k < count; k++)
            text_print(out, "%s%.5g%s", k ? ", " : "", values[axis][k],
                       values[axis][k] != 0 ? unit : "");
        text_print(out, "\n");
    }
}

/* Returns whether an invariant is a long sum, which is then printed as a number such as [1]. */
static bool is_numbered(const rfv_analysis *a, int slow)
{
    return strlen(a->slow_names[slow]) > 8 && strpbrk(a->slow_names[slow], "+-");
}

static void tell_derivative(text *out, const rfv_analysis *a, int slow, const char *by)
{
    const char *name = a->slow_names[slow];
    if (is_numbered(a, slow))
        text_print(out, "[%d]_%s", slow + 1, by);
    else
        text_print(out, strpbrk(name, "+-") ? "(%s)_%s" : "%s_%s", name, by);
}

/* " + tau (...)", from the factors of each slow quantity's derivatives; nothing if all are 0. */
static void tell_expansion(text *out, const rfv_analysis *a, const char *start,
                           const char *const *marks, const double *const *rows, int count)
{
    int terms = 0;
    for (int n = 0; n < count; n++)
        for (int j = 0; j < a->slow; j++) {
            if (rows[n][j] == 0)
                continue;
            text_print(out, "%s", terms ? "" : start);
            tell_factor(out, rows[n][j], &terms);
            tell_derivative(out, a, j, marks[n]);
        }
    text_print(out, "%s\n", terms ? ")" : start[1] == '=' ? " = 0" : "");
}

static bool is_slow(const rfv_analysis *a, const char *name)
{
    for (int i = 0; i < a->slow; i++)
        if (name && strcmp(name, a->slow_names[i]) == 0)
            return true;
    return false;
}

static void tell_limit(text *out, const rfv_solver_info *info, const rfv_analysis *a)
{
    const int dimensions = info->model->dimensions;
    tell_numbers(out, "equilibrium speeds", dimensions, a->equilibrium_speeds, a->slow, "");
    tell_numbers(out, "their diffusions", dimensions, a->wave_diffusions, a->slow, " tau");
    text_print(out, "\nChapman-Enskog expansion there, of the classical form");
    if (!info->has_tau || info->tau != a->longest_time)
        text_print(out, ", with tau for the longest time, %g", a->longest_time);
    text_print(out, "\n");
    for (int i = 0; i < a->slow; i++)
        if (is_numbered(a, i))
            text_print(out, "  [%d] is %s\n", i + 1, a->slow_names[i]);
    for (int i = 0; i < a->slow; i++) {
        double mixed[RFV_MAX_VARIABLES];
        for (int j = 0; j < a->slow; j++)
            mixed[j] = a->diffusion[0][1][i][j] + a->diffusion[1][0][i][j];
        text_print(out, "  ");
        tell_derivative(out, a, i, "t");
        text_print(out, " + div(equilibrium flux)");
        tell_expansion(out, a, " = tau (", (const char *[]){"xx", "xy", "yy"},
                       (const double *[]){a->diffusion[0][0][i], mixed, a->diffusion[1][1][i]},
                       2 * dimensions - 1);
    }
    for (int k = 0; k < info->variables; k++) {
        if (is_slow(a, info->model->variables[k].name))
            continue;
        text_print(out, "  %s = equilibrium", info->model->variables[k].name);
        tell_expansion(out, a, " + tau (", (const char *[]){"x", "y"},
                       (const double *[]){a->deviation[0][k], a->deviation[1][k]}, dimensions);
    }
}

static void tell_stability(text *out, const rfv_solver_info *info, const rfv_analysis *a)
{
    if (a->growth_rate == 0) {
        text_print(out, "%s",
                   a->is_stable ? "\nStable: no wavenumber grows"
                                : "\nUnstable, as a test below says");
    } else {
        text_print(out, "\nUnstable: wavenumbers from %.4g ", a->growing[0]);
        if (isinf(a->growing[1]))
            text_print(out, "up");
        else
            text_print(out, "to %.4g", a->growing[1]);
        text_print(out, " grow, at a rate of up to %.4g, at %.3g", a->growth_rate,
                   a->fastest_wavenumber);
        if (info->model->dimensions == 2)
            text_print(out, " and %.0f degrees from the x axis", a->angle * 180 / M_PI);
        if (info->model->residual && a->longest_time == 0)
            text_print(out, " (in units of 1/tau)");
    }
    text_print(out, "%s\n",
               !info->model->source    ? "."
               : a->counts_other_terms ? ", with the terms that are not stiff."
                                       : ", without the terms that are not stiff.");
}

int count_named_variables(const rfv_solver_info *info)
{
    int count = 0;
    while (count < RFV_MAX_VARIABLES && info->model->variables[count].name)
        count++;
    return count;
}

void tell_model(text *out, const rfv_solver_info *info, double tau)
{
    text_print(out, "%s", info->model->name);
    if (info->has_tau && info->model->residual)
        text_print(out, " (%s form, tau = %g)", info->form, tau);
    else if (info->has_tau && count_named_variables(info) < info->variables)
        text_print(out, " (tau = %g)", tau);
    else if (info->model->residual)
        text_print(out, " (%s form)", info->form);
}

static void tell_analysis(text *out, rfv_solver *solver, const rfv_analysis *a,
                          const case_notes *notes)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    tell_model(out, info, info->tau);
    text_print(out, "\n");
    tell_terms(out, info, a, notes);
    text_print(out, "%s", info->invariants ? "Invariants:" : "Invariants: none");
    for (int n = 0; n < info->invariants; n++)
        text_print(out, "%s %s", n ? "," : "", rfv_solver_invariant(solver, n)->name);
    if (info->model->source && info->invariants)
        text_print(out, " (but for the explicit terms, which the ledger books)");
    if (!a->has_equilibrium) {
        text_print(out, "\n\nUnstable: no state of the case relaxes to a physical equilibrium.\n");
        return;
    }
    text_print(out, "\n\nAt the %s", info->model->residual ? "equilibrium" : "state");
    for (int k = 0; name_in_point(info, k); k++)
        text_print(out, "%s %s = %.6g", k ? "," : "", name_in_point(info, k),
                   a->equilibrium[k] + 0);
    text_print(out, "\n");
    tell_numbers(out, "frozen speeds", info->model->dimensions, a->frozen_speeds, info->variables,
                 "");
    if (a->has_limit)
        tell_limit(out, info, a);
    tell_stability(out, info, a);
}

static void tell_needs(text *out, int dimensions, const case_notes *notes)
{
    text_print(
        out,
        "\nConditions that an imposed side needs, one for each wave that enters at the start:\n ");
    for (int n = 0; n < 2 * dimensions; n++) {
        const int *range = notes->ranges[n];
        text_print(out, "%s %s %d", n ? "," : "", side_names[n / 2][n % 2], range[0]);
        if (range[1] > range[0])
            text_print(out, " to %d", range[1]);
    }
    text_print(out, "\n");
}

bool explain_in_words(text *out, rfv_solver *solver, const rfv_analysis *a, const case_notes *notes)
{
    bool passed = true;
    const rfv_check *test = NULL;
    tell_analysis(out, solver, a, notes);
    if (notes->advice)
        text_print(out, "\n%s\n", notes->advice);
    tell_needs(out, rfv_solver_describe(solver)->model->dimensions, notes);
    for (int n = 0; (test = rfv_solver_check(solver, n)); n++) {
        if (n == 0)
            text_print(out, "\n%s, at %d of the case's initial states and at their equilibria\n",
                       rfv_solver_describe(solver)->model->name, test->states);
        text_print(out, test->failure ? "  FAIL  %s\n" : "  ok    %s\n",
                   test->failure ? test->failure : test->subject);
        passed = passed && !test->failure;
    }
    return passed;
}
