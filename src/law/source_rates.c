#include "law/source_rates.h"

#include <string.h>

double own_relative_times(const balance_law *law, double least, double *times)
{
    int order[MAX_VARIABLES];
    const int count = order_terms(law, order);
    double shortest = 1;
    for (int n = count - 1; n >= 0; n--) {
        const double ratio = time_ratio(&law->terms[order[n]], &law->terms[order[count - 1]]);
        shortest = ratio > 0 ? ratio : shortest;
        times[order[n]] = ratio > 0 ? ratio : least * shortest;
    }
    return count ? law->terms[order[count - 1]].time : 0;
}

double relative_times(const balance_law *law, double least, double *times)
{
    double own[MAX_VARIABLES] = {0};
    const double longest = own_relative_times(law, least, own);
    for (int k = 0; k < law->shape.unknowns; k++)
        times[k] = law->term_scales[k] * own[law->shape.residuals[k]];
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

double source_growth(const balance_law *law, const law_constants *given, const double *u)
{
    law_constants aimed = *given;
    const law_constants *terms = &aimed;
    aim_terms(law, u, &aimed);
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
    /* Growth below the error of dr does not count. */
    const double noise = (law->is_typed ? 1e-13 : 1e-9) * fmax(size, rates.radius);
    return rates.rightmost > noise ? rates.rightmost / unit : 0;
}
