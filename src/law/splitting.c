#include "law/splitting.h"

#include "law/derivatives.h"

/* An entry below this share of its direction's largest makes a poor pivot. */
static const double least_pivot = 1e-3;

/* The variables that have no flux, such as the energy of matter at rest. With those as pivots, an
 * implicit stage starts from the state that transport alone gives. */
static index_set find_unmoving(const balance_law *law, const double *u)
{
    index_set unmoving = (1U << law->shape.variables) - 1;
    for (int axis = 0; axis < law->shape.dimensions; axis++) {
        real_matrix jacobian;
        differentiate(law, (law_part)axis, u, jacobian);
        for (int k = 0; k < law->shape.variables; k++)
            if (largest_entry(jacobian[k], law->shape.variables) != 0)
                unmoving &= ~(1U << k);
    }
    return unmoving;
}

static int choose_pivot(const balance_law *law, const double *direction, index_set unmoving)
{
    int pivot = 0;
    double best = 0;
    for (int j = 0; j < law->shape.variables; j++) {
        const double merit = fabs(direction[j]) * (j == law->shape.coupled ? 0
                                                   : is_among(unmoving, j) ? 1 / least_pivot
                                                                           : 1);
        pivot = merit > best ? j : pivot;
        best = fmax(best, merit);
    }
    return pivot;
}

/* Gauss-Jordan elimination turns the directions into sums of them, each of which is 1 in its own
 * pivot and 0 in the others. */
void split_law(balance_law *law, const double *u)
{
    const int variables = law->shape.variables, terms = law->shape.unknowns;
    const index_set unmoving = u ? find_unmoving(law, u) : 0;
    double rows[MAX_VARIABLES][2 * MAX_VARIABLES] = {{0}}; /* each sum, and then its amounts */
    int pivots[MAX_VARIABLES];
    for (int k = 0; k < terms; k++) {
        for (int j = 0; j < variables; j++)
            rows[k][j] = law->constants.directions[k][j];
        rows[k][MAX_VARIABLES + k] = 1;
    }
    for (int k = 0; k < terms; k++) {
        pivots[k] = choose_pivot(law, rows[k], unmoving);
        const double pivot = rows[k][pivots[k]];
        for (int n = 0; n < 2 * MAX_VARIABLES; n++)
            rows[k][n] /= pivot;
        for (int l = 0; l < terms; l++) {
            const double factor = l == k ? 0 : rows[l][pivots[k]];
            for (int n = 0; n < 2 * MAX_VARIABLES; n++)
                rows[l][n] -= factor * rows[k][n];
        }
    }
    law_splitting *split = &law->constants.splitting;
    *split = (law_splitting){0};
    for (int j = 0; j < variables; j++)
        split->slow[j][j] = 1;
    law->properties.treats_thick_cells = true;
    for (int k = 0; k < terms; k++) {
        law->properties.pivots |= 1U << pivots[k];
        for (int j = 0; j < variables; j++)
            split->slow[j][pivots[k]] -= rows[k][j];
        for (int l = 0; l < terms; l++)
            split->amounts[l][pivots[k]] = rows[k][MAX_VARIABLES + l];
    }
}
