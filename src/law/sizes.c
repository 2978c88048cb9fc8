/* A variable that is 0 at first, or only the rounding error of a 0, has no size of its own. It gets
 * the size that the others can give it, through its flux and through the sources. */
#include "law/sizes.h"

#include <string.h>

/* Amounts from 1e-100 to 1e100 are tried. */
enum { LARGEST_EXPONENT = 332 };

void widen_sizes(const balance_law *law, const double *u, double *sizes)
{
    for (int axis = 0; axis < law->shape.dimensions; axis++) {
        double f[MAX_VARIABLES];
        const double speed = wave_speed(law, axis, u);
        evaluate_part(law, (law_part)axis, u, f);
        for (int k = 0; k < law->shape.variables; k++)
            sizes[k] = fmax(sizes[k], fmax(fabs(u[k]), speed > 0 ? fabs(f[k]) / speed : 0));
    }
}

/* Returns whether `amount` of term k is large enough: whether, with either sign, it changes the
 * residual from r by `change`. The inertia, amount tau/span, counts towards that. A NaN counts as
 * yes. */
static bool reaches(const balance_law *law, const law_constants *terms, int k, const double *u,
                    double r, double change, double span, double amount)
{
    double after[MAX_VARIABLES], moved[MAX_VARIABLES], reached = NAN;
    memcpy(moved, u, sizeof moved);
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int j = 0; j < law->shape.variables; j++)
            moved[j] =
                u[j] + (j == law->shape.coupled ? 0 : sign * amount * terms->directions[k][j]);
        evaluate_part(law, RESIDUALS, moved, after);
        reached = fmax(reached, fabs(after[k] - r));
    }
    return !(reached + amount * terms->times[k] / span < change);
}

/* The least amount of term k that changes one of its variables by that variable's size. A variable
 * with no size yet makes the result 0, or is passed over with `skips_gaps`. */
static double amount_of_sizes(const balance_law *law, const law_constants *terms, int k,
                              const double *sizes, bool skips_gaps)
{
    double least = INFINITY;
    for (int j = 0; j < law->shape.variables; j++)
        if (j != law->shape.coupled && terms->directions[k][j] != 0 &&
            (sizes[j] > 0 || !skips_gaps))
            least = fmin(least, sizes[j] / fabs(terms->directions[k][j]));
    return isfinite(least) ? least : 0;
}

/* Raises the sizes of the variables that term k moves, until a change of that size alters the
 * residual by a quarter of its terms. This bisects, since a slope misleads where it is near 0. */
static void widen_by_term(const balance_law *law, const law_constants *terms, int k,
                          const double *u, double r, double size, double span, double *sizes)
{
    double low = -LARGEST_EXPONENT, high = LARGEST_EXPONENT;
    if (size == 0 ||
        reaches(law, terms, k, u, r, size / 4, span, amount_of_sizes(law, terms, k, sizes, false)))
        return;
    while (high - low > 1e-3) {
        const double middle = (low + high) / 2;
        *(reaches(law, terms, k, u, r, size / 4, span, exp2(middle)) ? &high : &low) = middle;
    }
    for (int j = 0; j < law->shape.variables && high < LARGEST_EXPONENT && low > -LARGEST_EXPONENT;
         j++)
        sizes[j] = fmax(sizes[j],
                        j == law->shape.coupled ? 0 : exp2(high) * fabs(terms->directions[k][j]));
}

