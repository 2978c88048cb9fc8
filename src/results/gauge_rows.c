#include "results/gauge_rows.h"

#include <stdlib.h>

void release_cursor(gauge_cursor *cursor)
{
    if (cursor && --cursor->owners == 0)
        free(cursor);
}
