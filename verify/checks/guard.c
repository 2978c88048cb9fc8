/* The positivity guard. A step that it cannot save is halved, which would hide a broken guard from
 * any check of the result alone. So these runs must need it, and need nothing else. */
#include "verify/core/stages.h"

#include <string.h>

enum { LENGTH = 60, WIDTH = 4 };

/* Gas tears apart along one axis, in a thin strip. The run is short, since near vacuum a longer one
 * amplifies one ulp past what the two axes may differ by. */
static rfv_solver *run_along(harness *h, const char *scheme, int axis)
{
    const char *along = axis == 0 ? "x" : "y", *across = axis == 0 ? "y" : "x";
    /* With a limiter, hancock gets through without the guard. */
    const char *method = strcmp(scheme, "hancock") == 0 ? "hancock|scheme.limiter=none" : scheme;
    return run_case(
        h, GAS_CASE,
        words(h,
              "scheme.name=%s|model.tau=10|model.k=0|time.end=0.02|"
              "initial.sampling=point|boundary.all=transmissive|"
              "grid.xmin=0|grid.ymin=0|grid.n%s=%d|grid.%smax=1|grid.n%s=%d|grid.%smax=1|"
              "initial.rho=1|initial.m%s=%s < 0.5 ? -8 : 8|"
              "initial.m%s=0",
              method, along, LENGTH, along, across, WIDTH, across, along, along, across));
}

static void check_guard_of(harness *h, const void *context, int index)
{
    sheet *s = *(sheet *const *)context;
    const char *scheme = rfv_scheme_at(index)->name;
    rfv_solver *runs[2] = {run_along(h, scheme, 0), run_along(h, scheme, 1)};
    for (int axis = 0; axis < 2; axis++) {
        const rfv_solver_info *info = runs[axis] ? rfv_solver_describe(runs[axis]) : NULL;
        const double guarded = info ? (double)info->guarded_steps : NAN,
                     halved = info ? (double)info->retries : NAN;
        const char *name = words(h, "%s, along %s", scheme, axis == 0 ? "x" : "y");
        ADD_ROW(s, TEXT(name), NUMBER(info ? (double)info->steps : NAN), NUMBER(guarded),
                NUMBER(halved));
        check(h, "the guard: steps that need it", name, guarded, AT_LEAST, 1);
        check(h, "the guard: steps that it could not save", name, halved, AT_MOST, 0);
        check(h, "drift", words(h, "guarded gas, %s", name), relative_drift(runs[axis]), AT_MOST,
              DRIFT_BOUND);
    }
    double gap = runs[0] && runs[1] ? 0 : NAN;
    for (int at = 0; runs[0] && runs[1] && at < LENGTH; at++)
        gap = worst_high(gap, fabs(field_of(runs[0], 0)[at] - field_of(runs[1], 0)[at * WIDTH]));
    check(h, "the guard: difference between the axes", scheme, gap, AT_MOST, 1e-9);
    rfv_solver_destroy(runs[0]);
    rfv_solver_destroy(runs[1]);
}

void check_guard(harness *h)
{
    if (!has_gas(h))
        return;
    sheet *s = new_sheet(h, (sheet){"guard", "Gas that tears apart into near vacuum",
                                    .columns = {{"run", "run", WORDS},
                                                {"steps", "steps", WHOLE},
                                                {"guarded", "guarded", WHOLE},
                                                {"halved", "halved", WHOLE}}});
    run_jobs(h, scheme_count(), check_guard_of, &s);
}
