/* relaxfv run */
#include "base/json.h"
#include "base/names.h"
#include "base/path.h"
#include "cli/cli.h"
#include "cli/progress.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

enum { OUTPUT, RESUME, MODEL, JSON };

static volatile sig_atomic_t stop_requested;

static void request_stop(int signal_number)
{
    stop_requested = 1;
}

/* A terminal, a user or a batch system sends these to end a run. */
static void save_on_signals(void)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGHUP};
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    struct sigaction hangup;
    const bool under_nohup = sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler == SIG_IGN;
    for (int n = 0; n < COUNT_OF(signals); n++)
        if (signals[n] != SIGHUP || !under_nohup)
            sigaction(signals[n], &action, NULL);
}

typedef struct {
    rfv_solver *solver;
    progress_bar bar;
    int warned;
} run_display;

/* A warning shows at once, so that a long run that has gone wrong can be stopped. */
static bool keep_going(void *context, double fraction)
{
    run_display *display = context;
    if (rfv_solver_warning(display->solver, display->warned)) {
        progress_clear(&display->bar);
        display->warned = print_warnings(display->solver, display->warned);
    }
    return progress_update(&display->bar, fraction) && !stop_requested;
}

static double ns_per_cell_step(const rfv_solver_info *info)
{
    return info->timed_steps
               ? 1e9 * info->seconds / ((double)info->timed_steps * info->cells[0] * info->cells[1])
               : 0;
}

static void print_json(rfv_solver *solver)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    json_writer w = {.write = print_text};
    json_open(&w, NULL, '{');
    json_string(&w, "model", info->model->name);
    json_string(&w, "form", info->form);
    json_number(&w, "tau", info->has_tau ? info->tau : NAN);
    json_string(&w, "scheme", info->scheme);
    const char *note = rfv_solver_scheme_note(solver);
    if (note)
        json_string(&w, "scheme_note", note);
    json_number(&w, "nx", info->cells[0]);
    json_number(&w, "ny", info->cells[1]);
    json_number(&w, "time", info->time);
    json_number(&w, "steps", (double)info->steps);
    json_number(&w, "guarded_steps", (double)info->guarded_steps);
    json_number(&w, "retries", (double)info->retries);
    json_number(&w, "fallbacks", (double)info->fallbacks);
    json_number(&w, "threads", info->threads);
    json_string(&w, "instruction_set", info->instruction_set);
    json_number(&w, "seconds", info->seconds);
    json_number(&w, "ns_per_cell_step", ns_per_cell_step(info));
    json_open(&w, "invariants", '[');
    for (int n = 0; n < info->invariants; n++) {
        const rfv_invariant *line = rfv_solver_invariant(solver, n);
        json_open(&w, NULL, '{');
        json_string(&w, "name", line->name);
        json_number(&w, "total", line->total);
        json_number(&w, "inflow", line->inflow);
        json_number(&w, "source", line->source);
        json_number(&w, "drift", line->drift);
        json_number(&w, "relative_drift", line->relative_drift);
        json_close(&w, '}');
    }
    json_close(&w, ']');
    json_close(&w, '}');
}

static void print_ledger(rfv_solver *solver)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const bool has_source = info->model->source != NULL;
    if (info->invariants > 0)
        printf("\n%-20s %22s %14s%s %11s %11s\n", "invariant", "total", "inflow",
               has_source ? "         source" : "", "drift", "relative");
    for (int n = 0; n < info->invariants; n++) {
        const rfv_invariant *line = rfv_solver_invariant(solver, n);
        printf("%-20s %22.15g %14.6g", line->name, line->total, line->inflow);
        if (has_source)
            printf(" %14.6g", line->source);
        printf(" %11.2e %11.2e\n", line->drift, line->relative_drift);
    }
}

