/* What the source of a law with families does at some cells of a state. */
#ifndef ANALYSIS_FAMILY_PROBES_H
#define ANALYSIS_FAMILY_PROBES_H

#include "solver/problem.h"

/* What the stiff source, before any correction, does to a moment. */
typedef struct {
    double share; /* its source over the size of that source's terms */
    double rate;  /* its source over its own size, in units of 1/tau */
    size_t cell;  /* where the share is largest */
} moment_leak;

/* Each is the worst over the cells. */
typedef struct {
    moment_leak leaks[MAX_MOMENTS]; /* by the law's moments */
    /* How much a moment's stiff source answers small changes of the moments, over its loss. */
    double responses[MAX_MOMENTS];
    double explicit_rate; /* the spectral radius of dQ/dU */
    double growth;        /* in units of 1/tau: how fast the stiff source amplifies every density */
    /* A cell's width in mean free paths, and the most that any slow moment's flux at equilibrium
     * is of that of its members. */
    double thickness, drift;
    size_t thickest;
    int undefined_plane; /* one whose source is not finite, or -1 */
    size_t undefined_cell;
} family_findings;

/* Probes `batches` times PROGRAM_WIDTH cells, which `round` picks. Returns false without memory. */
bool probe_families(const problem *p, const double *state, double time, long long round,
                    int batches, family_findings *found);

/* Whether a moment is no invariant, but looks as if it were meant to be one. */
bool nearly_stays(const family_law *f, const family_findings *found, int moment);

#endif
