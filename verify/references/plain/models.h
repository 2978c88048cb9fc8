/* The models, stated a second time to check the library against. This folder is compiled without
 * the library's include paths, so it cannot share a mistake with it.
 *
 *     U_t + F(U)_x + G(U)_y = (1/tau) sum_k d_k r_k(U)
 */
#ifndef VERIFY_PLAIN_MODELS_H
#define VERIFY_PLAIN_MODELS_H

#include <stdbool.h>

enum { PLAIN_VARIABLES = 3, PLAIN_RESIDUALS = 2, PLAIN_PARAMETERS = 4 };

/* In both, the entries that a model does not have are zero. */
typedef struct {
    double of[PLAIN_VARIABLES];
} plain_state;

typedef struct {
    double of[PLAIN_RESIDUALS];
} plain_residuals;

typedef struct {
    plain_residuals value;
    plain_state gradient[PLAIN_RESIDUALS];
} plain_relaxation;

typedef struct {
    const char *name;
    int dimensions, variables;
    int residuals; /* they belong to the last variables */
    int coupled;
    const char *parameter_names[PLAIN_PARAMETERS];
    double defaults[PLAIN_PARAMETERS];
    plain_state (*flux)(const double *p, int axis, plain_state u);
    double (*speed)(const double *p, int axis, plain_state u);
    plain_relaxation (*relaxation)(const double *p, plain_state u);
    bool (*is_physical)(const double *p, plain_state u);
    /* One for each variable, all different; NULL for a model that lists none. */
    plain_state (*waves)(const double *p, int axis, plain_state u);
} plain_model;

/* NULL if there is none. */
const plain_model *plain_model_named(const char *name);

/* a + factor b */
static inline plain_state plain_plus(plain_state a, double factor, plain_state b)
{
    for (int k = 0; k < PLAIN_VARIABLES; k++)
        a.of[k] += factor * b.of[k];
    return a;
}

#endif
