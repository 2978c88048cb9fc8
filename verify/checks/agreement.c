/* The library beside the plain statement: each model at single states, and each second-order scheme
 * cell by cell. No parameter is 1 or at its default, and no cell is square. */
#include "verify/core/stages.h"
#include "verify/references/twin.h"

#include <string.h>

enum { STEPS = 4, SAMPLED_STATES = 200 };

static const double agreement_bound = 1e-11, step_cfl = 0.37;
static const double taus[] = {0, 1e-10, 0.004, 0.6};

/* Smooth extrema, kinks and jumps, off equilibrium. The wide grids span more than one tile. */
#define LINE "|grid.nx=301|grid.xmin=-0.4|grid.xmax=1.3"
#define PLANE "|grid.nx=139|grid.ny=35|grid.xmin=-0.4|grid.xmax=1.3|grid.ymin=0.1|grid.ymax=0.7"
#define A "(sin(41*x + 0.3) + (x > 0.61))/2"
#define B "(cos(29*x + 0.1) + abs(x - 0.2))/2"
#define A2 "(sin(23*x + 0.3)*cos(19*y + 0.2) + (x + 2*y > 1.41))/2"
#define B2 "(cos(17*x + 31*y + 0.1) + abs(x - y))/2"

typedef struct {
    const char *name, *settings;
    const char *at_equilibrium; /* further settings */
    double parameters[PLAIN_PARAMETERS];
} rough_problem;

static const rough_problem built_in_problems[] = {
    {"jin-xin-smooth",
     "initial.u=1 + 0.3*" A "|initial.v=-0.4 + 0.1*" B LINE,
     "initial.v=equilibrium",
     {-0.45}},
    {"shallow-water-smooth",
     "initial.h=1.3 + 0.3*" A "|initial.hu=0.51*h^2 + 0.03*" B LINE,
     "initial.hu=equilibrium",
     {0}},
    {"broadwell-smooth",
     "initial.rho=1.6 + 0.3*" A "|initial.m=0.5 + 0.1*" B "|initial.z=0.9 + 0.1*" A LINE,
     "initial.z=equilibrium",
     {0}},
    {"euler-heat-smooth",
     "initial.rho=1.2 + 0.3*" A "|initial.m=0.2 + 0.1*" B "|initial.w=1.15 + 0.26*" A LINE,
     "initial.w=equilibrium",
     {1.67, 0.72, 1.3}},
    {"jin-xin-2d-offset",
     "initial.u=1 + 0.3*" A2 "|initial.v=0.5 + 0.1*" B2 "|initial.w=-0.4 + 0.1*" A2 PLANE,
     "initial.v=equilibrium|initial.w=equilibrium",
     {0.55, -0.35}}};

/* The plain statement lacks hancock's fluxes for thick cells and the solve's fallback. So the flow
 * has over a quarter of the fastest speed along each axis, and starts near equilibrium. */
static const rough_problem gas_problem = {GAS_CASE,
                                          "initial.rho=1.2 + 0.3*" A2 "|initial.mx=0.4 + 0.1*" B2
                                          "|initial.my=-0.2 + 0.1*" A2 PLANE,
                                          "initial.mx=equilibrium|initial.my=equilibrium",
                                          {0.4, 0.7, 0.35, -0.25}};

/* The law comes from the table above, not back from the library. */
static rfv_solver *start_rough(harness *h, const rough_problem *p, const char *settings, double tau,
                               bool murthy_form, plain_law *law)
{
    const plain_model *model = twin_model(model_of_case(h, p->name)->name);
    for (int n = 0; n < PLAIN_PARAMETERS && model->parameter_names[n]; n++)
        settings =
            words(h, "%s|model.%s=%.17g", settings, model->parameter_names[n], p->parameters[n]);
    *law = plain_law_of(model, p->parameters, tau, murthy_form);
    return start_case(h, p->name,
                      words(h, "%s|%s|initial.sampling=point|model.tau=%g|model.form=%s",
                            p->settings, settings, tau, murthy_form ? "murthy" : "classical"));
}

static bool library_finds_physical(const rfv_model *model, const double *p, const double *u)
{
    double q[RFV_MAX_POSITIVES];
    if (!model->positives)
        return true;
    model->positives(p, u, q);
    for (int n = 0; n < RFV_MAX_POSITIVES && model->positive_names[n]; n++)
        if (!(q[n] > 0))
            return false;
    return true;
}

static double gap_at_state(const rfv_model *model, const plain_law *law, plain_state u)
{
    const plain_model *plain = law->model;
    const double *p = law->parameters;
    const bool physical = plain->is_physical(p, u);
    if (physical != library_finds_physical(model, p, u.of))
        return INFINITY;
    double gap = 0;
    for (int axis = 0; physical && axis < plain->dimensions; axis++) {
        double f[RFV_MAX_VARIABLES];
        model->flux(p, axis, u.of, f);
        gap = worst_high(gap, largest_gap(f, plain->flux(p, axis, u).of, plain->variables));
        gap = worst_high(gap, fabs(model->speed(p, axis, u.of) - plain->speed(p, axis, u)));
    }
    double r[RFV_MAX_VARIABLES];
    model->residual(p, u.of, r);
    return worst_high(gap, largest_gap(r + plain->variables - plain->residuals,
                                       plain->relaxation(p, u).value.of, plain->residuals));
}

