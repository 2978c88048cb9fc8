/* Follows formulas in t, those of the sides and of the law, through a pass. A scheme evaluates
 * them at a few times only, which is accurate while they change almost linearly. So a pass must end
 * before that stops being true. Each quantity that is followed is a *signal*. */
#ifndef SOLVER_TIME_WATCH_H
#define SOLVER_TIME_WATCH_H

#include "kernels/interface.h"
#include "solver/table_times.h"

#include <float.h>

/* The copies that are kept of values that change in time. */
typedef enum {
    HELD_INITIALLY,
    HELD_AT_START,
    HELD_AT_END,
    HELD_PROBED, /* these three are the watch's working space */
    HELD_LOWEST,
    HELD_HIGHEST,
    HELD_TIMES
} held_time;

/* The numbers that appear in the formulas. An event that a user writes by hand lies at one of
 * them. */
typedef struct {
    double *times;
    size_t count;
    timed_table *tables; /* those that the formulas call with t */
    size_t table_count;
} named_times;

void free_named_times(named_times *named);
/* The first row after `time` of any table whose rows are not dense beside passes of `span`. */
double next_sparse_row(const named_times *named, double time, double span);

/* The relative rounding error of a formula of a few operations. */
#define FORMULA_ROUNDING (16 * DBL_EPSILON)

/* One quantity at several places, such as a variable along a side. */
typedef struct {
    double *const *held; /* its array for each held_time */
    size_t first, end, stride;
    double noise; /* a misfit below this is rounding error */
} timed_signal;

typedef struct {
    /* A signal may stray from a line by tolerated_misfit of the range that it covers in the
     * neighbouring_passes on either side. */
    double tolerated_misfit, neighbouring_passes;
    /* Probes lie on a lattice with at least this many points in a pass, and in the time from 0 to
     * the horizon. */
    double probes_per_pass, probes_per_horizon;
    bool ends_at_horizon; /* whether the range leaves out what comes later */
} watch_rules;

enum { MAX_SIGNALS = 8 * MAX_VARIABLES };

typedef struct {
    const watch_rules *rules;
    int count;
    timed_signal list[MAX_SIGNALS];
    /* Sets one copy of every signal, and its rate. Fails where the values are unphysical. */
    bool (*read)(void *context, held_time which, double time);
    void *context;
    const double *rate; /* the largest speed/spacing, for each held_time */
    named_times named;
} timed_signals;

/* A pass that is about to be taken. The signals must have been read at its start. */
typedef struct {
    double start, span;
    double horizon; /* the time that the run is heading for */
    double travel;  /* the cells that a wave may cross in it */
} pass_window;

/* An *instant*: a time just above the rounding error of t. Signals are read this far inside a pass,
 * so that a jump at one of its ends belongs to one pass alone. */
double watch_instant(double horizon);

/* The longest span, up to the window's own, over which the signals are physical, nearly linear in
 * time, and slow enough for the CFL number. It ends on a jump if there is one. */
double longest_followed_span(timed_signals *signals, const pass_window *window);

/* Whether a signal leaves the range between its values at the window's two ends. */
bool hides_event(timed_signals *signals, const pass_window *window);

/* Whether a signal jumps within an instant of this time. */
bool jumps_at(const timed_signals *signals, double time, double instant);

#endif
