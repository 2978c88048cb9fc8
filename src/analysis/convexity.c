#include "analysis/convexity.h"

#include "analysis/linearise.h"
#include "solver/bad_cells.h"

enum { PARTS = 128 };

/* A bend counts only above these errors. The first is relative to the flux. The second is relative
 * to speed times state: a multiple root, such as that of q|q|, is found only to 1e-9 of the
 * state. */
static const double unseen_bend = 1e-9, equilibrium_error = 1e-8;

int sole_variable(const problem *p)
{
    if (p->law.functions.product || p->law.functions.directions)
        return -1;
    if (p->variables == 1)
        return 0;
    return p->invariants.count == 1 ? p->invariants.owners[0] : -1;
}

static double conserved_part(const problem *p, const double *values)
{
    double sum = 0;
    for (int k = 0; k < p->variables; k++)
        sum += (p->variables == 1 ? 1 : p->invariants.weights[0][k]) * values[k];
    return sum;
}

/* Returns whether the curve through the points (u, f) has an inflection. NaNs are passed over. */
static bool bends_both_ways(const double *u, const double *f, double blur)
{
    bool up = false, down = false;
    for (int n = 1; n < PARTS; n++) {
        const double share = (u[n] - u[n - 1]) / (u[n + 1] - u[n - 1]);
        const double sag = f[n - 1] + share * (f[n + 1] - f[n - 1]) - f[n],
                     noise = blur + unseen_bend * (fabs(f[n - 1]) + fabs(f[n + 1]));
        up |= sag > noise;
        down |= sag < -noise;
    }
    return up && down;
}

flux_survey survey_flux(const problem *p, const double *point, const double range[2])
{
    flux_survey found = {0};
    double conserved[PARTS + 1], fluxes[2][PARTS + 1], blur = 0;
    for (int n = 0; n <= PARTS; n++) {
        double u[MAX_VARIABLES] = {0}, f[MAX_VARIABLES];
        gather_cell(point, 1, p->law.shape.columns, u);
        u[sole_variable(p)] = range[0] + (range[1] - range[0]) * n / PARTS;
        if (p->variables > 1)
            equilibrate_cell(p, u);
        const bool is_physical = !cell_defect(p, u).quantity;
        conserved[n] = is_physical ? conserved_part(p, u) : NAN;
        found.rate = fmax(found.rate, is_physical ? rate_of_cell(p, u) : 0);
        for (int axis = 0; axis < 2; axis++) {
            evaluate_part(&p->law, (law_part)axis, u, f);
            fluxes[axis][n] = conserved_part(p, f);
            if (p->variables > 1 && is_physical && axis < p->grid.dimensions)
                blur = fmax(blur,
                            equilibrium_error * fabs(conserved[n]) * wave_speed(&p->law, axis, u));
        }
    }
    found.bends_both_ways =
        bends_both_ways(conserved, fluxes[0], blur) || bends_both_ways(conserved, fluxes[1], blur);
    return found;
}
