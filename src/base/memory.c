#include "base/memory.h"

#include "base/control_group.h"

#include <stdlib.h>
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

rfv_status check_memory(double bytes, rfv_error *error)
{
    const double gigabyte = 1e9, always_fits = 1e7;
    if (bytes < always_fits)
        return RFV_OK;
    double room = fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                       control_group_limit(&own_control_groups, LIMIT_OF_BYTES));
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur != RLIM_INFINITY)
        room = fmin(room, (double)address_space.rlim_cur);
    if (bytes <= room)
        return RFV_OK;
    return REFUSE(error, "this grid needs about %.3g GB of memory, and only %.3g GB is available",
                  bytes / gigabyte, room / gigabyte);
}
