#include "base/path.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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

path_text folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? format_path("%.*s", (int)(slash - path) + (slash == path), path)
                 : format_path(".");
}

path_text path_of_gauges(const char *result)
{
    const char *dot = strrchr(result, '.');
    const size_t stem = dot && strcmp(dot, ".nc") == 0 ? (size_t)(dot - result) : strlen(result);
    return format_path("%.*s.gauges.nc", (int)stem, result);
}
