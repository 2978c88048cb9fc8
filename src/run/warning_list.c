#include "run/warning_list.h"

#include <stdarg.h>
#include <stdio.h>

const char *find_warning(const warning_list *list, warning_kind kind)
{
    for (int n = 0; n < list->count; n++)
        if (list->kinds[n] == kind)
            return list->notes[n].message;
    return NULL;
}

void add_warning(warning_list *list, warning_kind kind, const char *format, ...)
{
    if (list->count == MAX_WARNINGS || (kind != PLAIN_WARNING && find_warning(list, kind)))
        return;
    char message[RFV_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    describe_failure(&list->notes[list->count], RFV_OK, "%s", message);
    list->kinds[list->count++] = kind;
}
