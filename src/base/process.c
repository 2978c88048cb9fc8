/* The three streams are files in memory, which unlike pipes can neither fill up nor break. */
#include "base/process.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3 };

bool write_all(int descriptor, const void *bytes, size_t size)
{
    for (const char *rest = bytes; size > 0;) {
        const ssize_t written = write(descriptor, rest, size);
        if (written < 0 && errno != EINTR)
            return false;
        rest += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
    return true;
}

static void collect(int descriptor, text *into)
{
    char chunk[16384];
    off_t offset = 0;
    for (ssize_t count = 1; count > 0; offset += count) {
        count = pread(descriptor, chunk, sizeof chunk, offset);
        text_add(into, chunk, count > 0 ? (size_t)count : 0);
    }
}

/* Returns an errno value. */
static int spawn_and_wait(const char *const *words, const int *streams, bool *succeeded)
{
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions), status = 0;
    if (cause)
        return cause;
    for (int n = 0; n < STREAMS && !cause; n++)
        cause = posix_spawn_file_actions_adddup2(&actions, streams[n], n);
    pid_t child = 0;
    if (!cause)
        cause = posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    while (!cause && waitpid(child, &status, 0) < 0)
        cause = errno == EINTR ? 0 : errno;
    *succeeded = !cause && WIFEXITED(status) && WEXITSTATUS(status) == 0;
    return cause;
}

rfv_status run_process(const char *const *words, const text *input, text *output, text *messages,
                       bool *succeeded, rfv_error *error)
{
    int streams[STREAMS], cause = input->failed ? ENOMEM : 0;
    *succeeded = false;
    for (int n = 0; n < STREAMS; n++) {
        streams[n] = memfd_create("relaxfv", MFD_CLOEXEC);
        cause = streams[n] < 0 ? errno : cause;
    }
    if (!cause && (!write_all(streams[0], input->chars, input->length) ||
                   lseek(streams[0], 0, SEEK_SET) != 0))
        cause = errno;
    if (!cause)
        cause = spawn_and_wait(words, streams, succeeded);
    if (!cause) {
        collect(streams[1], output);
        collect(streams[2], messages);
    }
    for (int n = 0; n < STREAMS; n++)
        if (streams[n] >= 0)
            close(streams[n]);
    if (cause == ENOMEM || output->failed || messages->failed)
        return OUT_OF_MEMORY(error);
    return cause ? FAIL(error, RFV_UNAVAILABLE, "cannot run %s: %s", words[0], strerror(cause))
                 : RFV_OK;
}
