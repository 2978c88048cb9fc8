#include "base/error.h"

#include "base/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Messages quote users' text, which must not be able to steer a terminal. A quotation that was cut
 * within a character must not leave bytes that are no UTF-8. */
static void mask_unprintable(char *message)
{
    while (*message) {
        const size_t length = printable_length(message);
        if (length == 0 && *message != '\n' && *message != '\t')
            *message = '?';
        message += length > 0 ? length : 1;
    }
}

void describe_failure(rfv_error *error, rfv_status status, const char *format, ...)
{
    if (!error)
        return;
    char message[RFV_MESSAGE_SIZE]; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    mask_unprintable(message);
    error->status = status;
    memcpy(error->message, message, strlen(message) + 1);
}

void locate_failure(rfv_error *error, const char *format, ...)
{
    if (!error)
        return;
    char place[RFV_MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    describe_failure(error, error->status, "%s: %s", place, error->message);
}