/* Raises the sizes to cover the point u. `speeds` has the case's largest along each axis. */
static void measure_point(const balance_law *law, const law_constants *terms, const double *u,
                          const double *speeds, double span, law_sizes *sizes)
{
    law_constants aimed = *terms;
    aim_terms(law, u, &aimed);
    double values[MAX_VARIABLES], parts[MAX_VARIABLES];
    for (int axis = 0; axis < law->shape.dimensions; axis++) {
        /* A variable soon grows to its flux's variation over the speed. The flux's own value is
         * left out, as it may be large where the speeds vanish. */
        evaluate_part(law, (law_part)axis, u, values);
        size_of_terms(law, (law_part)axis, u, parts);
        for (int j = 0; j < law->shape.variables; j++)
            sizes->variables[j] = fmax(fmax(sizes->variables[j], fabs(u[j])),
                                       speeds[axis] > 0 && law->shape.variables > 1
                                           ? (parts[j] - fabs(values[j])) / speeds[axis]
                                           : 0);
    }
    evaluate_part(law, RESIDUALS, u, values);
    size_of_terms(law, RESIDUALS, u, parts);
    for (int k = 0; k < law->shape.unknowns; k++) {
        sizes->residuals[k] = fmax(sizes->residuals[k], parts[k]);
        widen_by_term(law, &aimed, k, u, values[k], parts[k], span, sizes->variables);
    }
}

/* Gives a size to what has none yet. It measures again with each variable that is 0 set to its
 * size, and counts what Q adds within the span. */
static void fill_gaps(const balance_law *law, const law_constants *terms, const double *point,
                      const double *speeds, double span, law_sizes *sizes)
{
    law_sizes found = {0};
    double u[MAX_VARIABLES], q[MAX_VARIABLES];
    for (int j = 0; j < MAX_VARIABLES; j++)
        u[j] = j < law->shape.variables && point[j] == 0 ? sizes->variables[j] : point[j];
    measure_point(law, terms, u, speeds, span, &found);
    evaluate_part(law, EXPLICIT_SOURCE, u, q);
    for (int j = 0; j < MAX_VARIABLES; j++) {
        if (sizes->variables[j] == 0)
            sizes->variables[j] = fmax(found.variables[j], isfinite(span) ? fabs(q[j]) * span : 0);
        if (sizes->residuals[j] == 0)
            sizes->residuals[j] = found.residuals[j];
    }
}

static double usable(double size)
{
    return isnormal(size) ? size : 0;
}

/* The amount_of_sizes of a term; if its direction varies, the least at any of the points. */
static double least_amount(const balance_law *law, const law_constants *terms, int k,
                           const double *sizes, double (*points)[MAX_VARIABLES], int count)
{
    double least = law->shape.varying[k] ? 0 : amount_of_sizes(law, terms, k, sizes, true);
    for (int n = 0; n < count && law->shape.varying[k]; n++) {
        law_constants aimed = *terms;
        aim_terms(law, points[n], &aimed);
        const double amount = amount_of_sizes(law, &aimed, k, sizes, true);
        least = amount > 0 && (least == 0 || amount < least) ? amount : least;
    }
    return least;
}

law_sizes measure_sizes(const balance_law *law, const law_constants *terms,
                        double (*points)[MAX_VARIABLES], int count, double span)
{
    law_sizes sizes = {0};
    double speeds[2] = {0, 0};
    for (int axis = 0; axis < 2; axis++)
        for (int n = 0; n < count && axis < law->shape.dimensions; n++)
            speeds[axis] = fmax(speeds[axis], wave_speed(law, axis, points[n]));
    for (int n = 0; n < count; n++)
        measure_point(law, terms, points[n], speeds, span, &sizes);
    /* One new size may give rise to another, so there is a round for each that is missing. */
    for (int j = 0; j < law->shape.variables; j++)
        for (int n = 0; n < count && (sizes.variables[j] == 0 ||
                                      (j < law->shape.unknowns && sizes.residuals[j] == 0));
             n++)
            fill_gaps(law, terms, points[n], speeds, span, &sizes);
    for (int j = 0; j < law->shape.variables; j++) {
        sizes.variables[j] = usable(sizes.variables[j]);
        sizes.inverses[j] = usable(1 / sizes.variables[j]);
    }
    for (int k = 0; k < law->shape.unknowns; k++) {
        sizes.amounts[k] = least_amount(law, terms, k, sizes.variables, points, count);
        sizes.residuals[k] = usable(sizes.residuals[k]);
        sizes.amount_units[k] = size_or_one(sizes.amounts[k]);
        sizes.residual_units[k] =
            sizes.residuals[k] > 0 ? sizes.residuals[k] : sizes.amount_units[k];
    }
    return sizes;
}
