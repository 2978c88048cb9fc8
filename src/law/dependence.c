#include "law/dependence.h"

#include <float.h>

enum { MAX_DENOMINATOR = 720 };

double nearby_fraction(double factor)
{
    for (int denominator = 1; denominator <= MAX_DENOMINATOR; denominator++) {
        const double fraction = round(factor * denominator) / denominator;
        if (fabs(fraction - factor) <= 32 * DBL_EPSILON * fabs(factor))
            return fraction;
    }
    return factor;
}

/* Picks the entry of `row` that is largest for its column and has lost the fewest digits. Returns
 * -1 if all are 0. */
static int choose_pivot(const vector_list *vectors, const tracked *entries, const tracked *row)
{
    int pivot = -1;
    double best = 0;
    for (int j = 0; j < vectors->length; j++) {
        double largest = 0;
        for (int n = 0; n < vectors->count && row[j].value != 0; n++)
            largest = fmax(largest, magnitude_of(entries[vectors->order[n] * vectors->stride + j]));
        const double score = magnitude_of(row[j]) / largest * (magnitude_of(row[j]) / row[j].size);
        if (row[j].value != 0 && (pivot < 0 || score > best)) {
            pivot = j;
            best = score;
        }
    }
    return pivot;
}

/* After its `length` entries, each row records which multiples of the original vectors it sums. */
dependence eliminate(const vector_list *vectors, tracked *entries)
{
    dependence found = {0};
    for (int n = 0; n < vectors->count; n++) {
        const int l = vectors->order[n];
        tracked *row = entries + l * vectors->stride;
        const int pivot = choose_pivot(vectors, entries, row);
        found.dependent |= (index_set)(pivot < 0) << l;
        for (int k = 0; k < MAX_VARIABLES && pivot < 0; k++)
            found.factors[l][k] = nearby_fraction(0 - (double)row[vectors->length + k].value);
        row[vectors->length + l] = track(1);
        for (int m = n + 1; m < vectors->count && pivot >= 0; m++) {
            tracked *later = entries + vectors->order[m] * vectors->stride;
            tracked factor = tracked_quotient(later[pivot], row[pivot]);
            factor.value = -factor.value;
            for (int j = 0; j < vectors->length + MAX_VARIABLES && factor.value != 0; j++)
                later[j] = tracked_sum(later[j], tracked_product(factor, row[j]));
            later[pivot] = track(0);
        }
    }
    return found;
}

dependence find_dependence(const vector_list *vectors)
{
    tracked entries[MAX_VARIABLES][2 * MAX_VARIABLES] = {{{0}}};
    vector_list list = *vectors;
    list.stride = 2 * MAX_VARIABLES;
    for (const int *k = list.order; k < list.order + list.count; k++)
        for (int j = 0; j < list.length; j++)
            entries[*k][j] = track(vectors->data[*k * vectors->stride + j]);
    return eliminate(&list, entries[0]);
}
