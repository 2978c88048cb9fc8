#include "base/memory.h"

#include "base/path.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

double *allocate_doubles(size_t count)
{
    const size_t bytes = count * sizeof(double);
    const size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
    const size_t rounded = (bytes / alignment + 1) * alignment;
    double *array = aligned_alloc(alignment, rounded);
#ifdef MADV_HUGEPAGE
    if (array && alignment == HUGE_PAGE)
        madvise(array, rounded, MADV_HUGEPAGE); /* only a hint */
#endif
    return array;
}

/* The least limit of a group and its ancestors. Inside a container only the root may be visible. */
static double limit_above(const char *mount, char *group, const char *name)
{
    double least = INFINITY;
    for (char *end = strchr(group, '\0'); end; end = strrchr(group, '/')) {
        *end = '\0';
        char digits[32] = "";
        FILE *file = fopen(format_path("%s%s/%s", mount, group, name).chars, "re");
        const double limit = file && fgets(digits, sizeof digits, file) ? strtod(digits, NULL) : 0;
        least = limit > 0 ? fmin(least, limit) : least;
        if (file)
            fclose(file);
    }
    return least;
}

double control_group_limit(const char *groups_path, const char *mount)
{
    FILE *groups = fopen(groups_path, "re");
    double least = INFINITY;
    char line[PATH_MAX];
    /* Each line is number:controllers:group. Version 2 names no controllers. */
    while (groups && fgets(line, sizeof line, groups)) {
        char *group = line;
        strsep(&group, ":");
        const char *controllers = strsep(&group, ":");
        if (group && !*controllers)
            least = fmin(least, limit_above(mount, trim(group), "memory.max"));
        else if (group && strstr(controllers, "memory"))
            least = fmin(least, limit_above(format_path("%s/%s", mount, controllers).chars,
                                            trim(group), "memory.limit_in_bytes"));
    }
    if (groups)
        fclose(groups);
    return least;
}

rfv_status check_memory(double bytes, rfv_error *error)
{
    const double gigabyte = 1e9, always_fits = 1e7;
    if (bytes < always_fits)
        return RFV_OK;
    double room = fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                       control_group_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur != RLIM_INFINITY)
        room = fmin(room, (double)address_space.rlim_cur);
    if (bytes <= room)
        return RFV_OK;
    return REFUSE(error, "this grid needs about %.3g GB of memory, and only %.3g GB is available",
                  bytes / gigabyte, room / gigabyte);
}
