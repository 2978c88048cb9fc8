/* NetCDF reads a truncated classic file as zeros, and trusts the counts in its header. This walks
 * the header first, to see that the file holds all that it claims. */
#ifndef DATA_CLASSIC_HEADER_H
#define DATA_CLASSIC_HEADER_H

#include "base/error.h"

#include <stdint.h>

typedef struct {
    bool is_classic;                     /* if not, the rest is unset: HDF5 checks itself */
    size_t count_bytes;                  /* of each count in the header */
    uint64_t records;                    /* as the header counts them */
    uint64_t whole_records;              /* those of them that the file holds */
    uint64_t records_start, record_size; /* in bytes */
} classic_extent;

/* Refuses a damaged header, or a file that ends before its records start. */
rfv_status measure_classic_file(int descriptor, classic_extent *extent, rfv_error *error);

/* Cuts a file down to its first records, which NetCDF itself cannot. Returns an errno value, or 0.
 */
int keep_first_records(int descriptor, uint64_t count);

#endif
