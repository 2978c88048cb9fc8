/* Whether fixed sides hold the values that the user gave them. Such a side is a whole outside
 * state, and the solution meets it only if that state is the right one in every variable. */
#ifndef RUN_FIXED_WATCH_H
#define RUN_FIXED_WATCH_H

#include "case/point_quantities.h"
#include "case/settings.h"
#include "run/warning_list.h"
#include "solver/stepper.h"

typedef struct {
    const case_entry *entry;
    double range[2]; /* of the given values and the solution's, so far */
    double size;     /* of the quantity in the case */
    double first;    /* the given value at the first look, in the middle of the side */
    double far_time,
        gross_time; /* for how long the solution has been far from it, and grossly so */
    int far_looks;
    int changed_looks, changed_far_looks; /* while the given value differed from `first` */
    double given, found, time;            /* at the last look that was far */
} given_value;

typedef struct {
    point_quantities quantities;
    given_value values[MAX_QUANTITIES];
} fixed_side_watch;

typedef struct {
    fixed_side_watch *sides[4]; /* by 2 axis + side; NULL for one without given values */
    long long last_step;
    double last_time;
} fixed_watch;

/* Also warns of a formula that names a frozen variable. Call close_fixed_watch whether or not this
 * succeeds. */
rfv_status open_fixed_watch(fixed_watch *w, const settings *s, const stepper *run,
                            warning_list *warnings, rfv_error *error);
void close_fixed_watch(fixed_watch *w);
/* Called after each pass. */
void watch_fixed_sides(fixed_watch *w, const settings *s, const stepper *run,
                       warning_list *warnings);

#endif
