#include "compile/checked_library.h"

#include "base/file_descriptors.h"
#include "base/locks.h"
#include "base/path.h"
#include "base/process.h"
#include "base/text_file.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { MAX_LIBRARY_BYTES = 1 << 30, FOR_GOOD = RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE };

static uint32_t checksum_of(const char *bytes, size_t size)
{
    return (uint32_t)crc32_z(0, (const Bytef *)bytes, size);
}

rfv_status append_checksum(const char *built, const char *library, rfv_error *error)
{
    char *bytes = NULL;
    size_t size = 0;
    TRY(read_whole_file(built, MAX_LIBRARY_BYTES, &bytes, &size, error));
    const uint32_t checksum = checksum_of(bytes, size);
    free(bytes);
    const int file = open_private(built, O_WRONLY | O_APPEND, 0);
    const bool done =
        file >= 0 && write_all(file, &checksum, sizeof checksum) && rename(built, library) == 0;
    const int cause = errno;
    if (file >= 0)
        close(file);
    return done ? RFV_OK
                : FAIL(error, RFV_IO_FAILED, "%s: cannot write: %s", library, strerror(cause));
}

/* Loads a library from a folder that is mounted noexec, through a copy in memory. The loader tells
 * libraries apart by path, and descriptor numbers are reused, so the copy is loaded through a link
 * that has the library's own name. */
static void *load_from_memory(const char *library, const char *bytes, size_t size)
{
    const path_text link = format_path("%s.%d", library, (int)getpid());
    const int copy = create_memory_file();
    if (copy < 0)
        return NULL;
    void *handle = NULL;
    take_lock(LOADER_LOCK);
    unlink(link.chars);
    if (write_all(copy, bytes, size) && symlink(path_of_descriptor(copy).chars, link.chars) == 0)
        handle = dlopen(link.chars, FOR_GOOD);
    unlink(link.chars);
    release_lock(LOADER_LOCK);
    close(copy);
    return handle;
}

rfv_status load_checked_symbol(const char *library, const char *name, const void **symbol,
                               rfv_error *error)
{
    char *bytes = NULL;
    size_t size = 0;
    TRY(read_whole_file(library, MAX_LIBRARY_BYTES, &bytes, &size, error));
    const size_t body = size > sizeof(uint32_t) ? size - sizeof(uint32_t) : 0;
    const uint32_t checksum = checksum_of(bytes, body);
    const bool is_whole = body > 0 && memcmp(bytes + body, &checksum, sizeof checksum) == 0;
    void *handle = is_whole ? dlopen(library, FOR_GOOD) : NULL;
    if (is_whole && !handle)
        handle = load_from_memory(library, bytes, body);
    free(bytes);
    *symbol = handle ? dlsym(handle, name) : NULL;
    const char *cause = is_whole ? dlerror() : "it is truncated or damaged";
    const rfv_status status =
        *symbol ? RFV_OK
                : FAIL(error, RFV_IO_FAILED, "the compiled model does not load: %s",
                       cause ? cause : library);
    if (handle)
        dlclose(handle);
    return status;
}
