/* The inside of an rfv_solver, for the files that implement the public functions. */
#ifndef RUN_RUN_H
#define RUN_RUN_H

#include "analysis/growth.h"
#include "analysis/model_analysis.h"
#include "case/side_values.h"
#include "run/fixed_watch.h"
#include "run/gauge_log.h"
#include "solver/stepper.h"

/* When the state is checked, and what the checks have seen; see run_watch.c. */
typedef struct {
    long long next_look, last_look, last_whole_look; /* steps */
    double tested[MAX_VARIABLES][2]; /* each variable's range over the states that were tested */
    growth_record growth;
} run_watch;

struct rfv_solver {
    settings settings;
    side_values side_values;
    stepper stepper;
    double *given_state,
        given_time; /* what a linear model was last set to, for its exact solution */
    rfv_solver_info info;
    rfv_column columns[MAX_VARIABLES];
    rfv_invariant ledger_lines[MAX_VARIABLES];
    warning_list warnings;
    bool has_gathered_warnings;
    bool chose_stiff; /* whether the run added that key to the case */
    run_watch watch;
    fixed_watch fixed_watch;
    gauge_log gauges;
    rfv_check check;
    rfv_error check_failure;
    model_analysis *analysis;   /* NULL until it is asked for */
    char *report, *scheme_note; /* likewise */
    rfv_progress_fn *progress;
    void *progress_context;
};

/* Call rfv_solver_destroy whether or not this succeeds. */
rfv_status set_up_run(rfv_solver *solver, const rfv_case *c, rfv_error *error);
/* The same for a solver that is set up already, and has not stepped. It adds no key to the case,
 * which has to bring its choice of scheme. */
rfv_status set_up_again(rfv_solver *solver, const rfv_case *c, rfv_error *error);
void free_run(rfv_solver *solver);
/* Probes a model in C at the case's own states, and changes its law if they show other
 * properties. */
rfv_status probe_at_case(rfv_solver *solver, bool *has_changed, rfv_error *error);
/* Starts the run's checks, and adapts the steps and the implicit solve to its initial state. */
rfv_status review_start(rfv_solver *solver, rfv_error *error);
/* Brings solver->info up to date with the stepper. */
void describe_progress(rfv_solver *solver);
/* Adds the warnings about the case and its present state, once. */
void gather_warnings(rfv_solver *solver);

/* Starts the run's checks afresh from the present state. */
void start_watch(rfv_solver *solver);
/* Called after each pass. Now and then it checks the state, and warns if the run cannot be trusted.
 * `pauses` says that the caller is about to get the state. */
rfv_status watch_run(rfv_solver *solver, bool pauses, rfv_error *error);
/* Adds the likely cause, a fault of the model or the scheme, to the message of a failed pass. */
void explain_failure(rfv_solver *solver, rfv_error *error);

/* These warn if the model fails a test at one of the states. The first tests its speeds and its
 * mirror image, the second hyperbolicity, and the third also the sub-characteristic condition. */
void check_transport(rfv_solver *solver, const state_samples *samples);
void check_hyperbolicity(rfv_solver *solver, const state_samples *samples);
void check_well_posedness(rfv_solver *solver, const state_samples *samples);
/* These warn of a Q that is too stiff for the steps, and of residuals that hardly differ. */
void check_explicit_source(rfv_solver *solver, const state_samples *samples);
void check_parallel_residuals(rfv_solver *solver, const state_samples *samples);
/* Warns of a source that varies too much within a cell. */
void check_source_resolution(rfv_solver *solver);
/* Changes from a closed form to Newton's method, if the closed form is not valid at one of the
 * states. */
rfv_status review_solve(rfv_solver *solver, const state_samples *samples, rfv_error *error);
/* Shortens a scheme's long steps, with a warning, if the source is too steep for them. */
void review_step(rfv_solver *solver);
/* Where a scalar flux is not convex, bounds the steps by every state in the range of the data, and
 * warns of a scheme that can pick wrong shocks. */
