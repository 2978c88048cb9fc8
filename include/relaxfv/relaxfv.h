/* relaxfv: hyperbolic balance laws with stiff relaxation.
 *
 * A *case* is a set of `section.key = value` settings, a *solver* runs one, an *output* is its
 * NetCDF file, a *result* is the same in memory, and a *study* runs it on several grids.
 *
 * - A function that can fail returns an rfv_status and, if `error` is not NULL, explains a failure
 *   there. The library never prints or exits.
 * - Use each object from one thread at a time; different objects are independent.
 * - A *state* is variables x ny x nx doubles: one plane per variable, x running fastest. Each
 *   member of a *family* counts as a variable; rfv_solver_column says which planes are whose.
 * - rfv_error, rfv_monitor, rfv_tableau, the structs inside rfv_model, RFV_MESSAGE_SIZE and the
 *   RFV_MAX_ sizes are frozen: they never change. Enums only gain values at their end.
 * - rfv_model, rfv_scheme_info, rfv_solver_info, rfv_column, rfv_invariant, rfv_check,
 *   rfv_analysis, rfv_array, rfv_attribute and rfv_study_level may gain members at their end, so
 *   reach each through its own pointer. rfv_study_options starts with its own size, so that it can
 *   too. */
#ifndef RELAXFV_RELAXFV_H
#define RELAXFV_RELAXFV_H

#include <relaxfv/model.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RFV_VERSION "0.1.0"
#define RFV_API __attribute__((visibility("default")))

typedef enum {
    RFV_OK,
    RFV_BAD_INPUT,  /* a setting, file or argument is at fault */
    RFV_RUN_FAILED, /* the solution turned non-finite or unphysical */
    RFV_NO_MEMORY,
    RFV_IO_FAILED,   /* writing failed part way */
    RFV_UNAVAILABLE, /* the case has no such thing: an exact solution, say */
    RFV_CANCELLED    /* by a progress callback */
} rfv_status;

enum { RFV_MESSAGE_SIZE = 2048 };

typedef struct {
    rfv_status status;
    char message[RFV_MESSAGE_SIZE];
} rfv_error;

/* Called between steps with the fraction of the work done. Return false to cancel. */
typedef bool rfv_progress_fn(void *context, double fraction);
typedef void rfv_text_fn(void *context, const char *text);

/* For watching from another thread, where a callback at every step would be slow or unsafe. */
typedef struct {
    volatile double fraction; /* the library writes this */
    volatile bool cancel;     /* and reads this */
} rfv_monitor;

/* An rfv_progress_fn whose context is an rfv_monitor. */
RFV_API bool rfv_monitor_update(void *monitor, double fraction);

/* ---- What the library offers. Each list ends at the first index that gives NULL. */

typedef struct {
    const char *name;
    const char *summary;
    double cfl_limit[2]; /* stable for every tau, in 1D and in 2D */
} rfv_scheme_info;

/* An IMEX Runge-Kutta pair. The matrices are stages x stages, row by row: strictly lower triangular
 * for the flux, lower triangular for the source. */
typedef struct {
    const char *name;
    int stages; /* at most 10 */
    const double *explicit_a, *explicit_b, *implicit_a, *implicit_b;
} rfv_tableau;

RFV_API const char *rfv_version(void);
/* The most threads that a solver would take if this thread created it now: OpenMP's number, which
 * is cut to the control group's CPU quota unless the user has chosen it. */
RFV_API int rfv_usable_threads(void);
RFV_API const rfv_model *rfv_model_at(int index);
RFV_API const rfv_scheme_info *rfv_scheme_at(int index);
RFV_API const char *rfv_limiter_at(int index);
RFV_API const rfv_tableau *rfv_tableau_at(int index); /* the first is the default */

/* ---- Cases */

typedef struct rfv_case rfv_case;

RFV_API rfv_status rfv_case_create(rfv_case **created, rfv_error *error);
RFV_API rfv_status rfv_case_read(const char *path, rfv_case **created, rfv_error *error);
/* From the `size` bytes of a case file. `path` is where it is taken to lie, for messages and for a
 * relative initial.file; or NULL. */
RFV_API rfv_status rfv_case_parse(const char *content, size_t size, const char *path,
                                  rfv_case **created, rfv_error *error);
RFV_API rfv_status rfv_case_copy(const rfv_case *original, rfv_case **created, rfv_error *error);
/* Applies "section.key=value"; an empty value restores the default. Keys and values are checked
 * when the case is used. */
RFV_API rfv_status rfv_case_set(rfv_case *c, const char *assignment, rfv_error *error);
/* Sets "initial.NAME" or "fields.NAME" to a copy of one value for each cell. `lengths` are {nx} or
 * {ny, nx}, with x running fastest; they are compared with the grid when the case is used.
 * For "tables.NAME" they are {2, rows}: the arguments, and then the values. */
