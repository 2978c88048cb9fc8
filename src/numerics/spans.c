#include "numerics/spans.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* A sum of a thousand terms can lose the first share. A part of the target below the second is an
 * artefact of the fit. */
static const double rounding = 1e-12, noise = 1e-10;

static double size_at(sized_vector v, int entry)
{
    return fabs((v.sizes ? v.sizes : v.values)[entry]);
}

static double largest_size(sized_vector v, int count)
{
    double largest = 0;
    for (int entry = 0; entry < count; entry++)
        largest = fmax(largest, size_at(v, entry));
    return largest;
}

static bool fit_factors(const sized_vector *basis, int count, sized_vector target, int fitted,
                        double *factors, bool *lacks_memory)
{
    double *columns = calloc((size_t)(count + 1) * (size_t)fitted, sizeof *columns);
    *lacks_memory |= !columns;
    if (!columns)
        return false;
    double *right = columns + (size_t)count * (size_t)fitted;
    for (int n = 0; n <= count; n++)
        for (int entry = 0; entry < fitted; entry++)
            columns[n * fitted + entry] = (n < count ? basis[n] : target).values[entry];
    const bool is_solved = count <= fitted && LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', fitted, count, 1,
                                                            columns, fitted, right, fitted) == 0;
    for (int n = 0; n < count && is_solved; n++)
        factors[n] =
            fabs(right[n]) * largest_size(basis[n], fitted) > noise * largest_size(target, fitted)
                ? right[n]
                : 0;
    free(columns);
    return is_solved;
}

bool lies_in_span(const sized_vector *basis, int count, sized_vector target, int fitted, int length,
                  double *factors, bool *lacks_memory)
{
    if (count > 0 && !fit_factors(basis, count, target, fitted, factors, lacks_memory))
        return false;
    for (int entry = 0; entry < length; entry++) {
        double rest = target.values[entry], size = size_at(target, entry);
        for (int n = 0; n < count; n++) {
            rest -= factors[n] == 0 ? 0 : factors[n] * basis[n].values[entry];
            size += factors[n] == 0 ? 0 : fabs(factors[n]) * size_at(basis[n], entry);
        }
        if (!(fabs(rest) <= rounding * size))
            return false;
    }
    return true;
}
