#include "explain/explanation.h"
#include "solver/problem.h"

#include "explain/json_parts.h"

static const char *const axes[] = {"x", "y"};

/* An object with each variable's formula, if it has one. */
static void write_formulas(json_writer *w, const char *key, const rfv_solver_info *info,
                           const char *const *formulas)
{
    json_open(w, key, '{');
    for (int j = 0; j < info->variables; j++)
        if (formulas[j])
            json_string(w, info->model->variables[j].name, formulas[j]);
    json_close(w, '}');
}

static void write_terms(json_writer *w, const rfv_solver_info *info, const rfv_analysis *a,
                        const case_notes *notes)
{
    json_open(w, "stiff_terms", '[');
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        const source_term term = term_of_model(info->model, k);
        if (!term.name)
            continue;
        json_open(w, NULL, '{');
        json_string(w, "residual", term.name);
        json_string(w, "time", term.time_name);
        write_row(w, "direction", term.direction, info->variables);
        write_formulas(w, "varying_factors", info, notes->directions[k]);
        json_close(w, '}');
    }
    json_close(w, ']');
    write_formulas(w, "other_terms", info, a->other_terms);
    write_formulas(w, "products", info, notes->products);
}

static void write_limit(json_writer *w, const rfv_solver_info *info, const rfv_analysis *a)
{
    const int dimensions = info->model->dimensions == 2 ? 2 : 1;
    write_by_axis(w, "equilibrium_speeds", dimensions, a->equilibrium_speeds, a->slow);
    json_open(w, "chapman_enskog", '{');
    write_expansion(w, dimensions, a->longest_time, a->slow_names, a->slow, a->wave_diffusions,
                    a->diffusion);
    json_open(w, "deviation", '{');
    for (int axis = 0; axis < dimensions; axis++)
        write_matrix(w, axes[axis], a->deviation[axis], info->variables, a->slow);
    json_close(w, '}');
    json_close(w, '}');
}

static void write_analysis(json_writer *w, rfv_solver *solver, const rfv_analysis *a,
                           const case_notes *notes)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    json_string(w, "model", info->model->name);
    json_string(w, "form", info->form);
    json_open(w, "variables", '[');
    for (int k = 0; k < info->variables; k++)
        json_string(w, NULL, info->model->variables[k].name);
    json_close(w, ']');
    write_terms(w, info, a, notes);
    json_open(w, "invariants", '[');
    for (int n = 0; n < info->invariants; n++)
        json_string(w, NULL, rfv_solver_invariant(solver, n)->name);
    json_close(w, ']');
    json_boolean(w, "stable", a->is_stable);
    if (!a->has_equilibrium)
        return;
    json_open(w, "equilibrium", '{');
    for (int k = 0; name_in_point(info, k); k++)
        json_number(w, name_in_point(info, k), a->equilibrium[k]);
    json_close(w, '}');
    write_by_axis(w, "frozen_speeds", info->model->dimensions, a->frozen_speeds, info->variables);
    if (a->has_limit)
        write_limit(w, info, a);
    if (a->growth_rate == 0)
        return;
    json_open(w, "growth", '{');
    json_number(w, "rate", a->growth_rate);
    json_number(w, "wavenumber", a->fastest_wavenumber);
    json_number(w, "angle", a->angle);
    write_row(w, "wavenumbers", a->growing, 2);
    json_close(w, '}');
}

bool explain_as_json(text *out, rfv_solver *solver, const rfv_analysis *a, const case_notes *notes)
{
    bool passed = true;
    const rfv_check *test = NULL;
    json_writer w = {.write = add_to_text, .context = out};
    json_open(&w, NULL, '{');
    write_analysis(&w, solver, a, notes);
    if (notes->advice)
        json_string(&w, "advice", notes->advice);
    json_open(&w, "conditions_needed", '{');
    for (int n = 0; n < 2 * rfv_solver_describe(solver)->model->dimensions; n++)
        write_row(&w, side_names[n / 2][n % 2],
                  (double[]){notes->ranges[n][0], notes->ranges[n][1]}, 2);
    json_close(&w, '}');
    json_open(&w, "tests", '[');
    for (int n = 0; (test = rfv_solver_check(solver, n)); n++) {
        write_test(&w, test);
        passed = passed && !test->failure;
    }
    json_close(&w, ']');
    json_boolean(&w, "passed", passed);
    json_close(&w, '}');
    return passed;
}