static void print_summary(rfv_solver *solver, const char *path)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    print_model(info, info->tau);
    printf(", %s with %s, %d", info->scheme, info->limiter ? info->limiter : info->tableau,
           info->cells[0]);
    if (info->model->dimensions == 2)
        printf(" x %d", info->cells[1]);
    printf(" cells\nreached t = %g in %lld steps and %.3g s: %.3g ns per cell per step on %d "
           "thread%s (%s)\n",
           info->time, info->steps, info->seconds, ns_per_cell_step(info), info->threads,
           info->threads == 1 ? "" : "s", info->instruction_set);
    const char *note = rfv_solver_scheme_note(solver);
    if (note)
        puts(note);
    if (info->guarded_steps || info->retries)
        printf("to stay physical and stable, %lld steps used the positivity guard and dt was "
               "halved %lld times\n",
               info->guarded_steps, info->retries);
    if (info->fallbacks)
        printf("the stiff source fell back to first order in %lld cells, summed over the steps\n",
               info->fallbacks);
    print_ledger(solver);
    if (path && strstr(info->case_text, "\n[gauges]\n"))
        printf("\nwrote %s and %s\n", path, path_of_gauges(path).chars);
    else if (path)
        printf("\nwrote %s\n", path);
    else
        puts("\nno file was written: add -o OUT.nc for one");
}

static rfv_status solve(rfv_solver *solver, const char *path, bool resume, rfv_error *error)
{
    rfv_output *output = NULL;
    if (path) {
        save_on_signals();
        TRY((resume ? rfv_output_resume : rfv_output_create)(path, solver, &output, error));
    }
    run_display display = {.solver = solver, .warned = print_warnings(solver, 0)};
    display.bar = progress_start(path ? path : "(no -o, so nothing is saved)");
    rfv_solver_watch(solver, keep_going, &display);
    rfv_status status = rfv_solver_run(solver, output, error);
    rfv_solver_watch(solver, NULL, NULL);
    progress_clear(&display.bar);
    print_warnings(solver, display.warned);
    if (status == RFV_CANCELLED &&
        rfv_solver_describe(solver)->time == rfv_solver_describe(solver)->end_time)
        status = RFV_OK;
    const rfv_status closed = rfv_output_close(output, status == RFV_OK ? error : NULL);
    if (status == RFV_CANCELLED || status == RFV_IO_FAILED)
        return FAIL(error, status, "%s; %s %s, so to go on, repeat the command with --resume",
                    error->message,
                    status == RFV_CANCELLED ? "it is saved in" : "the finished records are safe in",
                    path);
    return status == RFV_OK ? closed : status;
}

static rfv_status run(const arguments *given, bool *passed, rfv_error *error)
{
    if (given->values[RESUME] && !given->values[OUTPUT])
        return REFUSE(error, "--resume needs -o OUT.nc, the file to go on from");
    rfv_solver *solver = NULL;
    TRY(load_solver(given, given->values[MODEL], &solver, error));
    const rfv_status status =
        solve(solver, given->values[OUTPUT], given->values[RESUME] != NULL, error);
    if (status == RFV_OK && given->values[JSON])
        print_json(solver);
    else if (status == RFV_OK)
        print_summary(solver, given->values[OUTPUT]);
    rfv_solver_destroy(solver);

    return status;
}

const command run_command = {
    .name = "run",
    .synopsis = "CASE.ini [section.key=value ...]",
    .summary = "solve a case",
    .examples = "  relaxfv run jin-xin-pulse -o pulse.nc\n"
                "  relaxfv run my.ini model.tau=0.02 grid.nx=800 scheme.name=ucs2 -o my.nc\n"
                "  relaxfv run my.ini time.end=20 -o my.nc --resume\n"
                "  relaxfv run jin-xin-smooth 'initial.u=exp(-100*(x-0.5)^2)' --json\n",
    .options = {[OUTPUT] = {"--output", "-o", "OUT.nc",
                            "write the states and the ledger to this NetCDF file"},
                [RESUME] = {"--resume", NULL, NULL, "go on from that file's last record"},
                [MODEL] = MODEL_FILE_OPTION,
                [JSON] = {"--json", NULL, NULL, "print the summary as one JSON object"}},
    .run = run,
};
