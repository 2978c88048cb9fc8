/* Everything that decides a run, apart from its initial data. */
#ifndef SOLVER_PROBLEM_H
#define SOLVER_PROBLEM_H

#include "kernels/interface.h"
#include "solver/grid.h"

typedef enum { FORM_MURTHY, FORM_CLASSICAL, FORM_COUNT } form_kind;

typedef struct {
    const kernel_set *kernels;
    const rfv_model *model;
    int variables;
    form_kind form;
    physics physics;
    grid grid;
    boundary_kind sides[2][2]; /* in 1D, y is periodic */
    const scheme_methods *scheme;
    limiter_kind limiter;
    const char *tableau_name; /* NULL if the scheme takes none */
    imex_tableau tableau;
    double cfl;
    double dt;   /* 0 to follow the CFL number */
    int threads; /* the most that any loop may use */
} problem;

extern const char *const form_names[FORM_COUNT];
extern const char *const limiter_names[LIMITER_COUNT];
extern const char *const boundary_names[BOUNDARY_COUNT];
extern const char *const side_names[2][2];

int model_variable_count(const rfv_model *model);
int model_parameter_count(const rfv_model *model);
/* The index of the coupled variable, or -1. */
int model_coupled_variable(const rfv_model *model);

double problem_cfl_limit(const problem *p);
/* In doubles. */
size_t problem_state_size(const problem *p);
/* Whether any side is not periodic. */
bool problem_has_open_side(const problem *p);

/* Copies one cell's variables out of planes that lie `stride` apart. */
static inline void gather_cell(const double *cell, ptrdiff_t stride, int variables, double *u)
{
    for (int k = 0; k < variables; k++)
        u[k] = cell[k * stride];
}

static inline void scatter_cell(double *cell, ptrdiff_t stride, int variables, const double *u)
{
    for (int k = 0; k < variables; k++)
        cell[k * stride] = u[k];
}

#endif
