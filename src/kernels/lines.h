/* Two loops of solver/uniform_cells.c, which are here to get the widest vectors. */
#ifndef KERNELS_LINES_H
#define KERNELS_LINES_H

#include "kernels/cell.h"

#include <string.h>

typedef unsigned long long bit_pattern;

INLINE bit_pattern bits_of(const double *value)
{
    bit_pattern bits = 0;
    memcpy(&bits, value, sizeof bits);
    return bits;
}

INLINE bool are_all(const double *line, int count, bit_pattern bits)
{
    bit_pattern differences = 0;
    for (int i = 0; i < count; i++)
        differences |= bits_of(line + i) ^ bits;
    return differences == 0;
}

static int count_equal(const double *first, int way, int count, double value)
{
    const bit_pattern bits = bits_of(&value);
    if (bits_of(first) != bits)
        return 0;
    if (are_all(way > 0 ? first : first + 1 - count, count, bits))
        return count;
    ptrdiff_t equal = 0;
    while (equal + LANES <= count &&
           are_all(way > 0 ? first + equal : first + 1 - LANES - equal, LANES, bits))
        equal += LANES;
    while (bits_of(first + way * equal) == bits)
        equal++;
    return (int)equal;
}

static void fill_line(double *line, int count, double value)
{
    for (int i = 0; i < count; i++)
        line[i] = value;
}

#endif
