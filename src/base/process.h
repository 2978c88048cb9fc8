/* Running another program. Its arguments are never taken for shell commands. */
#ifndef BASE_PROCESS_H
#define BASE_PROCESS_H

#include "base/text.h"

enum { MAX_WORDS = 64 };

/* Calls `notify` once, when the processes that it watches have run for `seconds` in all. */
typedef struct {
    void (*notify)(void);
    double seconds;
} process_alarm;

/* The C compiler's. Only the program sets it, which sets up one solver at a time. */
extern process_alarm compiler_alarm;

/* Runs words[0], found on PATH, on `input`, and appends what it writes to `output` and `messages`.
 * Returns RFV_UNAVAILABLE if it cannot be started. `alarm` may be NULL. */
rfv_status run_process(const char *const *words, const text *input, text *output, text *messages,
                       process_alarm *alarm, bool *succeeded, rfv_error *error);

/* Writes all of the bytes, or leaves errno set. */
bool write_all(int descriptor, const void *bytes, size_t size);

#endif
