/* Tables of typed problems, each with a measure of its error and the figures that bound it. */
#ifndef VERIFY_CHECKS_TRIALS_H
#define VERIFY_CHECKS_TRIALS_H

#include "verify/core/harness.h"

enum { HANCOCK, IMEX_RK2, UCS2, CS_EBT2, TRIAL_SCHEMES };
enum { TRIAL_GRIDS = 3 };

typedef struct trial trial;

/* A trial at its end time. */
typedef struct {
    harness *h;
    const trial *trial;
    const char *settings; /* with the scheme */
    rfv_solver *solver;
    const double *initial; /* its state at first */
} trial_run;

typedef enum {
    STATED,  /* the figures are bounds */
    SEPARATE /* they are the errors of a separate implementation of the method, in NumPy */
} figure_kind;

struct trial {
    const char *what, *name;
    const char *settings; /* each ';' starts those of a variant, and then the worst error counts */
    double (*error)(const trial_run *run);
    double (*solution)(double x, double time);
    double value; /* for `error`: a unit of the error, unless that says otherwise */
    int cells[TRIAL_GRIDS];
    figure_kind kind;
    double figures[TRIAL_SCHEMES][TRIAL_GRIDS]; /* a scheme with 0 is not tried */
};

/* The mean error of the first variable against the trial's solution. */
double solution_error(const trial_run *run);
/* The largest change of any variable, and the mean change of the first. */
double largest_change(const trial_run *run);
double mean_change(const trial_run *run);
/* The mean distance of the first variable from a run on 32 times the trial's first grid, and the
 * sum of those of all the variables. */
double first_from_finer(const trial_run *run);
double all_from_finer(const trial_run *run);
/* The sum of all the variables' L1 distances from a run on twice the cells. */
double all_from_twice(const trial_run *run);

/* Makes the sheet `name`, and checks under `group`. */
void run_trials(harness *h, const char *name, const char *title, const char *group,
                const trial *trials, int count);

#endif