RFV_API rfv_status rfv_case_use_array(rfv_case *c, const char *key, const double *values, int rank,
                                      const size_t *lengths, rfv_error *error);
/* These two let a case travel to another machine. The first writes the path that initial.file
 * stands for, and is false if there is none or it does not fit. After the second, `path` is read
 * in that file's place, and the case means what it did. */
RFV_API bool rfv_case_data_file(const rfv_case *c, char *path, size_t size);
RFV_API rfv_status rfv_case_use_data_copy(rfv_case *c, const char *path, rfv_error *error);
/* The same two for the files under [tables], which count from 0. */
RFV_API bool rfv_case_table_file(const rfv_case *c, int index, char *path, size_t size);
RFV_API rfv_status rfv_case_use_table_copy(rfv_case *c, int index, const char *path,
                                           rfv_error *error);
/* Selects the scheme imex-weno5 with a copy of this pair. */
RFV_API rfv_status rfv_case_use_tableau(rfv_case *c, const rfv_tableau *tableau, rfv_error *error);
/* Compiles a model (see model.h) with $CC or cc, or takes it from the user's cache, and makes it
 * the case's; a solver then compiles its own scheme around it. This runs the file's code. The
 * compiler's messages go to `show_messages`, or if that is NULL into the error. */
RFV_API rfv_status rfv_case_use_model_file(rfv_case *c, const char *path,
                                           rfv_text_fn *show_messages, void *context,
                                           rfv_error *error);
RFV_API void rfv_case_destroy(rfv_case *c);

/* ---- Solvers */

typedef struct rfv_solver rfv_solver;

typedef struct {
    /* That of typed equations ends with the solver. With families it has one name for each, and its
     * functions give NaN. */
    const rfv_model *model;
    int variables, invariants; /* the variables are the planes of a state */
    const double *parameters;
    double tau; /* 0 unless has_tau */
    const char *form, *scheme;
    const char *limiter, *tableau; /* NULL for the one that the scheme does not take */
    int cells[2];                  /* cells[1] is 1 in 1D */
    double lower[2], upper[2];
    double end_time;
    const char *case_text; /* a case file with every setting spelled out */

    double time;
    long long steps;         /* a staggered pair counts as two */
    long long guarded_steps; /* steps redone with the positivity guard */
    long long retries;       /* times that a step was redone with a smaller dt */
    double seconds;          /* wall time spent stepping */
    long long timed_steps;   /* the steps taken in that time: not those before a resumption */
    int threads;
    const char *instruction_set;

    bool has_tau;
    int fields;          /* the model's, less x, y and t */
    long long fallbacks; /* cells, summed over steps, whose stiff source was taken at first order */
} rfv_solver_info;

/* A variable or a field. A family has a plane for each member; its last index runs fastest. */
typedef struct {
    const char *name;
    bool is_field;
    int first_plane, planes; /* in a state; for a field, 0 and how many rfv_solver_field gives */
    int rank;                /* how many indices it has: 0, 1 or 2 */
    const char *indices[2];
    int firsts[2], lengths[2]; /* each index's first value, and how many it takes */
} rfv_column;

/* One line of the ledger, as integrals over the domain. */
typedef struct {
    const char *name; /* such as "u+tau*v" */
    double total;
    double inflow;    /* the scheme's own boundary fluxes, summed since time 0 */
    double drift;     /* total - initial total - inflow - source */
    double magnitude; /* of the invariant's absolute value, now or at time 0 if that is larger */
    double source;    /* what the model's non-stiff source has added since time 0 */
    double relative_drift; /* |drift| over magnitude, or over a stand-in if that is about 0 */
} rfv_invariant;

/* One test of the model against itself, at some of the solver's states and at their equilibria. */
typedef struct {
    const char *subject;
    const char *failure; /* where and why; NULL if it passed */
    int states;          /* how many */
} rfv_check;

/* The model near one equilibrium: that of the mean state, or that of the least stable of some cells
 * if any is unstable. Fields are taken as constant there. Speeds are rising, by axis. */
