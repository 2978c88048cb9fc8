#include "base/path.h"

#include <stdarg.h>
#include <stdio.h>

path_text format_path(const char *format, ...)
{
    path_text path;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(path.chars, sizeof path.chars, format, arguments) >= (int)sizeof path.chars)
        path.chars[0] = '\0';
    va_end(arguments);
    return path;
}
