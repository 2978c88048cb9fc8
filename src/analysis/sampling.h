/* Turning a function of position into a state on a grid. */
#ifndef ANALYSIS_SAMPLING_H
#define ANALYSIS_SAMPLING_H

#include "analysis/quadrature.h"
#include "base/error.h"
#include "solver/grid.h"

/* Each thread opens a point_function of its own. */
typedef struct {
    bool (*open)(const void *context, point_function *opened);
    void (*close)(point_function *opened);
    const void *context;
    int variables, threads;
    break_points breaks;
    /* The size of the terms that each variable is a difference of, if that is known; or NULL. */
    const double *term_sizes;
} function_source;

/* Writes cell averages, or the values at cell centres. If the function is at fault, `blamed` gets
 * the variable's index. */
rfv_status sample_function(const function_source *source, const grid *g, bool point_values,
                           double *state, int *blamed, rfv_error *error);

#endif