typedef struct {
    bool is_typed;  /* the name of each of the model's relaxations is then its residual's formula */
    bool is_stable; /* at every cell that was tried */
    bool has_equilibrium;    /* if not, all from `equilibrium` on is 0 */
    bool has_limit;          /* whether there is a Chapman-Enskog expansion */
    bool counts_other_terms; /* in the dispersion relation: if Q is linear, or about 0 there */

    const char *other_terms[RFV_MAX_VARIABLES]; /* if typed, each variable's Q; NULL for none */
    /* What the classical form keeps, in the order of the ledger. */
    int slow;
    const char *slow_names[RFV_MAX_VARIABLES];

    double equilibrium[RFV_MAX_VARIABLES]; /* the variables, and then the fields */
    double frozen_speeds[2][RFV_MAX_VARIABLES];
    double longest_time; /* tau, below */

    /* The Chapman-Enskog expansion of the classical form, without Q. With w the slow quantities,
     * and sums over the axes a and b: w_t + div(equilibrium flux) = tau diffusion[a][b] w_ab U =
     * equilibrium + tau deviation[a] w_a */
    double equilibrium_speeds[2][RFV_MAX_VARIABLES];
    double wave_diffusions[2][RFV_MAX_VARIABLES]; /* of each of those waves, over tau */
    double diffusion[2][2][RFV_MAX_VARIABLES][RFV_MAX_VARIABLES];
    double deviation[2][RFV_MAX_VARIABLES][RFV_MAX_VARIABLES];

    /* The dispersion relation of the form that is solved. If every time is 0, they are taken as 1.
     */
    double angle; /* from the x axis; in the direction of the fastest growth */
    double growth_rate, fastest_wavenumber; /* 0 if no mode grows */
    double growing[2];                      /* the least and largest that do; up to infinity */
    int points;
    const double *wavenumbers;
    const double *rates, *phase_speeds; /* variables x points; each rising, at every wavenumber */
} rfv_analysis;

/* Checks the case and sets up its initial state. The solver does not refer to the case later. For a
 * model file or typed equations, it runs the C compiler unless the user's cache has the result. */
RFV_API rfv_status rfv_solver_create(const rfv_case *c, rfv_solver **created, rfv_error *error);
RFV_API void rfv_solver_destroy(rfv_solver *solver);

/* The results of these three hold until the solver next changes. */
RFV_API const rfv_solver_info *rfv_solver_describe(const rfv_solver *solver);
RFV_API const double *rfv_solver_state(const rfv_solver *solver);
RFV_API const rfv_invariant *rfv_solver_invariant(rfv_solver *solver, int index);

/* The variables, and then the fields; NULL after the last. The result holds as the solver does. */
RFV_API const rfv_column *rfv_solver_column(const rfv_solver *solver, int index);

/* The ny x nx values of a field, which hold as long as the state does; NULL after the last. */
RFV_API const double *rfv_solver_field(const rfv_solver *solver, int index);

/* Runs a test; NULL after the last that applies to the model. The result holds until the next. */
RFV_API const rfv_check *rfv_solver_check(rfv_solver *solver, int index);

/* Explains the model at the solver's present state. The result holds until the next call. With
 * families it returns RFV_UNAVAILABLE; rfv_solver_explain describes those. */
RFV_API rfv_status rfv_solver_analyse(rfv_solver *solver, const rfv_analysis **analysis,
                                      rfv_error *error);

typedef enum { RFV_IN_WORDS, RFV_AS_JSON } rfv_style;

/* The analysis and every test, as `relaxfv check` prints them. The report holds until the next
 * call; it counts as a call of the two functions above. */
RFV_API rfv_status rfv_solver_explain(rfv_solver *solver, rfv_style style, const char **report,
                                      bool *passed, rfv_error *error);

/* Doubts about the case, such as a CFL number above the scheme's limit; NULL after the last.
 * Stepping may add more at the end. */
RFV_API const char *rfv_solver_warning(rfv_solver *solver, int index);

/* What scheme.name = auto chose, and why. For a case that names no scheme, it may say instead that
 * auto would do much better. NULL if there is nothing to say. It holds until the next call. */
RFV_API const char *rfv_solver_scheme_note(rfv_solver *solver);

RFV_API void rfv_solver_watch(rfv_solver *solver, rfv_progress_fn *progress, void *context);

/* Advances to exactly `time`. After a failure or cancellation the solver holds the last good step.
 */
RFV_API rfv_status rfv_solver_advance(rfv_solver *solver, double time, rfv_error *error);

/* Takes `steps` steps, rounded up to a pair for a staggered scheme, whatever the case's end time.
 */
RFV_API rfv_status rfv_solver_step(rfv_solver *solver, long long steps, rfv_error *error);

/* Replaces the state and starts the ledger afresh; the time stays. An unphysical state is refused,
 * and then changes nothing. */
RFV_API rfv_status rfv_solver_set_state(rfv_solver *solver, const double *state, rfv_error *error);

/* Writes the exact solution at `time` to `state`: the case's own formulas, or else that of a linear
 * model. Otherwise returns RFV_UNAVAILABLE with the reason. */
RFV_API rfv_status rfv_solver_exact(const rfv_solver *solver, double time, double *state,
                                    rfv_error *error);

/* ---- NetCDF output */

typedef struct rfv_output rfv_output;

/* Starts a file whose first record is the solver's present state. */
RFV_API rfv_status rfv_output_create(const char *path, rfv_solver *solver, rfv_output **created,
                                     rfv_error *error);
