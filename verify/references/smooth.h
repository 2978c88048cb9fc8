/* The smooth problems on which orders are measured: one or more for each model. */
#ifndef VERIFY_REFERENCES_SMOOTH_H
#define VERIFY_REFERENCES_SMOOTH_H

#include "verify/references/reference.h"

enum { SMOOTH_CASES = 6, SMOOTH_MODELS = 5 }; /* the first five are one for each model */
enum { SMOOTH_WATER = 1, SMOOTH_BROADWELL, SMOOTH_EULER };
typedef enum { STIFF, MILD, MILD_CLASSICAL, BETWEEN, REGIMES } regime;

typedef struct {
    const char *name, *settings;
    const rfv_model *model;
    regime regime;
    const char *form;
    double tau, end_time;
    int finest; /* nx at which second-order schemes are in their asymptotic range */
    const char *off_equilibrium; /* settings for smooth data far from equilibrium */
} smooth_problem;

smooth_problem smooth_problem_at(harness *h, int index, regime r);

panel convergence_panel(const char *title);
/* Adds a line of the given order, a little below one of the panel's curves. */
void add_slope(harness *h, panel *p, int curve, int order);

#endif
