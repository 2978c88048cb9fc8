/* Reporting failures through an rfv_error, which may be NULL. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <relaxfv/relaxfv.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

PRINTF_LIKE(3) void describe_failure(rfv_error *error, rfv_status status, const char *format, ...);
/* Puts "place: " before the message of a failure. */
PRINTF_LIKE(2) void locate_failure(rfv_error *error, const char *format, ...);

/* Describes a failure and has its status as value. */
#define FAIL(error, status, ...)                                                                   \
    (describe_failure(error, status, __VA_ARGS__), (rfv_status)(status))
#define REFUSE(error, ...) FAIL(error, RFV_BAD_INPUT, __VA_ARGS__)
#define OUT_OF_MEMORY(error) FAIL(error, RFV_NO_MEMORY, "out of memory")

/* Returns a failed call's status from the calling function. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const rfv_status tried = (call);                                                           \
        if (tried != RFV_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

#endif
