/* Large arrays, and how much room the machine has for them. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

/* Aligned for vectors and left untouched, so that each page lands near the thread that first
 * writes it. Release with free(). */
double *allocate_doubles(size_t count);

/* Refuses, with the estimate, a job that cannot fit in memory. */
rfv_status check_memory(double bytes, rfv_error *error);

#endif
