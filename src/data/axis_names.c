#include "data/axis_names.h"

#include "base/names.h"
#include "base/text.h"

#include <string.h>

/* Words that may accompany x or y in a coordinate's name. None could mark a component, as in xm or
 * vx. */
static const char *const affixes[] = {
    "",    "cell",     "cells", "centre", "center",     "centres",     "centers", "mid",
    "pos", "position", "coord", "coords", "coordinate", "coordinates", "axis",    "grid"};
static const char *const suffixes[] = {"c", "cc", "t"};
static const char *const geographic[] = {"lon", "lat", "longitude", "latitude"};

int axis_of_name(const char *name)
{
    char letters[16] = "";
    size_t length = 0;
    for (; *name && !strchr("([{", *name) && length + 1 < sizeof letters; name++)
        if (!strchr(" _-.", *name))
            letters[length++] = lower_case(*name);
    const int on_earth = find_name(letters, geographic, COUNT_OF(geographic));
    if (on_earth >= 0 || length == 0)
        return on_earth >= 0 ? on_earth % 2 : -1;
    if (strchr("xy", *letters) && (find_name(letters + 1, affixes, COUNT_OF(affixes)) >= 0 ||
                                   find_name(letters + 1, suffixes, COUNT_OF(suffixes)) >= 0))
        return *letters - 'x';
    const char last = letters[length - 1];
    letters[length - 1] = '\0';
    return strchr("xy", last) && find_name(letters, affixes, COUNT_OF(affixes)) >= 0 ? last - 'x'
                                                                                     : -1;
}
