#include "analysis/model_check.h"

#include "base/names.h"
#include "base/text.h"
#include "law/probes.h"
#include "law/waves.h"
#include "solver/bad_cells.h"

#include <stdlib.h>

/* Well above the error of a derivative by differences. */
static const double tolerance = 1e-5;

void locate_at_state(const problem *p, const double *u, rfv_error *error)
{
    text place = {0};
    for (int k = 0; k < p->law.shape.columns; k++)
        text_print(&place, "%s%s = %.4g", k ? ", " : "at ", p->law.column_names[k], u[k]);
    if (!place.failed && !p->law.properties.is_linear)
        locate_failure(error, "%s", place.chars);
    free(place.chars);
}

static const char *name_of(const problem *p, int k)
{
    return p->law.column_names[k];
}

/* The name of the term or variable that entry k of a part belongs to; NULL if there is none. */
static const char *owner_of(const problem *p, law_part part, int k)
{
    return part == OWN_RESIDUALS ? p->law.terms[k].name : name_of(p, k);
}

static const char *const part_names[] = {[FLUX_IN_X] = "flux",
                                         [FLUX_IN_Y] = "flux",
                                         [OWN_RESIDUALS] = "residual",
                                         [EXPLICIT_SOURCE] = "source"};

/* A scale for entry j of a Jacobian's row: the row's largest entry, converted to the units of j. */
static double size_in_row(const problem *p, const double *row, int j)
{
    double largest = 0;
    for (int k = 0; k < p->variables; k++)
        largest = fmax(largest, fabs(row[k]) * variable_size(&p->law, k));
    return largest / variable_size(&p->law, j);
}

static rfv_status test_finite(const problem *p, const double *u, rfv_error *error)
{
    for (law_part part = FLUX_IN_X; part <= EXPLICIT_SOURCE; part++) {
        double out[MAX_VARIABLES];
        evaluate_part(&p->law, part, u, out);
        for (int k = 0; k < MAX_VARIABLES && part != RESIDUALS; k++)
            if (owner_of(p, part, k) && !isfinite(out[k]))
                return REFUSE(error, "the %s of %s is %g", part_names[part], owner_of(p, part, k),
                              out[k]);
    }
    return RFV_OK;
}

/* Speeds below this are not told from 0. Where a flux levels off, its slope is only rounding
 * error. */
static double unseen_speed(const problem *p, int axis, const double *u)
{
    double terms[MAX_VARIABLES], speed = p->least_rate * grid_spacing(&p->grid, axis);
    size_of_terms(&p->law, (law_part)axis, u, terms);
    for (int k = 0; k < p->variables; k++)
        speed = fmax(speed, 1e-2 * terms[k] / fmax(variable_size(&p->law, k), fabs(u[k])));
    return 1e-6 * speed;
}

rfv_status test_speed(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        const double radius = frozen_speeds(&l, axis * M_PI / 2).radius,
                     speed = wave_speed(&p->law, axis, u);
        if (speed < radius * (1 - DOUBLE_ROOT_TOLERANCE) - unseen_speed(p, axis, u))
            return REFUSE(error,
                          "the wave speed in %c is %.6g, below the flux Jacobian's spectral radius "
                          "%.6g, so time steps would be too long",
                          "xy"[axis], speed, radius);
    }
    return RFV_OK;
}

rfv_status test_hyperbolic(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    const double imaginary = complex_speed(p, &l);
    return imaginary == 0
               ? RFV_OK
               : REFUSE(error,
                        "the flux Jacobian has complex eigenvalues (imaginary part %.4g), so the "
                        "system is not hyperbolic and short waves blow up",
                        imaginary);
}

/* The first of `values` that is near none of `others`, or NULL. */
static const double *find_stranger(const double *values, int count, const double *others,
                                   int other_count, double near)
{
    for (const double *value = values; value < values + count; value++) {
        bool is_known = false;
        for (int n = 0; n < other_count; n++)
            is_known |= fabs(*value - others[n]) <= near;
        if (!is_known)
            return value;
    }
    return NULL;
}

