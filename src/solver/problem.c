#include "solver/problem.h"

const char *const form_names[FORM_COUNT] = {
    [FORM_MURTHY] = "murthy", [FORM_CLASSICAL] = "classical"};

const char *const limiter_names[LIMITER_COUNT] = {[LIMITER_MINMOD] = "minmod",
                                                  [LIMITER_MC] = "mc",
                                                  [LIMITER_UNO] = "uno",
                                                  [LIMITER_NONE] = "none",
                                                  [LIMITER_MC_SMOOTH] = "mc-smooth"};

const char *const boundary_names[BOUNDARY_COUNT] = {[BOUNDARY_PERIODIC] = "periodic",
                                                    [BOUNDARY_TRANSMISSIVE] = "transmissive",
                                                    [BOUNDARY_WALL] = "wall",
                                                    [BOUNDARY_FIXED] = "fixed"};

const char *const side_names[2][2] = {{"left", "right"}, {"bottom", "top"}};

int model_variable_count(const rfv_model *model)
{
    int count = 0;
    while (count < RFV_MAX_VARIABLES && model->variables[count].name)
        count++;
    return count;
}

int model_parameter_count(const rfv_model *model)
{
    int count = 0;
    while (count < RFV_MAX_PARAMETERS && model->parameters[count].name)
        count++;
    return count;
}

int model_coupled_variable(const rfv_model *model)
{
    for (int k = 0; k < model_variable_count(model); k++)
        if (model->variables[k].role == RFV_COUPLED)
            return k;
    return -1;
}

/* Whether the explicit part is of third order on linear problems. One that is not amplifies waves
 * that WENO hardly damps. */
static bool has_cubic_term(const imex_tableau *t)
{
    double sum = 0;
    for (int i = 0; i < t->stages; i++)
        for (int j = 0; j < i; j++)
            for (int k = 0; k < j; k++)
                sum += t->explicit_rows[t->stages][i] * t->explicit_rows[i][j] *
                       t->explicit_rows[j][k];
    return fabs(sum - 1. / 6) < 1e-8;
}

double problem_cfl_limit(const problem *p)
{
    const double limit = p->scheme->info.cfl_limit[p->grid.dimensions - 1];
    return p->tableau_name && !has_cubic_term(&p->tableau) ? fmin(limit, 0.5) : limit;
}

size_t problem_state_size(const problem *p)
{
    return grid_size(&p->grid) * (size_t)p->variables;
}

bool problem_has_open_side(const problem *p)
{
    return p->sides[0][0] != BOUNDARY_PERIODIC || p->sides[1][0] != BOUNDARY_PERIODIC;
}
