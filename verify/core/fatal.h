/* Failures of the harness itself, as opposed to failed checks. They end the program. */
#ifndef VERIFY_CORE_FATAL_H
#define VERIFY_CORE_FATAL_H

#include "base/error.h"

#include <stdio.h>

_Noreturn void abandon(const rfv_error *error);

/* Abandons unless the call, which may use `&error`, succeeds. */
#define MUST(call)                                                                                 \
    do {                                                                                           \
        rfv_error error;                                                                           \
        if ((call) != RFV_OK)                                                                      \
            abandon(&error);                                                                       \
    } while (0)

/* Returns an allocation, or abandons if it failed. */
__attribute__((returns_nonnull)) void *present(void *allocated);

/* Writing a file, or abandoning. */
FILE *create_file(const char *path);
void finish_file(FILE *file, const char *path);

#endif
