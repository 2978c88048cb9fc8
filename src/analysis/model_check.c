#include "analysis/model_check.h"

#include "base/text.h"
#include "solver/defect.h"

#include <stdlib.h>

/* Well above the error of a derivative by differences, and of a double eigenvalue computed from
 * one. */
static const double tolerance = 1e-5, eigenvalue_tolerance = 1e-4;

void locate_at_state(const problem *p, const double *u, rfv_error *error)
{
    text place = {0};
    for (int k = 0; k < p->variables; k++)
        text_print(&place, "%s%s = %.4g", k ? ", " : "at ", p->model->variables[k].name, u[k]);
    if (!place.failed && !p->model->linear)
        locate_failure(error, "%s", place.chars);
    free(place.chars);
}

static const char *name_of(const problem *p, int k)
{
    return p->model->variables[k].name;
}

static bool is_relaxed(const problem *p, int k)
{
    return p->model->variables[k].role == RFV_RELAXED;
}

static double largest_of(const double *values, int count)
{
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, fabs(values[k]));
    return largest;
}

static rfv_status test_finite(const problem *p, const double *u, rfv_error *error)
{
    double out[3][RFV_MAX_VARIABLES] = {{0}};
    p->model->flux(p->physics.parameters, 0, u, out[0]);
    p->model->flux(p->physics.parameters, p->grid.dimensions - 1, u, out[1]);
    p->model->residual(p->physics.parameters, u, out[2]);
    for (int n = 0; n < 3; n++)
        for (int k = 0; k < p->variables; k++)
            if (!isfinite(out[n][k]))
                return REFUSE(error, "the %s of %s is %g", n < 2 ? "flux" : "residual",
                              name_of(p, k), out[n][k]);
    return RFV_OK;
}

static rfv_status test_speed(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        const double radius = frozen_speeds(&l, axis * M_PI / 2).radius,
                     speed = p->model->speed(p->physics.parameters, axis, u);
        if (speed < radius * (1 - eigenvalue_tolerance))
            return REFUSE(error,
                          "the wave speed in %c is %.6g, below the flux Jacobian's spectral radius "
                          "%.6g, so time steps would be too long",
                          "xy"[axis], speed, radius);
    }
    return RFV_OK;
}

static rfv_status test_hyperbolic(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    const int directions = p->grid.dimensions == 2 ? 12 : 1;
    for (int n = 0; n < directions; n++) {
        const wave_speeds speeds = frozen_speeds(&l, M_PI * n / directions);
        if (speeds.imaginary > eigenvalue_tolerance * speeds.radius)
            return REFUSE(error,
                          "the flux Jacobian has complex eigenvalues (imaginary part %.4g), so the "
                          "system is not hyperbolic and short waves blow up",
                          speeds.imaginary);
    }
    return RFV_OK;
}

static rfv_status test_equilibrium(const problem *p, const double *u, rfv_error *error)
{
    double settled[RFV_MAX_VARIABLES];
    gather_cell(u, 1, p->variables, settled);
    equilibrate_cell(p, settled);
    const defect found = cell_defect(p, settled);
    if (found.quantity && isnan(found.value))
        return REFUSE(error, "the Newton iteration finds no equilibrium: no values of the relaxed "
                             "variables make the residuals vanish");
    return found.quantity ? REFUSE(error, "the equilibrium is unphysical: %s is %g there",
                                   found.quantity, found.value)
                          : RFV_OK;
}

static rfv_status test_attraction(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    real_matrix source;
    complex_matrix matrix;
    double complex values[RFV_MAX_VARIABLES];
    double size = 0;
    source_matrix(p, &l, source);
    for (int i = 0; i < l.size; i++) {
        size = fmax(size, largest_of(source[i], l.size));
        for (int j = 0; j < l.size; j++)
            matrix[i][j] = source[i][j];
    }
    const bool found = eigenvalues(l.size, matrix, values);
    for (int k = 0; found && k < l.size; k++)
        if (creal(values[k]) > eigenvalue_tolerance * size)
            return REFUSE(error,
                          "the equilibrium repels: a small distance from it grows like exp(%.4g "
                          "t/tau); a residual should read (equilibrium - value)",
                          creal(values[k]));
    return RFV_OK;
}

rfv_status test_subcharacteristic(const problem *p, const double *u, rfv_error *error)
{
    const subcharacteristic_verdict verdict = check_subcharacteristic(p, u);
    if (!verdict.broken)
        return RFV_OK;
    return REFUSE(error,
                  "the sub-characteristic condition is broken: the equilibrium speed %.4g is not "
                  "between the model's speeds %.4g and %.4g, so the model itself is unstable",
                  verdict.speed, verdict.lowest, verdict.highest);
}

static rfv_status test_jacobian(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    real_matrix given = {{0}};
    p->model->jacobian(p->physics.parameters, u, given);
    for (int k = 0; k < l.size; k++)
        for (int j = 0; j < l.size && is_relaxed(p, k); j++)
            if (!(fabs(given[k][j] - l.residual[k][j]) <=
                  tolerance * largest_of(l.residual[k], l.size)))
                return REFUSE(error,
                              "the jacobian override disagrees with the residual: it gives %.6g "
                              "for the derivative of %s's residual by %s, which is %.6g",
                              given[k][j], name_of(p, k), name_of(p, j), l.residual[k][j]);
    return RFV_OK;
}

