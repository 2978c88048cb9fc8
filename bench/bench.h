/* The two halves of the benchmark. Each prints a table, and adds an array to the JSON. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include "bench/contest.h"

#include <stdio.h>

typedef struct {
    double bytes_per_ns[2], operations_per_ns[2]; /* on one thread, and on all */
} machine_limits;

typedef enum { AT_MOST, AT_LEAST, NO_TARGET } goal;
typedef enum {
    ALL_TARGETS,
    TYPED_TARGETS,
    THREAD_TARGETS,
    MACHINE_TARGETS,
    SIDE_TARGETS,
    PATH_TARGETS,
    FAMILY_TARGETS
} target_set;

void judge(FILE *json, const char *what, spread ratio, goal kind, double target);
/* Judges the first one's time over the second's. */
void duel(FILE *json, const char *what, contestant first, contestant second, goal kind,
          double target);
/* What imposed sides, tables and gauges cost. */
void time_sides_and_gauges(FILE *json);
/* What products, `reconstruct`, `dry` and dry friction cost. */
void time_paths(FILE *json);
/* Families of variables: their steps, their compiling and their memory. */
void time_families(FILE *json);

/* Ratios against peers and against ourselves, each beside its target. */
void measure_targets(FILE *json, target_set wanted);
/* Every model and scheme, over grids and threads, beside the machine's limits. */
void survey_kernels(FILE *json, const machine_limits *limits);

/* The peak resident memory of `relaxfv run` with output, in bytes. */
double peak_memory(const char *shipped, const char *settings);

typedef struct {
    spread first, ratio;
} start_times;

/* The seconds of `relaxfv run` to time 0 with an empty cache, and those of a second run with some
 * changes, over them. */
start_times time_starts(const char *shipped, const char *changes);

void print_spread(FILE *json, const char *key, spread s);

#endif