/* On states of either sign, from a sequence that fills the cube evenly. */
static double gap_between_models(const rfv_model *model, const plain_law *law)
{
    static const double strides[PLAIN_VARIABLES] = {0.8191725134, 0.6710436067, 0.5497004779};
    double gap = 0;
    for (int n = 1; n <= SAMPLED_STATES; n++) {
        plain_state u = {{0}};
        for (int k = 0; k < PLAIN_VARIABLES && k < law->model->variables; k++)
            u.of[k] = 3 * fmod(n * strides[k], 1) - 1;
        u.of[0] += copysign(0.3, u.of[0]);
        gap = worst_high(gap, gap_at_state(model, law, u));
    }
    for (int n = 0; n < PLAIN_PARAMETERS; n++)
        gap = worst_high(gap, fabs(model->parameters[n].value - law->model->defaults[n]));
    return gap;
}

static void compare_model(harness *h, const rough_problem *p)
{
    plain_law law;
    rfv_solver *solver = start_rough(h, p, p->at_equilibrium, 1, false, &law);
    const char *name = law.model->name;
    check(h, "plain statement: models", words(h, "%s: flux, speed, residual, positivity", name),
          gap_between_models(rfv_solver_describe(solver)->model, &law), AT_MOST, agreement_bound);
    double residual = 0;
    for (size_t at = 0; at < cell_count(solver); at++) {
        const plain_residuals r =
            law.model->relaxation(law.parameters, state_of_cell(solver, at)).value;
        residual = worst_high(residual, fabs(r.of[0]) + fabs(r.of[1]));
    }
    check(h, "plain statement: models", words(h, "%s: residual of 'equilibrium'", name), residual,
          AT_MOST, agreement_bound);
    rfv_solver_destroy(solver);
}

/* Both choose their own steps. A staggered pair shares one. */
static double gap_after_steps(rfv_solver *solver, const plain_law *law)
{
    plain_run twin = start_twin(solver);
    twin.law = *law;
    double time = 0, dt = 0;
    for (int step = 0; step < STEPS; step++) {
        if (step % 2 == 0 || twin.scheme >= PLAIN_IMEX_RK2)
            dt = plain_opening_share(&twin, step) * plain_time_step(&twin, step_cfl);
        plain_step(&twin, dt, step % 2 ? PLAIN_BACK : PLAIN_FORTH);
        time += dt;
    }
    double gap = rfv_solver_step(solver, STEPS, NULL) == RFV_OK
                     ? fabs(rfv_solver_describe(solver)->time / time - 1)
                     : NAN;
    for (size_t at = 0; at < cell_count(solver); at++)
        gap = worst_high(gap,
                         largest_gap(state_of_cell(solver, at).of, twin.u[at].of, PLAIN_VARIABLES));
    free_twin(&twin);
    return gap;
}

/* One job for each scheme and limiter. */
static void compare_scheme(harness *h, const void *problem, int job)
{
    const rough_problem *p = problem;
    const char *scheme = second_order_schemes[job % SECOND_ORDER_SCHEMES],
               *limiter = rfv_limiter_at(job / SECOND_ORDER_SCHEMES);
    /* The gas is compiled for each pair, so its schemes share out the other limiters. */
    if (p == &gas_problem && strcmp(limiter, "mc-smooth") != 0 &&
        (h->options.quick ||
         job % SECOND_ORDER_SCHEMES != (job / SECOND_ORDER_SCHEMES + 2) % SECOND_ORDER_SCHEMES))
        return;
    const char *settings =
        words(h, "scheme.name=%s|scheme.limiter=%s|scheme.cfl=%g", scheme, limiter, step_cfl);
    const rfv_model *model = model_of_case(h, p->name);
    double gap = 0;
    for (int n = 0; n < 2 * COUNT_OF(taus); n++) {
        plain_law law;
        rfv_solver *solver = start_rough(h, p, settings, taus[n / 2], n % 2, &law);
        gap = worst_high(gap, gap_after_steps(solver, &law));
        rfv_solver_destroy(solver);
    }
    /* Without the model's Jacobian, these two take differences. */
    const bool by_differences = !model->linear && !model->jacobian &&
                                (strcmp(scheme, "cs-ebt2") == 0 || strcmp(scheme, "hancock") == 0);
    check(h, "plain statement: schemes", words(h, "%s, %s, %s", model->name, scheme, limiter), gap,
          AT_MOST, by_differences ? 100 * agreement_bound : agreement_bound);
}

static void compare_problem(harness *h, const rough_problem *p)
{
    int limiters = 0;
    while (rfv_limiter_at(limiters))
        limiters++;
    compare_model(h, p);
    run_jobs(h, limiters * SECOND_ORDER_SCHEMES, compare_scheme, p);
}

void check_agreement(harness *h)
{
    for (int n = 0; rfv_model_at(n); n++)
        twin_model(rfv_model_at(n)->name); /* a new model must not go unchecked */
    for (int n = 0; n < COUNT_OF(built_in_problems); n++)
        compare_problem(h, &built_in_problems[n]);
}

void check_compiled_model(harness *h)
{
    if (has_gas(h))
        compare_problem(h, &gas_problem);
    else if (h->gas.is_broken)
        check(h, "plain statement: models", "gas-2d compiles", NAN, AT_MOST, agreement_bound);
}
