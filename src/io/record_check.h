/* The checksum of a result file's record: the CRC-32 of the little-endian bytes of all its other
 * variables, in the order in which the file defines them. */
#ifndef IO_RECORD_CHECK_H
#define IO_RECORD_CHECK_H

#include "io/netcdf_input.h"

uint32_t add_to_checksum(uint32_t checksum, const double *values, size_t count);

/* Refuses a record whose checksum is wrong. A file that is not as relaxfv wrote it, with no
 * checksums or rewritten by another tool, passes. */
rfv_status check_record(const netcdf_input *in, size_t index, rfv_error *error);

#endif
