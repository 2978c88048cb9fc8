/* The one place where users' text files are read and decoded. */
#ifndef BASE_TEXT_FILE_H
#define BASE_TEXT_FILE_H

#include "base/error.h"

/* Reads a whole file, refusing one of more than `limit` bytes. The bytes end with an extra NUL. */
rfv_status read_whole_file(const char *path, size_t limit, char **bytes, size_t *size,
                           rfv_error *error);

/* Decodes UTF-8, UTF-16 or UTF-32 to UTF-8 with "\n" line ends, and spells typographic spaces,
 * quotes and minus signs in ASCII. Bytes of a legacy code page pass through. */
rfv_status decode_text(const char *bytes, size_t size, char **decoded, rfv_error *error);

/* Both of the above; failures name the path. */
rfv_status read_text_file(const char *path, size_t limit, char **decoded, rfv_error *error);

#endif
