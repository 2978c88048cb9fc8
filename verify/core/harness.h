/* What the harness's stages share: their findings, and ways to run the shipped cases. */
#ifndef VERIFY_CORE_HARNESS_H
#define VERIFY_CORE_HARNESS_H

#include "base/names.h"
#include "plot/figure.h"
#include "verify/core/fatal.h"
#include "verify/core/sheet.h"
#include "verify/core/verify.h"

#include <complex.h>

/* The case of the harness's own model. */
#define GAS_CASE "gas-2d-wave"

enum { MAX_SHEETS = 64, MAX_EXHIBITS = 64 };
/* The paper's come first. */
enum { PAPER_SCHEMES = 3, SECOND_ORDER_SCHEMES = 4 };

/* A figure of the report. */
typedef struct {
    const char *name, *caption;
    const char *stage; /* that made it */
    figure figure;
    text image; /* a PNG, once drawn */
} exhibit;

typedef struct {
    verify_options options;
    const char *stage;
    int stages_run, turns;
    double stage_start, stage_share; /* as fractions of the whole run */
    sheet *sheets[MAX_SHEETS];
    int sheet_count;
    sheet *checks;
    struct reference *references;
    struct inferred_run *inferred_runs;
    struct {
        rfv_case *compiled;
        const char *omission; /* or why it is not */
        bool is_broken;       /* rather than without a compiler */
    } gas;
    exhibit *exhibits[MAX_EXHIBITS];
    int exhibit_count;
    void **kept;
    size_t kept_count;
} harness;

extern const char *const second_order_schemes[SECOND_ORDER_SCHEMES];

/* These live as long as the harness. */
PRINTF_LIKE(2) const char *words(harness *h, const char *format, ...);
void *keep(harness *h, void *allocated);
double *kept_doubles(harness *h, size_t count);
sheet *new_sheet(harness *h, sheet layout);
figure *new_figure(harness *h, const char *name, int columns, const char *caption);

panel *add_panel(figure *f, panel layout);
/* Copies the points. */
void add_line(harness *h, panel *p, const char *label, line_style style, const double *x,
              const double *y, int count);

sheet *find_sheet(const harness *h, const char *name);
void harness_free(harness *h);

/* Reports that `done` of the stage's `total` parts are done. */
void mark_progress(const harness *h, double done, double total);

/* Runs jobs 0 to count - 1 on all threads, and reports their progress. Jobs may add rows and
 * checks, which end up in the order of the jobs, but no sheets, figures or panels. */
typedef void job_function(harness *h, const void *context, int index);
void run_jobs(harness *h, int count, job_function *job, const void *context);

enum { CHECK_GROUP, CHECK_NAME, CHECK_MEASURED, CHECK_RELATION, CHECK_BOUND, CHECK_VERDICT };
typedef enum { AT_MOST, AT_LEAST } relation;

void open_checks(harness *h);
/* A NaN, which stands for a failed run, fails either relation. */
void check(harness *h, const char *group, const char *name, double measured, relation wanted,
           double bound);
bool check_passed(const harness *h, int row);
int failed_checks(const harness *h);

/* Like fmax and fmin, but a NaN wins. */
double worst_high(double a, double b);
double worst_low(double a, double b);
/* The largest absolute difference; NaN if any is. */
double largest_gap(const double *a, const double *b, int count);

/* Whether GAS_CASE can be run. The first call compiles its model. */
bool has_gas(harness *h);

/* `settings` are overrides, separated by '|'. */
rfv_case *shipped_case(harness *h, const char *name, const char *settings);
rfv_solver *start_case(harness *h, const char *name, const char *settings);
/* A solver at its end time, or NULL if the run failed. */
rfv_solver *run_case(harness *h, const char *name, const char *settings);
/* As start_case, from point values on `nx` cells across, which is quick to set up. */
rfv_solver *sampled_case(harness *h, const char *name, const char *settings, int nx);
/* The two levels of a study: on `grids`, or with NULL on the case's grid and twice that. Returns
 * false if it failed. */
bool study_two_grids(harness *h, const char *name, const char *settings, const int *grids,
                     rfv_study_level levels[2]);
const rfv_model *model_of_case(harness *h, const char *name);
/* The settings that put a case on a grid of `nx` cells across, in its own shape. */
const char *on_grid(harness *h, const char *name, int nx);

int scheme_count(void);
size_t cell_count(const rfv_solver *solver);
double cell_width(const rfv_solver *solver, int axis);
double cell_centre(const rfv_solver *solver, int axis, int index);
const double *field_of(const rfv_solver *solver, int variable);
/* Where the first variable of a 1D run last falls through a level; NaN if it never does. */
double find_front(const rfv_solver *solver, double level);
/* Widens the range to hold the values from `first` to before `end`. */
void widen(const double *values, int first, int end, double *range);
/* How far the first variable passes the extremes of a finer run, as a part of their distance. */
double overshoot(const rfv_solver *solver, const rfv_solver *fine);
void add_profile(harness *h, panel *p, const rfv_solver *solver, const char *label,
                 line_style style);
double integral_of(const rfv_solver *solver, int variable);
typedef double profile(const void *context, double x);
/* The mean error of `computed` against the profile's cell averages, for x below `end`. */
double mean_error(const rfv_solver *solver, const double *computed, profile *known,
                  const void *context, double end);
/* The same against Im(amplitude exp(i (kx x + ky y))), in 1D or 2D. */
double sine_error(const rfv_solver *solver, const double *computed, double complex amplitude,
                  double kx, double ky);
/* The mean absolute difference between a variable and its plane of `state`. */
double l1_distance(const rfv_solver *solver, int variable, const double *state);
/* The L1 distances of all variables, summed, from a 1D run on a grid that is a multiple of its own.
 */
double l1_distance_from_finer(const rfv_solver *solver, const rfv_solver *finer);
/* The largest over the invariants; NaN without a solver. */
double relative_drift(rfv_solver *solver);

#endif
