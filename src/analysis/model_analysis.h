/* A model explained: the numbers of an rfv_analysis. */
#ifndef ANALYSIS_MODEL_ANALYSIS_H
#define ANALYSIS_MODEL_ANALYSIS_H

#include "solver/problem.h"

enum { DISPERSION_POINTS = 241 };

typedef struct {
    rfv_analysis summary;
    double wavenumbers[DISPERSION_POINTS];
    double rates[MAX_VARIABLES * DISPERSION_POINTS], speeds[MAX_VARIABLES * DISPERSION_POINTS];
} model_analysis;

/* Fills the numbers of the analysis, and leaves its names and formulas alone. */
void analyse_model(const problem *p, const double *state, double time, model_analysis *found);

#endif