/* Takes a new solver to the last sound record of a file of the same case, and appends from there.
 * A case that names no limiter takes the file's. If there is no file yet, creates it. After a
 * failure the file is unchanged, and the solver is fit only to be destroyed. */
RFV_API rfv_status rfv_output_resume(const char *path, rfv_solver *solver, rfv_output **created,
                                     rfv_error *error);
RFV_API rfv_status rfv_output_append(rfv_output *output, rfv_solver *solver, rfv_error *error);
/* Frees the output even if it fails. */
RFV_API rfv_status rfv_output_close(rfv_output *output, rfv_error *error);

/* Runs to the case's end, stopping at each output time to append to `output` unless it is NULL.
 * If it is cancelled, it saves where it is. */
RFV_API rfv_status rfv_solver_run(rfv_solver *solver, rfv_output *output, rfv_error *error);

/* ---- Results in memory: the arrays and attributes that a file would have, to the bit */

typedef struct rfv_result rfv_result;

typedef struct {
    const char *name, *meaning;
    int rank;
    /* Of "time", the indices, "y", "x" and "invariant"; the last runs fastest. Where there would be
     * more than three, "member" stands for two indices, and "cell" for y and x. */
    const char *dimensions[3];
    size_t lengths[3];
    double *values; /* which the caller may change */
} rfv_array;

typedef struct {
    const char *name;
    const char *text; /* NULL for a number */
    double number;
    bool is_integer;
} rfv_attribute;

/* Starts a result whose first record is the solver's present state. It outlives the solver. */
RFV_API rfv_status rfv_result_create(rfv_solver *solver, rfv_result **created, rfv_error *error);
RFV_API rfv_status rfv_result_append(rfv_result *result, rfv_solver *solver, rfv_error *error);
/* As rfv_solver_run, but also appends to `result` unless it is NULL. Records that cannot fit in
 * memory are refused before the first step. */
RFV_API rfv_status rfv_solver_record(rfv_solver *solver, rfv_output *output, rfv_result *result,
                                     rfv_error *error);
/* NULL after the last. An array holds until the result gains a record. The names of the invariants
 * are those of rfv_solver_invariant. With [gauges], the last arrays are their series, over the
 * dimensions "gauge_time" and "gauge"; the attribute gauge_names lists the latter. */
RFV_API const rfv_array *rfv_result_array(const rfv_result *result, int index);
/* The name and length of one of an array's dimensions, none joined; NULL after the last. */
RFV_API const char *rfv_result_dimension(const rfv_result *result, int index, int dimension,
                                         size_t *length);
RFV_API const rfv_attribute *rfv_result_attribute(const rfv_result *result, int index);
RFV_API void rfv_result_destroy(rfv_result *result);

/* ---- Convergence studies */

typedef struct rfv_study rfv_study;

typedef enum { RFV_L1, RFV_L2, RFV_MAX_NORM } rfv_norm;

typedef struct {
    size_t size;      /* sizeof(rfv_study_options) */
    int levels;       /* how many grids; 0 for 4 in 1D and 3 in 2D */
    const int *grids; /* rising nx of each; NULL for the case's own, doubled again and again */
    rfv_progress_fn *progress;
    void *context;
} rfv_study_options;

/* Errors are of cell averages at the end time; L1 and L2 are means over the cells. A family counts
 * as one variable here, and its norms are over all its members too. */
typedef struct {
    int cells[2];
    double error[RFV_MAX_VARIABLES][3]; /* [variable][rfv_norm] */
    double order[RFV_MAX_VARIABLES]
                [3]; /* from the grid before; NaN on the first, or at round-off */
    double magnitude[RFV_MAX_VARIABLES]; /* each variable's largest, in the reference */
    double drift;                        /* the largest, relative to its invariant's magnitude */
    long long steps;
    double seconds;
} rfv_study_level;

/* Measures against the exact solution if the case has one, else each grid against one twice as
 * fine. `options` may be NULL. */
RFV_API rfv_status rfv_study_run(const rfv_case *c, const rfv_study_options *options,
                                 rfv_study **created, rfv_error *error);
RFV_API const rfv_study_level *rfv_study_level_at(const rfv_study *study, int index);
RFV_API bool rfv_study_is_exact(const rfv_study *study);
/* The scheme of all its runs. If the case leaves that to auto, the coarsest grid decides. */
RFV_API const char *rfv_study_scheme(const rfv_study *study);
/* Why the orders may mislead, such as a limiter that can stall; NULL after the last. */
RFV_API const char *rfv_study_warning(const rfv_study *study, int index);
RFV_API void rfv_study_destroy(rfv_study *study);

#ifdef __cplusplus
}
#endif

#endif
