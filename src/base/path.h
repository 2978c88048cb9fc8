#ifndef BASE_PATH_H
#define BASE_PATH_H

#include "base/error.h"

#include <limits.h>

typedef struct {
    char chars[PATH_MAX];
} path_text;

/* An empty path if the result would be too long. */
PRINTF_LIKE(1) path_text format_path(const char *format, ...);
/* All before the last slash, or "." if there is none. */
path_text folder_of(const char *path);
/* Where the gauges of a result go: out.nc has out.gauges.nc. */
path_text path_of_gauges(const char *result);

#endif
