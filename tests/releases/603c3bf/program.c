/* Calls every function of the release, and reads every member of every struct, through the
 * release's own headers. Usage: program CASE MODEL RESULT */
#include <relaxfv/relaxfv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The bytes after the error show whether the library takes it to be larger. */
static struct {
    rfv_error error;
    char after[64];
} fenced;
static rfv_error *const error = &fenced.error;

static void need(rfv_status status)
{
    if (status == RFV_OK)
        return;
    printf("failed: %s\n", error->message);
    exit(1);
}

static void print_model(const rfv_model *m)
{
    printf("%s in %dD, linear %d, overrides %d%d%d%d\n", m->name, m->dimensions, m->linear,
           m->positives != NULL, m->reflect != NULL, m->jacobian != NULL, m->curvature != NULL);
    double p[RFV_MAX_PARAMETERS] = {0}, u[RFV_MAX_VARIABLES] = {0.5, 0.25, 2};
    double f[RFV_MAX_VARIABLES] = {0}, r[RFV_MAX_VARIABLES] = {0};
    for (int n = 0; n < RFV_MAX_PARAMETERS && m->parameters[n].name; n++) {
        const rfv_parameter *one = &m->parameters[n];
        p[n] = one->value;
        printf("  %s = %g, bounded %d by %g\n", one->name, one->value, one->bounded, one->above);
    }
    m->flux(p, 0, u, f);
    m->residual(p, u, r);
    for (int k = 0; k < RFV_MAX_VARIABLES && m->variables[k].name; k++)
        printf("  %s, role %d, flux %g, residual %g\n", m->variables[k].name, m->variables[k].role,
               f[k], r[k]);
    printf("  speed %g, positive %s\n", m->speed(p, 0, u),
           m->positive_names[0] ? m->positive_names[0] : "nothing");
}

static void print_solver(rfv_solver *solver)
{
    const rfv_solver_info *i = rfv_solver_describe(solver);
    printf("%s %d %d %g %g %s %s %s %s %dx%d %g..%g end %g %.7s\n", i->model->name, i->variables,
           i->invariants, i->parameters[0], i->tau, i->form, i->scheme,
           i->limiter ? i->limiter : "-", i->tableau ? i->tableau : "-", i->cells[0], i->cells[1],
           i->lower[0], i->upper[0], i->end_time, i->case_text);
    printf("  t %.8g, steps %lld %lld %lld %lld, timed %d, threads %d, named %d, state %.8g\n",
           i->time, i->steps, i->guarded_steps, i->retries, i->timed_steps, i->seconds > 0,
           i->threads, strlen(i->instruction_set) > 3, rfv_solver_state(solver)[i->cells[0] / 2]);
    const rfv_invariant *line = rfv_solver_invariant(solver, 0);
    printf("  %s: total %.8f, inflow %.8f, kept %d, magnitude %.8f\n", line->name, 1 + line->total,
           1 + line->inflow, fabs(line->drift) < 1e-13, line->magnitude);
}

static bool stop_half_way(void *context, double fraction)
{
    return fraction < 0.5;
}

static void use_own_model(const char *case_path, const char *model_path, const char *result)
{
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_output *output = NULL;
    need(rfv_case_read(case_path, &c, error));
    need(rfv_case_use_model_file(c, model_path, NULL, NULL, error));
    need(rfv_case_set(c, "time.end=0.4", error));
    need(rfv_solver_create(c, &solver, error));
    print_model(rfv_solver_describe(solver)->model);
    need(rfv_output_resume(result, solver, &output, error));
    rfv_solver_watch(solver, stop_half_way, NULL);
    printf("cancelled with %d\n", rfv_solver_run(solver, output, error));
    rfv_solver_watch(solver, NULL, NULL);
    need(rfv_solver_run(solver, output, error));
    need(rfv_output_close(output, error));
    print_solver(solver);
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
}

static void use_own_tableau(const rfv_case *original)
{
    const double explicit_a[] = {0, 0, 1, 0}, implicit_a[] = {0.25, 0, 0.5, 0.25}, b[] = {0.5, 0.5};
    const rfv_tableau pair = {"mine", 2, explicit_a, b, implicit_a, b};
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_output *output = NULL;
    double exact[2 * 32];
    need(rfv_case_copy(original, &c, error));
    need(rfv_case_use_tableau(c, &pair, error));
    need(rfv_solver_create(c, &solver, error));
    need(rfv_solver_exact(solver, 0.1, exact, error));
    need(rfv_solver_set_state(solver, exact, error));
    need(rfv_output_create("own.nc", solver, &output, error));
    need(rfv_solver_step(solver, 3, error));
    need(rfv_solver_advance(solver, 0.2, error));
    need(rfv_output_append(output, solver, error));
    need(rfv_output_close(output, error));
    print_solver(solver);
    printf("warned %d\n", rfv_solver_warning(solver, 0) != NULL);
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
}

static void study_case(const rfv_case *c)
{
    const rfv_study_options options = {
        .size = sizeof options, .levels = 2, .grids = (int[]){32, 48}};
    rfv_study *study = NULL;
    need(rfv_study_run(c, &options, &study, error));
    const rfv_study_level *l = rfv_study_level_at(study, 1);
    printf("study, exact %d: %dx%d, errors %.6g %.6g, order %.4f, magnitude %.6g, kept %d, steps "
           "%lld, timed %d\n",
           rfv_study_is_exact(study), l->cells[0], l->cells[1], l->error[0][RFV_L1],
           l->error[1][RFV_MAX_NORM], l->order[1][RFV_L2], l->magnitude[1],
           l->drift<1e-13, l->steps, l->seconds> 0);
    rfv_study_destroy(study);
}

int main(int argc, char **argv)
{
    if (argc != 4 || !*rfv_version())
        return 2;
    for (int n = 0; n < 5; n++)
        print_model(rfv_model_at(n));
    for (int n = 0; n < 4; n++)
        printf("%s to %g and %g; %s; %s of %d stages, %g\n", rfv_scheme_at(n)->name,
               rfv_scheme_at(n)->cfl_limit[0], rfv_scheme_at(n)->cfl_limit[1], rfv_limiter_at(n),
               rfv_tableau_at(n)->name, rfv_tableau_at(n)->stages,
               rfv_tableau_at(n)->implicit_b[1]);
    use_own_model(argv[1], argv[2], argv[3]);

    const char *const settings[] = {
        "model.name=jin-xin",    "model.tau=0.5",         "grid.nx=32",         "time.end=0.2",
        "initial.u=sin(2*pi*x)", "initial.v=equilibrium", "scheme.limiter=none"};
    rfv_case *c = NULL;
    need(rfv_case_create(&c, error));
    for (size_t n = 0; n < sizeof settings / sizeof *settings; n++)
        need(rfv_case_set(c, settings[n], error));
    study_case(c);
    use_own_tableau(c);
    char long_path[3 * RFV_MESSAGE_SIZE] = "";
    memset(long_path, 'a', sizeof long_path - 1);
    rfv_case *missing = NULL;
    const rfv_status status = rfv_case_read(long_path, &missing, error);
    printf("refused with %d and %d, within bounds %d\n", status, error->status, !*fenced.after);
    rfv_case_destroy(c);
    return 0;
}