rfv_status test_waves(const problem *p, const double *u, rfv_error *error)
{
    linearisation l = linearise(p, u);
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        double listed[MAX_VARIABLES], found[MAX_VARIABLES];
        const int count = listed_waves(&p->law, axis, u, listed);
        const double size = largest_entry(listed, count),
                     near = 10 * DOUBLE_ROOT_TOLERANCE * size + unseen_speed(p, axis, u);
        list_speeds(l.size, l.flux[axis], size, found);
        const double *extra = find_stranger(listed, count, found, l.size, near),
                     *missing = find_stranger(found, l.size, listed, count, near);
        if (extra)
            return REFUSE(error,
                          "the waves in %c list %.6g, which is no eigenvalue of the flux Jacobian",
                          "xy"[axis], *extra);
        if (missing && count > 0)
            return REFUSE(error,
                          "the waves in %c lack the flux Jacobian's eigenvalue %.6g; list it, or "
                          "give `speed` alone",
                          "xy"[axis], *missing);
    }
    return RFV_OK;
}

rfv_status test_flux_derivative(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        for (int j = 0; j < l.size; j++) {
            double along[MAX_VARIABLES] = {0}, given[MAX_VARIABLES];
            along[j] = 1;
            for (int k = 0; k < l.size; k++)
                given[k] = NAN;
            p->law.functions.flux_derivative(p->law.constants.parameters, axis, u, along, given);
            for (int k = 0; k < l.size; k++)
                if (!(fabs(given[k] - l.flux[axis][k][j]) <=
                      tolerance * size_in_row(p, l.flux[axis][k], j) +
                          unseen_speed(p, axis, u) * variable_size(&p->law, k) /
                              variable_size(&p->law, j)))
                    return REFUSE(
                        error,
                        "flux_derivative disagrees with the flux in %c: it gives %.6g for "
                        "the derivative of %s's flux by %s, which is %.6g",
                        "xy"[axis], given[k], name_of(p, k), name_of(p, j), l.flux[axis][k][j]);
        }
    return RFV_OK;
}

static rfv_status test_equilibrium(const problem *p, const double *u, rfv_error *error)
{
    double settled[MAX_VARIABLES];
    gather_cell(u, 1, p->law.shape.columns, settled);
    equilibrate_cell(p, settled);
    const defect found = cell_defect(p, settled);
    if (found.quantity && isnan(found.value))
        return REFUSE(error,
                      "relaxing finds no equilibrium: there is none, or it repels and the state "
                      "runs away; a residual should read (equilibrium - value)");
    return found.quantity ? REFUSE(error, "the equilibrium is unphysical: %s is %g there",
                                   found.quantity, found.value)
                          : RFV_OK;
}

static rfv_status test_attraction(const problem *p, const double *u, rfv_error *error)
{
    const double rate = source_growth(&p->law, &p->law.constants, u);
    return rate > 0 ? REFUSE(error,
                             "the equilibrium repels: a small distance from it grows like exp(%.4g "
                             "t); a residual should read (equilibrium - value)",
                             rate)
                    : RFV_OK;
}

static rfv_status explain_limit(limit_verdict verdict, rfv_error *error)
{
    if (!verdict.is_hyperbolic)
        return REFUSE(
            error,
            "the equilibrium system has complex wave speeds, so the model itself is unstable");
    if (!verdict.diffuses_backwards)
        return RFV_OK;
    return REFUSE(
        error,
        "the sub-characteristic condition is broken: the equilibrium wave of speed %.4g has "
        "a Chapman-Enskog diffusion of %.4g tau, so the model itself is unstable",
        verdict.speed, verdict.diffusion);
}

rfv_status test_limit(const problem *p, const double *u, rfv_error *error)
{
    return explain_limit(judge_limit(p, u, ALL_DIRECTIONS), error);
}

rfv_status test_limit_briefly(const problem *p, const double *u, rfv_error *error)
{
    return explain_limit(judge_limit(p, u, FEW_DIRECTIONS), error);
}

rfv_status test_dispersion(const problem *p, const double *u, rfv_error *error)
{
    const dispersion d = find_dispersion(p, u, false);
    const double rate = d.unit > 0 ? fastest_mode(p, &d).rate / d.unit : 0;
    if (rate == 0)
        return RFV_OK;
    return REFUSE(
        error,
        "the model itself, in the %s form with these times, has modes that grow like exp(%.3g t)",
        p->law.form == FORM_MURTHY ? "Murthy" : "classical", rate);
}

