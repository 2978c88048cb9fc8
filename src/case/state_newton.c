#include "case/state_newton.h"

#include "analysis/linearise.h"

enum { MAX_ITERATIONS = 100, MAX_HALVINGS = 200 };

static const double difference_step = 1e-7, tolerance = 1e-12;

rfv_status open_state_newton(state_newton *w, const state_formulas *f, tree *t,
                             const state_trees *trees, rfv_error *error)
{
    node roots[3 * MAX_VARIABLES] = {0};
    bool takes_equilibria = false;
    *w = (state_newton){.problem = f->problem, .trees = trees};
    for (int k = 0; k < MAX_VARIABLES; k++) {
        roots[k] = trees->values[k];
        takes_equilibria |=
            !is_among(f->at_equilibrium, k) && depends_on(t, roots[k], f->at_equilibrium);
    }
    for (int n = 0; n < trees->open_count; n++) {
        const symbol_set used =
            node_at(t, trees->formulas[n]).symbols | node_at(t, trees->targets[n]).symbols;
        if (!(used & trees->unsolved))
            continue;
        takes_equilibria |= (used & f->at_equilibrium) != 0;
        w->open[w->definitions++] = n;
        roots[MAX_VARIABLES + 2 * n] = trees->formulas[n];
        roots[MAX_VARIABLES + 2 * n + 1] = trees->targets[n];
    }
    w->columns = trees->unsolved | (takes_equilibria ? f->at_equilibrium : 0);
    for (int k = 0, equation = w->definitions; k < MAX_VARIABLES; k++) {
        if (!is_among(w->columns, k))
            continue;
        w->unknowns[w->count++] = k;
        if (!is_among(f->at_equilibrium, k) || equation == MAX_VARIABLES)
            continue;
        while (f->problem->law.terms[w->residuals[equation]].direction[k] == 0)
            w->residuals[equation]++;
        equation++;
    }
    return w->columns ? open_program(&w->program, t, roots, 3 * MAX_VARIABLES, error) : RFV_OK;
}

/* The two sides of each equation, apart: a large target would swamp the other's differences. */
typedef struct {
    double left[MAX_VARIABLES], right[MAX_VARIABLES];
} equation_sides;

static equation_sides sides_in_lane(const state_newton *w, int lane)
{
    const problem *p = w->problem;
    const program *run = &w->program;
    double u[MAX_VARIABLES] = {0}, r[MAX_VARIABLES] = {0};
    equation_sides sides = {0};
    if (w->count > w->definitions) {
        for (int k = 0; k < p->law.shape.stored; k++)
            u[k] = values_of(run, w->trees->values[k])[lane];
        place_point(p,
                    (double[]){run->symbols[SYMBOL_X][lane], run->symbols[SYMBOL_Y][lane],
                               run->symbols[SYMBOL_T][lane]},
                    u, 1);
        evaluate_part(&p->law, OWN_RESIDUALS, u, r);
    }
    for (int n = 0; n < w->count; n++) {
        const bool is_given = n < w->definitions;
        sides.left[n] =
            is_given ? values_of(run, w->trees->formulas[w->open[n]])[lane] : r[w->residuals[n]];
        sides.right[n] = is_given ? values_of(run, w->trees->targets[w->open[n]])[lane] : 0;
    }
    return sides;
}

/* Lane 0 gets the unknowns, and with `steps`, lane 1 + n those with a step in unknown n. */
static void evaluate_at(state_newton *w, const double *z, const double *steps)
{
    const int lanes = steps ? 1 + w->count : 1;
    for (int n = 0; n < w->count; n++)
        for (int lane = 0; lane < lanes; lane++)
            w->program.symbols[w->unknowns[n]][lane] = z[n] + (lane == 1 + n ? steps[n] : 0);
    run_program(&w->program, lanes);
}

/* Returns the correction's length. */
static double correct(const state_newton *w, real_matrix inverse, const double *scales,
                      double *change)
{
    const equation_sides sides = sides_in_lane(w, 0);
    double length = 0;
    for (int n = 0; n < w->count; n++) {
        change[n] = 0;
        for (int m = 0; m < w->count; m++)
            change[n] += inverse[n][m] * (sides.right[m] - sides.left[m]);
        length += fabs(change[n]) / scales[n];
    }
    return length;
}

static bool invert_jacobian(state_newton *w, const double *z, double *scales, real_matrix inverse)
{
    double steps[MAX_VARIABLES] = {0}, largest = 0;
    real_matrix jacobian;
    for (int n = 0; n < w->count; n++)
        largest = fmax(largest, fabs(z[n]));
    for (int n = 0; n < w->count; n++) {
        scales[n] = fabs(z[n]) + (largest > 0 ? 1e-3 * largest : 1);
        steps[n] = difference_step * scales[n];
    }
    evaluate_at(w, z, steps);
    const equation_sides here = sides_in_lane(w, 0);
    for (int n = 0; n < w->count; n++) {
        const equation_sides ahead = sides_in_lane(w, 1 + n);
        for (int m = 0; m < w->count; m++)
            jacobian[m][n] =
                ((ahead.left[m] - here.left[m]) - (ahead.right[m] - here.right[m])) / steps[n];
    }
    return invert(w->count, jacobian, inverse);
}

/* A step is halved until the correction after it is shorter (Deuflhard's test). */
static bool iterate(state_newton *w, double *z)
{
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        double scales[MAX_VARIABLES] = {0}, step[MAX_VARIABLES] = {0}, next[MAX_VARIABLES],
               start[MAX_VARIABLES] = {0};
        real_matrix inverse;
        if (!invert_jacobian(w, z, scales, inverse))
            return false;
        const double length = correct(w, inverse, scales, step);
        gather_cell(z, 1, w->count, start);
        for (int halvings = 0;; halvings++) {
            if (halvings == MAX_HALVINGS || !isfinite(length))
                return false;
            for (int n = 0; n < w->count; n++)
                z[n] = start[n] + ldexp(step[n], -halvings);
            if (length <= tolerance * w->count)
                return true;
            evaluate_at(w, z, NULL);
            if (correct(w, inverse, scales, next) < length)
                break;
        }
    }
    return false;
}

void solve_lane(state_newton *w, program_line *symbols, int lane)
{
    double z[MAX_VARIABLES] = {0};
    for (int symbol = 0; symbol <= SYMBOL_T; symbol++)
        for (int i = 0; i <= w->count; i++)
            w->program.symbols[symbol][i] = symbols[symbol][lane];
    for (int n = 0; n < w->count; n++)
        z[n] = 1;
    const bool is_solved = iterate(w, z);
    for (int n = 0; n < w->count; n++)
        symbols[w->unknowns[n]][lane] = is_solved ? z[n] : NAN;
}
