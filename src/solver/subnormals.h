/* Arithmetic on subnormal numbers can be a hundred times slower, and the tails of any pulse on a
 * zero background decay through them. While a thread steps, it treats them as zero. */
#ifndef SOLVER_SUBNORMALS_H
#define SOLVER_SUBNORMALS_H

#include <stdint.h>

#if defined(__x86_64__)
#include <xmmintrin.h>

static inline void set_float_mode(uint64_t mode)
{
    _mm_setcsr((unsigned)mode);
}

/* Returns the mode to restore. */
static inline uint64_t flush_subnormals(void)
{
    const uint64_t before = _mm_getcsr(), flush_results = 1U << 15, flush_operands = 1U << 6;
    set_float_mode(before | flush_results | flush_operands);
    return before;
}
#else
static inline void set_float_mode(uint64_t mode)
{
}

static inline uint64_t flush_subnormals(void)
{
    return 0;
}
#endif

#endif