/* The paper's own cases have growth that comes from Murthy's form alone. That gets a warning in a
 * run, and fails no test. */
static rfv_status test_classical_dispersion(const problem *p, const double *u, rfv_error *error)
{
    problem classical = *p;
    classical.law.form = FORM_CLASSICAL;
    classical.law.constants = classical_constants(&p->law);
    return test_dispersion(&classical, u, error);
}

rfv_status test_relations(const problem *p, const double *u, rfv_error *error)
{
    const int broken = broken_relation(&p->law, u);
    return broken < 0
               ? RFV_OK
               : REFUSE(error,
                        "the residual of %s follows from the others at every state that was "
                        "tried, but not here; make what differs a term of its own in .relaxations",
                        p->law.terms[broken].name);
}

static rfv_status test_jacobian(const problem *p, const double *u, rfv_error *error)
{
    real_matrix given = {{0}}, found;
    differentiate(&p->law, OWN_RESIDUALS, u, found);
    p->law.functions.jacobian(p->law.constants.parameters, u, given);
    for (int k = 0; k < MAX_VARIABLES; k++)
        for (int j = 0; j < p->variables && owner_of(p, OWN_RESIDUALS, k); j++)
            if (!(fabs(given[k][j] - found[k][j]) <= tolerance * size_in_row(p, found[k], j)))
                return REFUSE(error,
                              "the jacobian override disagrees with the residual: it gives %.6g "
                              "for the derivative of %s's residual by %s, which is %.6g",
                              given[k][j], owner_of(p, OWN_RESIDUALS, k), name_of(p, j),
                              found[k][j]);
    return RFV_OK;
}

/* Along any direction of the source, the residual must be the parabola that the override claims. */
static rfv_status test_curvature(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    const double couplings[] = {0, 1, p->law.tau},
                 amount = 0.05 * size_or_one(p->law.constants.sizes.amounts[0]);
    const int k = p->law.shape.residuals[0];
    for (int n = 0; n < 6; n++) {
        double d[MAX_VARIABLES], moved[MAX_VARIABLES], before[MAX_VARIABLES], after[MAX_VARIABLES],
            slope = 0;
        const double s = n % 2 ? amount : -amount;
        gather_cell(u, 1, p->law.shape.columns, moved);
        for (int j = 0; j < l.size; j++) {
            d[j] =
                j == p->law.shape.coupled ? -couplings[n / 2] : p->law.constants.directions[0][j];
            moved[j] = u[j] + s * d[j];
            slope += l.residual[0][j] * d[j];
        }
        p->law.functions.residual(p->law.constants.parameters, u, before);
        p->law.functions.residual(p->law.constants.parameters, moved, after);
        const double claimed =
            before[k] +
            s * (slope + s * p->law.functions.curvature(p->law.constants.parameters, u, d));
        if (fabs(claimed - after[k]) >
            tolerance * size_in_row(p, l.residual[0], 0) * variable_size(&p->law, 0))
            return REFUSE(error,
                          "the curvature override disagrees with the residual: %.3g along the "
                          "source it predicts %.8g, but the residual is %.8g",
                          s, claimed, after[k]);
    }
    return RFV_OK;
}

static rfv_status test_linear(const problem *p, const double *u, rfv_error *error)
{
    const int size = p->variables;
    double probe[MAX_VARIABLES] = {0};
    for (int j = 0; j < size; j++) /* off the sample, which may be 0 or 1 */
        probe[j] = u[j] + 0.37 * (j + 1) * variable_size(&p->law, j);
    for (law_part part = FLUX_IN_X; part <= OWN_RESIDUALS; part++) {
        real_matrix rows;
        double out[MAX_VARIABLES];
        differentiate(&p->law, part, u, rows);
        evaluate_part(&p->law, part, probe, out);
        for (int k = 0; k < MAX_VARIABLES; k++) {
            double sum = 0, terms = 0;
            for (int j = 0; j < size; j++) {
                sum += rows[k][j] * probe[j];
                terms += fabs(rows[k][j] * probe[j]);
            }
            if (owner_of(p, part, k) && !(fabs(sum - out[k]) <= tolerance * terms))
                return REFUSE(error,
                              "the .linear override disagrees with the %s of %s, which is not "
                              "linear (a constant term counts)",
                              part_names[part], owner_of(p, part, k));
        }
    }
    return RFV_OK;
}

