#include "law/source_rates.h"

#include <string.h>

double relative_times(const balance_law *law, double least, double *times)
{
    double longest = 0;
    for (int k = 0; k < MAX_VARIABLES; k++)
        longest = fmax(longest, law->terms[k].name ? law->terms[k].time : 0);
    for (int k = 0; k < law->shape.unknowns; k++)
        times[k] = longest > 0 ? fmax(law->constants.times[k] / longest, least) : 1;
    return longest;
}

void slopes_by_amounts(const balance_law *law, const law_constants *terms, const real_matrix dr,
                       real_matrix slopes)
{
    memset(slopes, 0, sizeof(real_matrix));
    for (int k = 0; k < law->shape.unknowns; k++)
        for (int l = 0; l < law->shape.unknowns; l++)
            for (int j = 0; j < law->shape.variables; j++)
                slopes[k][l] +=
                    terms->directions[l][j] == 0 ? 0 : dr[k][j] * terms->directions[l][j];
}

spectrum_bounds source_rates(const balance_law *law, const law_constants *terms,
                             const real_matrix dr)
{
    real_matrix rates;
    double times[MAX_VARIABLES];
    relative_times(law, LEAST_TIME, times);
    slopes_by_amounts(law, terms, dr, rates);
    for (int k = 0; k < law->shape.unknowns; k++)
        for (int l = 0; l < law->shape.unknowns; l++)
            rates[k][l] /= times[k];
    return bound_spectrum(law->shape.unknowns, rates);
}

double source_growth(const balance_law *law, const law_constants *terms, const double *u)
{
    real_matrix dr;
    double times[MAX_VARIABLES], size = 0;
    const double unit = relative_times(law, LEAST_TIME, times);
    differentiate(law, RESIDUALS, u, dr);
    for (int k = 0; k < law->shape.unknowns; k++)
        for (int j = 0; j < law->shape.variables; j++)
            size += terms->directions[k][j] == 0
                        ? 0
                        : fabs(dr[k][j] * terms->directions[k][j]) / times[k];
    const spectrum_bounds rates = source_rates(law, terms, dr);
    const double noise = (law->is_typed ? 1e-13 : 1e-9) * fmax(size, rates.radius); /* of dr */
    return rates.rightmost > noise ? rates.rightmost / unit : 0;
}
