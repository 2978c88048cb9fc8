#include "case/state_newton.h"

#include "law/derivatives.h"

#include <string.h>

enum { MAX_ITERATIONS = 1000, MAX_HALVINGS = 200 };

static const double tolerance = 1e-12;
/* A multiple root at 0 is approached by halves, down to this. */
static const double least_scale = 1e-100;

rfv_status open_state_newton(state_newton *w, const state_formulas *f, tree *t,
                             const state_trees *trees, rfv_error *error)
{
    node *roots = w->formulas[0];
    bool takes_equilibria = false;
    *w = (state_newton){.problem = f->problem};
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
        roots[MAX_VARIABLES + 2 * w->definitions] = trees->formulas[n];
        roots[MAX_VARIABLES + 2 * w->definitions++ + 1] = trees->targets[n];
    }
    w->columns = trees->unsolved | (takes_equilibria ? f->at_equilibrium : 0);
    for (int k = 0, equation = w->definitions; k < MAX_VARIABLES; k++) {
        if (!is_among(w->columns, k))
            continue;
        w->unknowns[w->count++] = k;
        memcpy(w->formulas[w->count], roots, sizeof *w->formulas);
        differentiate_by(t, k, w->formulas[w->count], 3 * MAX_VARIABLES);
        if (!is_among(f->at_equilibrium, k) || equation == MAX_VARIABLES)
            continue;
        while (f->problem->law.terms[w->residuals[equation]].direction[k] == 0)
            w->residuals[equation]++;
        equation++;
    }
    return w->columns
               ? open_program(&w->program, t, roots, (1 + w->count) * 3 * MAX_VARIABLES, error)
               : RFV_OK;
}

static double value_of(const state_newton *w, int derivative, int formula)
{
    return *values_of(&w->program, w->formulas[derivative][formula]);
}

/* Runs the program at the unknowns z, and gives the law's point there. */
static void evaluate_at(state_newton *w, const double *z, double *u)
{
    program *run = &w->program;
    for (int n = 0; n < w->count; n++)
        run->symbols[w->unknowns[n]][0] = z[n];
    run_program(run, 1);
    for (int k = 0; k < MAX_VARIABLES; k++)
        u[k] = value_of(w, 0, k);
    place_point(
        w->problem,
        (double[]){*run->symbols[SYMBOL_X], *run->symbols[SYMBOL_Y], *run->symbols[SYMBOL_T]}, u,
        1);
}

/* Newton's correction at the point that was last evaluated. Returns its length. */
static double correct(const state_newton *w, const double *u, real_matrix inverse,
                      const double *scales, double *change)
{
    double r[MAX_VARIABLES] = {0}, length = 0;
    if (w->count > w->definitions)
        evaluate_part(&w->problem->law, OWN_RESIDUALS, u, r);
    for (int n = 0; n < w->count; n++) {
        change[n] = 0;
        for (int m = 0, left = MAX_VARIABLES; m < w->count; m++, left += 2)
            change[n] -= inverse[n][m] * (m < w->definitions
                                              ? value_of(w, 0, left) - value_of(w, 0, left + 1)
                                              : r[w->residuals[m]]);
        length += fabs(change[n]) / scales[n];
    }
    return length;
}

/* Also sets each unknown's scale: its own size, plus what rounding in the equations can do to
 * it. */
static bool invert_jacobian(const state_newton *w, const double *z, const double *u, double *scales,
                            real_matrix inverse)
{
    real_matrix jacobian = {{0}}, dr;
    double sizes[MAX_VARIABLES] = {0}, terms[MAX_VARIABLES];
    if (w->count > w->definitions) {
        differentiate(&w->problem->law, OWN_RESIDUALS, u, dr);
        size_of_terms(&w->problem->law, OWN_RESIDUALS, u, terms);
    }
    for (int m = 0, left = MAX_VARIABLES; m < w->count; m++, left += 2) {
        const bool is_given = m < w->definitions;
        sizes[m] = is_given ? fabs(value_of(w, 0, left + 1)) : terms[w->residuals[m]];
        for (int n = 0; n < w->count; n++) {
            jacobian[m][n] = is_given ? value_of(w, 1 + n, left) - value_of(w, 1 + n, left + 1) : 0;
            for (int j = 0; j < w->problem->variables && !is_given; j++)
                jacobian[m][n] +=
                    value_of(w, 1 + n, j) == 0 ? 0 : dr[w->residuals[m]][j] * value_of(w, 1 + n, j);
            sizes[m] += fabs(jacobian[m][n] * z[n]);
        }
        scales[m] = fabs(z[m]) + least_scale;
    }
    if (!invert(w->count, jacobian, scales, inverse))
        return false;
    for (int n = 0; n < w->count; n++)
        for (int m = 0; m < w->count; m++)
            scales[n] += 1e-3 * fabs(inverse[n][m]) * sizes[m];
    return true;
}

/* A step is halved until the correction after it is shorter (Deuflhard's test). */
static bool iterate(state_newton *w, double *z)
{
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        double scales[MAX_VARIABLES] = {0}, step[MAX_VARIABLES] = {0}, next[MAX_VARIABLES],
               u[MAX_VARIABLES], start[MAX_VARIABLES] = {0};
        real_matrix inverse;
        evaluate_at(w, z, u);
        if (!invert_jacobian(w, z, u, scales, inverse))
            return false;
        const double length = correct(w, u, inverse, scales, step);
        gather_cell(z, 1, w->count, start);
        for (int halvings = 0;; halvings++) {
            if (halvings == MAX_HALVINGS || !isfinite(length))
                return false;
            for (int n = 0; n < w->count; n++)
                z[n] = start[n] + ldexp(step[n], -halvings);
            if (length <= tolerance * w->count)
                return true;
            evaluate_at(w, z, u);
            if (correct(w, u, inverse, scales, next) < length)
                break;
        }
    }
    return false;
}

void solve_lane(state_newton *w, program_line *symbols, int lane)
{
    double z[MAX_VARIABLES] = {0};
    for (int symbol = 0; symbol <= SYMBOL_T; symbol++)
        w->program.symbols[symbol][0] = symbols[symbol][lane];
    for (int n = 0; n < w->count; n++)
        z[n] = 1;
    const bool is_solved = iterate(w, z);
    for (int n = 0; n < w->count; n++)
        symbols[w->unknowns[n]][lane] = is_solved ? z[n] : NAN;
}