/* Along any direction of the source, the residual must be the parabola that the override claims. */
static rfv_status test_curvature(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    const double couplings[] = {0, 1, p->physics.coupling}, amount = 0.05 * largest_of(u, l.size);
    int k = 0;
    while (!is_relaxed(p, k))
        k++;
    for (int n = 0; n < 6; n++) {
        double d[RFV_MAX_VARIABLES], moved[RFV_MAX_VARIABLES], before[RFV_MAX_VARIABLES],
            after[RFV_MAX_VARIABLES], slope = 0;
        const double s = n % 2 ? amount : -amount;
        for (int j = 0; j < l.size; j++) {
            d[j] = j == k ? 1 : p->model->variables[j].role == RFV_COUPLED ? -couplings[n / 2] : 0;
            moved[j] = u[j] + s * d[j];
            slope += l.residual[k][j] * d[j];
        }
        p->model->residual(p->physics.parameters, u, before);
        p->model->residual(p->physics.parameters, moved, after);
        const double claimed =
            before[k] + s * (slope + s * p->model->curvature(p->physics.parameters, u, d));
        if (fabs(claimed - after[k]) > tolerance * amount * largest_of(l.residual[k], l.size))
            return REFUSE(error,
                          "the curvature override disagrees with the residual: %.3g along the "
                          "source it predicts %.8g, but the residual is %.8g",
                          s, claimed, after[k]);
    }
    return RFV_OK;
}

static rfv_status test_linear(const problem *p, const double *u, rfv_error *error)
{
    const linearisation l = linearise(p, u);
    for (int n = 0; n <= p->grid.dimensions; n++) {
        const bool is_flux = n < p->grid.dimensions;
        double probe[RFV_MAX_VARIABLES], out[RFV_MAX_VARIABLES] = {0};
        for (int j = 0; j < l.size; j++) /* off the sample, which may be 0 or 1 */
            probe[j] = u[j] + 0.37 * (j + 1);
        if (is_flux)
            p->model->flux(p->physics.parameters, n, probe, out);
        else
            p->model->residual(p->physics.parameters, probe, out);
        for (int k = 0; k < l.size; k++) {
            const double *row = is_flux ? l.flux[n][k] : l.residual[k];
            double sum = 0;
            for (int j = 0; j < l.size; j++)
                sum += row[j] * probe[j];
            if (!(fabs(sum - out[k]) <=
                  tolerance * largest_of(row, l.size) * largest_of(probe, l.size)))
                return REFUSE(error,
                              "the .linear override disagrees with the %s of %s, which is not "
                              "linear (a constant term counts)",
                              is_flux ? "flux" : "residual", name_of(p, k));
        }
    }
    return RFV_OK;
}

static rfv_status test_reflection(const problem *p, const double *u, rfv_error *error)
{
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        double image[RFV_MAX_VARIABLES], f[RFV_MAX_VARIABLES], f_image[RFV_MAX_VARIABLES];
        for (int k = 0; k < p->variables; k++) /* a state at rest would hide a wrong sign */
            image[k] = u[k] == 0 ? 1e-3 * largest_of(u, p->variables) : u[k];
        p->model->flux(p->physics.parameters, axis, image, f);
        p->model->reflect(axis, image);
        p->model->reflect(axis, f);
        p->model->flux(p->physics.parameters, axis, image, f_image);
        for (int k = 0; k < p->variables; k++)
            if (fabs(f[k] + f_image[k]) > 1e-10 * largest_of(f, p->variables))
                return REFUSE(error,
                              "reflect does not mirror the flux of %s in %c, so a wall would leak",
                              name_of(p, k), "xy"[axis]);
    }
    return RFV_OK;
}

static bool has_jacobian(const rfv_model *model)
{
    return model->jacobian != NULL;
}

static bool has_curvature(const rfv_model *model)
{
    return model->curvature != NULL;
}

static bool is_linear(const rfv_model *model)
{
    return model->linear;
}

static bool has_walls(const rfv_model *model)
{
    return model->reflect != NULL;
}

const model_test model_tests[] = {
    {"flux and residual are finite", NULL, false, test_finite},
    {"the model is linear, as it says", is_linear, false, test_linear},
    {"the jacobian override fits the residual", has_jacobian, false, test_jacobian},
    {"the curvature override fits the residual", has_curvature, false, test_curvature},
    {"the flux Jacobian's eigenvalues are real", NULL, false, test_hyperbolic},
    {"the wave speed bounds them", NULL, false, test_speed},
    {"there is a physical equilibrium", NULL, false, test_equilibrium},
    {"the equilibrium attracts", NULL, true, test_attraction},
    {"the sub-characteristic condition holds", NULL, true, test_subcharacteristic},
    {"reflect mirrors the flux", has_walls, false, test_reflection},
    {NULL, NULL, false, NULL}};

rfv_status run_model_test(const model_test *test, const problem *p, const state_samples *samples,
                          rfv_error *error)
{
    for (int n = 0; n < samples->count; n++)
        for (int settled = test->at_equilibrium; settled < 2; settled++) {
            double u[RFV_MAX_VARIABLES];
            gather_cell(samples->states[n], 1, p->variables, u);
            if (settled)
                equilibrate_cell(p, u);
            if (!cell_defect(p, u).quantity && test->run(p, u, error) != RFV_OK) {
                locate_at_state(p, u, error);
                return RFV_BAD_INPUT;
            }
        }
    return RFV_OK;
}