void review_flux(rfv_solver *solver);
/* Whether it is so, and the source does not smooth the shocks. */
bool may_pick_wrong_shock(rfv_solver *solver);
/* Whether a coefficient jumps, so that a scheme which does not keep balances can go wrong. */
bool is_hurt_by_its_jumps(const rfv_solver *solver);
/* Gives a scheme that can treat them the kernels for the coefficients that jump. */
rfv_status review_jumps(rfv_solver *solver, rfv_error *error);
/* Gives a scheme that has them the fluxes for thick cells, if the present state needs those. */
rfv_status review_thickness(rfv_solver *solver, bool *has_changed, rfv_error *error);
/* The scales that hancock can and should take as thick. */
int count_scales(const rfv_solver *solver);
/* Whether the scheme's damping would spoil the slow waves, and those fluxes would cure that. */
bool needs_thick_scheme(rfv_solver *solver);
/* Warns of such damping: in the run to come, or at its end in the one that is past. */
void check_slow_waves(rfv_solver *solver);
/* Lists the parameters that are factors of a dt and make Q too stiff for the steps, if they are all
 * that `stiff` lacks and the case has no such line. */
void find_stiff_factors(rfv_solver *solver, text *names);
/* Refuses primitives from which the case's own states do not follow. */
rfv_status check_primitives(const rfv_solver *solver, rfv_error *error);
/* Warns of what will not stay at rest with this scheme, or as it is typed. */
void check_balance(rfv_solver *solver, const state_samples *samples);
/* Adds to the message of a failed pass that a variable which has nearly reached 0 needs `dry`. */
void advise_dry(const rfv_solver *solver, rfv_error *error);
/* Warns of a shock whose speed and jump depend on the path of the products. */
void check_shock_paths(rfv_solver *solver);
/* Warns of a flow that falls off a step, in a law that lacks `reconstruct` or `dry`. */
void check_waterfalls(rfv_solver *solver);
/* Fails if a residual of a model in C no longer follows from the others in one of the cells. */
rfv_status check_relations(const stepper *s, const size_t *cells, int count, rfv_error *error);
/* Runs the checks of the source that are repeated during a run. */
rfv_status watch_source(rfv_solver *solver, const state_samples *samples, rfv_error *error);
/* Refuses conditions of an imposed side that can never be right. */
rfv_status check_imposed_sides(const rfv_solver *solver, rfv_error *error);
/* These warn of conditions that are ill-posed, and of those that the last pass could not hold. */
void check_side_posedness(rfv_solver *solver);
void warn_of_side_regimes(rfv_solver *solver);
/* Warns if formulas in t have been too fast for the steps so far, or a fixed step too long. */
void check_past_steps(rfv_solver *solver);
/* Describes in `warning` a limiter with which the run's error can stall; otherwise leaves it. */
void check_limiter(const rfv_solver *run, rfv_error *warning);

/* With families, these take the place of the checks of a law's functions. The first refuses or
 * warns of what the initial state shows, and the second looks at a later one. */
rfv_status review_families(rfv_solver *solver, rfv_error *error);
void watch_families(rfv_solver *solver, bool is_thorough);

/* Returns whether the initial state calls for another scheme, limiter or CFL number than the run
 * has started with, and gives those. */
bool review_choice(rfv_solver *solver, scheme_choice *better);
/* Adds a line for a case that names no scheme, if auto would do much better. */
void advise_auto(rfv_solver *solver, text *note);

/* Calls a progress function in the host's floating-point mode. */
bool ask_host_to_go_on(rfv_progress_fn *progress, void *context, double fraction);

/* As rfv_solver_advance; progress is reported as a fraction of the span from `from` to `to`. If
 * it `may_pause`, it also returns once the gauges' log is full. */
rfv_status advance_within(rfv_solver *solver, double time, double from, double to, bool may_pause,
                          rfv_error *error);

rfv_status take_steps(rfv_solver *solver, long long steps, rfv_error *error);

/* As rfv_solver_exact; see exact_solution for `reaches_side`. */
rfv_status solve_exactly(const rfv_solver *solver, double time, double *state, bool *reaches_side,
                         rfv_error *error);

#endif
