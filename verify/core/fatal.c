#include "verify/core/fatal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

void abandon(const rfv_error *error)
{
    fprintf(stderr, "relaxfv: error: %s\n", error->message);
    fflush(stdout);
    _Exit(error->status == RFV_BAD_INPUT ? 2 : 3);
}

void *present(void *allocated)
{
    if (!allocated)
        abandon(&(rfv_error){RFV_NO_MEMORY, "out of memory"});
    return allocated;
}

FILE *create_file(const char *path)
{
    FILE *file = fopen(path, "we");
    if (!file)
        MUST(REFUSE(&error, "%s: cannot write: %s", path, strerror(errno)));
    return file;
}

void finish_file(FILE *file, const char *path)
{
    const bool failed = ferror(file);
    if (fclose(file) != 0 || failed)
        MUST(FAIL(&error, RFV_IO_FAILED, "%s: cannot write: %s", path, strerror(errno)));
}