rfv_status test_reflection(const problem *p, const double *u, rfv_error *error)
{
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        if (!p->has_mirror[axis])
            continue;
        double image[MAX_VARIABLES], f[MAX_VARIABLES] = {0}, f_image[MAX_VARIABLES],
                                     sizes[MAX_VARIABLES];
        gather_cell(u, 1, p->law.shape.columns, image);
        for (int k = 0; k < p->variables; k++) /* a state at rest would hide a wrong sign */
            image[k] = u[k] == 0 ? 1e-3 * variable_size(&p->law, k) : u[k];
        size_of_terms(&p->law, (law_part)axis, image, sizes);
        evaluate_part(&p->law, (law_part)axis, image, f);
        double beside[MAX_VARIABLES]; /* for the products, which mirror like a change of the flux */
        for (int k = 0; k < p->law.shape.columns; k++)
            beside[k] = image[k] * (1 - (k < p->variables ? spread_share(k + 1) / 16 : 0));
        add_products(&p->law, axis, image, image, beside, f);
        p->law.functions.reflect(axis, image);
        p->law.functions.reflect(axis, beside);
        p->law.functions.reflect(axis, f);
        evaluate_part(&p->law, (law_part)axis, image, f_image);
        add_products(&p->law, axis, image, image, beside, f_image);
        for (int k = 0; k < p->variables; k++)
            if (fabs(f[k] + f_image[k]) > 1e-10 * sizes[k])
                return REFUSE(error,
                              "%s does not mirror the flux of %s in %c, so a wall would leak",
                              p->law.is_typed ? "`odd`" : "reflect", name_of(p, k), "xy"[axis]);
    }
    return RFV_OK;
}

bool test_applies(const balance_law *law, state_test *test)
{
    const rfv_law_functions *f = &law->functions;
    const bool is_in_c = !law->is_typed; /* only then can it declare something false */
    if (test == test_equilibrium || test == test_attraction || test == test_limit ||
        test == test_classical_dispersion)
        return law->shape.unknowns > 0;
    return test == test_linear            ? is_in_c && law->properties.is_linear
           : test == test_jacobian        ? is_in_c && f->jacobian
           : test == test_curvature       ? is_in_c && f->curvature
           : test == test_flux_derivative ? is_in_c && f->flux_derivative
           : test == test_relations       ? is_in_c && law->properties.residuals.dependent != 0
           : test == test_waves           ? f->waves != NULL
                                          : test != test_reflection || f->reflect;
}

const model_test *model_test_at(const problem *p, int index)
{
    static const model_test tests[] = {
        {"flux and source are finite", false, test_finite},
        {"the model is linear, as it says", false, test_linear},
        {"the jacobian override fits the residual", false, test_jacobian},
        {"the curvature override fits the residual", false, test_curvature},
        {"the flux Jacobian's eigenvalues are real", false, test_hyperbolic},
        {"the wave speed bounds them", false, test_speed},
        {"the waves are those eigenvalues", false, test_waves},
        {"flux_derivative fits the flux", false, test_flux_derivative},
        {"the residuals that depend on others do so here", false, test_relations},
        {"there is a physical equilibrium", false, test_equilibrium},
        {"the equilibrium attracts", true, test_attraction},
        {"the sub-characteristic condition holds: no wave diffuses backwards", true, test_limit},
        {"no mode of the dispersion relation grows", true, test_classical_dispersion},
        {"reflect mirrors the flux", false, test_reflection}};
    for (const model_test *test = tests; test < tests + COUNT_OF(tests); test++)
        if (test_applies(&p->law, test->run) && index-- == 0)
            return test;
    return NULL;
}

rfv_status run_model_test(const model_test *test, const problem *p, const state_samples *samples,
                          rfv_error *error)
{
    for (int n = 0; n < samples->count; n++)
        for (int settled = test->at_equilibrium; settled < 2; settled++) {
            double u[MAX_VARIABLES];
            gather_cell(samples->states[n], 1, MAX_VARIABLES, u);
            if (settled)
                equilibrate_cell(p, u);
            if (!cell_defect(p, u).quantity && test->run(p, u, error) != RFV_OK) {
                locate_at_state(p, u, error);
                return RFV_BAD_INPUT;
            }
        }
    return RFV_OK;
}
