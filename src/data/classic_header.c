/* The layout is that of Unidata's "NetCDF File Format Specifications", for CDF-1, 2 and 5. */
#include "data/classic_header.h"

#include <endian.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RECORD_COUNT_OFFSET = 4 };
enum { DIMENSION_LIST = 10, VARIABLE_LIST = 11, ATTRIBUTE_LIST = 12 };
enum { MAX_DIMENSIONS = 1024, MAX_RANK = 32, MAX_NAME = 256, MAX_LIST = 1 << 16 };

typedef struct {
    int descriptor;
    uint64_t at, size;
    size_t count_bytes, offset_bytes;
    uint64_t last_type;
    bool damaged;
    uint64_t dimension_count, lengths[MAX_DIMENSIONS];
} header_walk;

static uint64_t read_integer(header_walk *w, size_t bytes)
{
    unsigned char digits[8] = {0};
    w->damaged = w->damaged || pread(w->descriptor, digits, bytes, (off_t)w->at) != (ssize_t)bytes;
    w->at += bytes;
    uint64_t value = 0;
    for (size_t n = 0; n < bytes && !w->damaged; n++)
        value = value << 8 | digits[n];
    return value;
}

static uint64_t read_bounded(header_walk *w, size_t bytes, uint64_t limit)
{
    const uint64_t value = read_integer(w, bytes);
    w->damaged = w->damaged || value > limit;
    return w->damaged ? 0 : value;
}

static uint64_t padded(uint64_t bytes)
{
    return (bytes + 3) / 4 * 4;
}

static void skip_name(header_walk *w)
{
    const uint64_t length = read_bounded(w, w->count_bytes, MAX_NAME);
    w->damaged = w->damaged || length == 0;
    w->at += padded(length);
}

static uint64_t read_list_length(header_walk *w, uint64_t tag, uint64_t limit)
{
    const uint64_t found = read_integer(w, 4), length = read_bounded(w, w->count_bytes, limit);
    w->damaged = w->damaged || (found != tag && (found != 0 || length != 0));
    return length;
}

static uint64_t read_type_size(header_walk *w)
{
    static const unsigned char sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const uint64_t size = sizes[read_bounded(w, 4, w->last_type)];
    w->damaged = w->damaged || size == 0;
    return size;
}

static void skip_attributes(header_walk *w)
{
    for (uint64_t left = read_list_length(w, ATTRIBUTE_LIST, MAX_LIST); left > 0 && !w->damaged;
         left--) {
        skip_name(w);
        const uint64_t type_size = read_type_size(w);
        w->at += padded(type_size * read_bounded(w, w->count_bytes, w->size));
    }
}

typedef struct {
    uint64_t start, bytes; /* of one record, if it has records */
    bool has_records;
} variable_extent;

static variable_extent read_variable(header_walk *w)
{
    const uint64_t largest = (uint64_t)1 << 44;
    variable_extent v = {.bytes = 1};
    skip_name(w);
    const uint64_t rank = read_bounded(w, w->count_bytes, w->dimension_count ? MAX_RANK : 0);
    for (uint64_t n = 0; n < rank && !w->damaged; n++) {
        const uint64_t length = w->lengths[read_bounded(w, w->count_bytes, w->dimension_count - 1)];
        v.has_records |= length == 0;
        w->damaged = w->damaged || (length == 0 && n > 0) || length > largest / v.bytes;
        v.bytes *= length ? length : 1;
    }
    skip_attributes(w);
    v.bytes *= read_type_size(w);
    read_integer(w, w->count_bytes);
    v.start = read_bounded(w, w->offset_bytes, largest);
    return v;
}

/* Returns where the variables without records end. */
static uint64_t read_variables(header_walk *w, classic_extent *extent)
{
    uint64_t fixed_end = 0, first_record_end = 0, record_variables = 0, last_bytes = 0;
    extent->records_start = UINT64_MAX;
    for (uint64_t left = read_list_length(w, VARIABLE_LIST, MAX_LIST); left > 0 && !w->damaged;
         left--) {
        const variable_extent v = read_variable(w);
        uint64_t *end = v.has_records ? &first_record_end : &fixed_end;
        *end = v.start + v.bytes > *end ? v.start + v.bytes : *end;
        if (v.has_records) {
            extent->records_start =
                v.start < extent->records_start ? v.start : extent->records_start;
            extent->record_size += padded(v.bytes);
            last_bytes = v.bytes;
            record_variables++;
        }
    }
    if (record_variables == 1) /* the format's one exception to padding */
        extent->record_size = last_bytes;
    uint64_t held = extent->records;
    if (extent->record_size > 0)
        held =
            w->size < first_record_end ? 0 : (w->size - first_record_end) / extent->record_size + 1;
    extent->whole_records = held < extent->records ? held : extent->records;
    return fixed_end;
}

rfv_status measure_classic_file(int descriptor, classic_extent *extent, rfv_error *error)
{
    struct stat status;
    char magic[4] = "";
    *extent = (classic_extent){0};
    if (fstat(descriptor, &status) != 0 || pread(descriptor, magic, 4, 0) != 4 ||
        (memcmp(magic, "CDF", 3) != 0 && memcmp(magic, "\211HDF", 4) != 0))
        return REFUSE(error, "this is not a NetCDF file");
    if (magic[0] != 'C')
        return RFV_OK;
    const int version = (unsigned char)magic[3];
    header_walk w = {.descriptor = descriptor,
                     .at = RECORD_COUNT_OFFSET,
                     .size = (uint64_t)status.st_size,
                     .count_bytes = version == 5 ? 8 : 4,
                     .offset_bytes = version == 1 ? 4 : 8,
                     .last_type = version == 5 ? 11 : 6,
                     .damaged = version != 1 && version != 2 && version != 5};
    extent->is_classic = true;
    extent->count_bytes = w.count_bytes;
    extent->records = read_bounded(&w, w.count_bytes, INT32_MAX);
    w.dimension_count = read_list_length(&w, DIMENSION_LIST, MAX_DIMENSIONS);
    for (uint64_t n = 0; n < w.dimension_count && !w.damaged; n++) {
        skip_name(&w);
        w.lengths[n] = read_bounded(&w, w.count_bytes, INT32_MAX);
    }
    skip_attributes(&w);
    const uint64_t fixed_end = read_variables(&w, extent);
    if (w.damaged)
        return REFUSE(error, "the file is truncated or damaged: its header does not hold together");
    if (fixed_end > w.size)
        return REFUSE(error, "the file is truncated: it has %llu of at least %llu bytes",
                      (unsigned long long)w.size, (unsigned long long)fixed_end);
    return RFV_OK;
}

int keep_first_records(int descriptor, uint64_t count)
{
    classic_extent extent;
    if (measure_classic_file(descriptor, &extent, NULL) != RFV_OK || !extent.is_classic)
        return EIO;
    const uint64_t digits = htobe64(count);
    const char *last_digits = (const char *)&digits + sizeof digits - extent.count_bytes;
    if (pwrite(descriptor, last_digits, extent.count_bytes, RECORD_COUNT_OFFSET) < 0 ||
        ftruncate(descriptor, (off_t)(extent.records_start + count * extent.record_size)) != 0)
        return errno;
    return 0;
}
