#include "base/control_group.h"

#include "base/path.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const control_groups own_control_groups = {"/proc/self/cgroup", "/sys/fs/cgroup"};

/* The first or second number in a file; 0 if there is none. */
static double read_setting(const char *folder, const char *name, bool is_second)
{
    char line[64] = "", *rest = line;
    FILE *file = fopen(format_path("%s/%s", folder, name).chars, "re");
    if (!file)
        return 0;
    const double first = fgets(line, sizeof line, file) ? strtod(line, &rest) : 0;
    fclose(file);
    return is_second ? strtod(rest, NULL) : first;
}

/* A CPU quota is the time that the group may use in each period. */
static double limit_of_group(const char *folder, bool is_version_2, group_limit which)
{
    if (which == LIMIT_OF_BYTES)
        return read_setting(folder, is_version_2 ? "memory.max" : "memory.limit_in_bytes", false);
    const double quota = read_setting(folder, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us", false);
    const double period =
        read_setting(folder, is_version_2 ? "cpu.max" : "cpu.cfs_period_us", is_version_2);
    return period > 0 ? quota / period : 0;
}

/* The least limit of a group and those above it; in a container only the root may be visible. In
 * version 2, `controllers` is empty. */
static double limit_above(const char *mount, const char *controllers, char *group,
                          group_limit which)
{
    double least = INFINITY;
    for (char *end = strchr(group, '\0'); end; end = strrchr(group, '/')) {
        *end = '\0';
        const double limit = limit_of_group(format_path("%s/%s%s", mount, controllers, group).chars,
                                            !*controllers, which);
        least = limit > 0 ? fmin(least, limit) : least;
    }
    return least;
}

double control_group_limit(const control_groups *groups, group_limit which)
{
    FILE *list = fopen(groups->list, "re");
    double least = INFINITY;
    char line[PATH_MAX];
    /* Each line is number:controllers:group. */
    while (list && fgets(line, sizeof line, list)) {
        char *group = line;
        strsep(&group, ":");
        const char *controllers = strsep(&group, ":");
        if (group &&
            (!*controllers || strstr(controllers, which == LIMIT_OF_BYTES ? "memory" : "cpu")))
            least = fmin(least, limit_above(groups->mount, controllers, trim(group), which));
    }
    if (list)
        fclose(list);
    return least;
}
