#include "analysis/norms.h"

#include <relaxfv/relaxfv.h>

void difference_norms(const double *a, const double *b, size_t count, double norms[3])
{
    double largest = 0, sum = 0, squares = 0;
    for (size_t at = 0; at < count; at++)
        largest = fmax(largest, fabs(a[at] - b[at]));
    for (size_t at = 0; at < count && largest > 0; at++) {
        const double part = fabs(a[at] - b[at]) / largest; /* so that squares cannot overflow */
        sum += part;
        squares += part * part;
    }
    norms[RFV_L1] = largest * (sum / (double)count);
    norms[RFV_L2] = largest * sqrt(squares / (double)count);
    norms[RFV_MAX_NORM] = largest;
}

double observed_order(double coarse_error, double fine_error, double refinement)
{
    return coarse_error > 0 && fine_error > 0 ? log(coarse_error / fine_error) / log(refinement)
                                              : NAN;
}
