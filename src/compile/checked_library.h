/* Compiled models on disk. Loading a truncated library kills the process, so each ends with a
 * checksum of the rest, which the loader ignores. */
#ifndef COMPILE_CHECKED_LIBRARY_H
#define COMPILE_CHECKED_LIBRARY_H

#include "base/error.h"

/* Adds the checksum to `built`, and moves it to `library`. */
rfv_status append_checksum(const char *built, const char *library, rfv_error *error);

/* Refuses a library that is missing or damaged. It stays loaded for good, so that no solver can
 * outlive its code. */
rfv_status load_checked_symbol(const char *library, const char *name, const void **symbol,
                               rfv_error *error);

#endif
