/* The floating-point environment. Results must not depend on the host's rounding, and the schemes
 * compute NaN and infinity on purpose, so the host's traps have to be off. */
#ifndef BASE_FLOAT_MODE_H
#define BASE_FLOAT_MODE_H

#include <fenv.h>
#include <stdbool.h>
#include <stdint.h>

/* Puts this thread in the default mode until the enclosing block ends. Every public function that
 * computes starts with it, and so does every parallel region. */
#define USE_OWN_FLOAT_MODE                                                                         \
    __attribute__((cleanup(leave_own_float_mode), unused)) const bool entered_own_float_mode =     \
        enter_own_float_mode()

/* Gives the host its mode back until the enclosing block ends, to call a function of the host's. */
#define USE_HOST_FLOAT_MODE                                                                        \
    __attribute__((cleanup(leave_host_float_mode), unused)) const bool entered_host_float_mode =   \
        enter_host_float_mode()

/* Each `enter` returns whether it changed the mode. */
bool enter_own_float_mode(void);
void leave_own_float_mode(const bool *entered);
bool enter_host_float_mode(void);
void leave_host_float_mode(const bool *entered);

/* The mode of a thread while it steps: quicker to set, and with subnormal numbers taken as zero.
 * Arithmetic on those can be a hundred times slower, and the tails of any pulse on a zero
 * background decay through them. enter_stepping_mode returns the mode to restore. */
#if defined(__x86_64__)
#include <xmmintrin.h>

static inline uint64_t enter_stepping_mode(void)
{
    const unsigned before = _mm_getcsr(), no_traps = 0x3FU << 7, flush_results = 1U << 15,
                   flush_operands = 1U << 6;
    _mm_setcsr(no_traps | flush_results | flush_operands);
    return before;
}

static inline void leave_stepping_mode(uint64_t before)
{
    _mm_setcsr((unsigned)before);
}
#else
static inline uint64_t enter_stepping_mode(void)
{
    return enter_own_float_mode();
}

static inline void leave_stepping_mode(uint64_t before)
{
    leave_own_float_mode(&(bool){before != 0});
}
#endif

#endif
