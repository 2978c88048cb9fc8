/* The streams are files in memory, which unlike pipes can neither fill up nor break. */
#include "base/process.h"

#include "base/file_descriptors.h"
#include "base/names.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { INPUT, OUTPUT, MESSAGES, EXIT_STATUS, STREAMS };
enum { NOT_EXECUTABLE = 126, NOT_FOUND = 127 };

/* A host that ignores SIGCHLD, or reaps every child, leaves no exit status to wait for. So a shell
 * waits, and writes it down. The words reach it as arguments, which it does not interpret. */
static const char *const reporter[] = {"/bin/sh", "-c", "(exec \"$@\" 3>&-); echo $? >&3", "sh"};

process_alarm compiler_alarm;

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
static int spawn(const char *const *words, const posix_spawn_file_actions_t *actions, pid_t *child)
{
    const char *command[COUNT_OF(reporter) + MAX_WORDS + 1] = {0};
    memcpy(command, reporter, sizeof reporter);
    for (int n = 0; n < MAX_WORDS && words[n]; n++)
        command[COUNT_OF(reporter) + n] = words[n];
    posix_spawnattr_t attributes;
    int cause = posix_spawnattr_init(&attributes);
    if (cause)
        return cause;
    sigset_t child_signal, none;
    sigemptyset(&none);
    sigemptyset(&child_signal);
    sigaddset(&child_signal, SIGCHLD);
    posix_spawnattr_setsigdefault(&attributes, &child_signal);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
    cause = posix_spawn(child, command[0], actions, &attributes, (char *const *)command, environ);
    posix_spawnattr_destroy(&attributes);
    return cause;
}

static void wait_for(pid_t child, process_alarm *alarm)
{
    const struct timespec pause = {.tv_nsec = 5000000};
    while (alarm && alarm->seconds > 0) {
        if (waitpid(child, NULL, WNOHANG) != 0)
            return;
        nanosleep(&pause, NULL);
        alarm->seconds -= 1e-9 * (double)pause.tv_nsec;
        if (alarm->seconds <= 0)
            alarm->notify();
    }
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
}

/* Returns an errno value. */
static int spawn_and_wait(const char *const *words, const int *streams, process_alarm *alarm,
                          bool *succeeded)
{
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return cause;
    /* No stream is below 3, and 3 is replaced last, so none is lost on the way. */
    for (int n = 0; n < STREAMS && !cause; n++)
        cause = posix_spawn_file_actions_adddup2(&actions, streams[n], n);
    pid_t child = 0;
    if (!cause)
        cause = spawn(words, &actions, &child);
    posix_spawn_file_actions_destroy(&actions);
    if (cause)
        return cause;
    wait_for(child, alarm);
    char digits[8] = "";
    const long status = pread(streams[EXIT_STATUS], digits, sizeof digits - 1, 0) > 0
                            ? strtol(digits, NULL, 10)
                            : -1;
    *succeeded = status == 0;
    return status == NOT_FOUND ? ENOENT : status == NOT_EXECUTABLE ? EACCES : 0;
}

rfv_status run_process(const char *const *words, const text *input, text *output, text *messages,
                       process_alarm *alarm, bool *succeeded, rfv_error *error)
{
    int streams[STREAMS], cause = input->failed ? ENOMEM : 0;
    *succeeded = false;
    for (int n = 0; n < STREAMS; n++) {
        streams[n] = create_memory_file();
        cause = streams[n] < 0 ? errno : cause;
    }
    if (!cause && (!write_all(streams[INPUT], input->chars, input->length) ||
                   lseek(streams[INPUT], 0, SEEK_SET) != 0))
        cause = errno;
    if (!cause)
        cause = spawn_and_wait(words, streams, alarm, succeeded);
    if (!cause) {
        collect(streams[OUTPUT], output);
        collect(streams[MESSAGES], messages);
    }
    for (int n = 0; n < STREAMS; n++)
        if (streams[n] >= 0)
            close(streams[n]);
    if (cause == ENOMEM || output->failed || messages->failed)
        return OUT_OF_MEMORY(error);
    return cause ? FAIL(error, RFV_UNAVAILABLE, "cannot run %s: %s", words[0], strerror(cause))
                 : RFV_OK;
}
