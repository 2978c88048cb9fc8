/* Sums whose error does not grow with the number of terms (Knuth's two-sum). */
#ifndef BASE_SUM_H
#define BASE_SUM_H

typedef struct {
    double high, low;
} precise_sum;

static inline void sum_add(precise_sum *sum, double term)
{
    const double total = sum->high + term, absorbed = total - sum->high;
    sum->low += (sum->high - (total - absorbed)) + (term - absorbed);
    sum->high = total;
}

static inline double sum_value(precise_sum sum)
{
    return sum.high + sum.low;
}

#endif
