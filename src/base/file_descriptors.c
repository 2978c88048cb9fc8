#include "base/file_descriptors.h"

#include "base/locks.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

static held_file *held_files; /* under DESCRIPTOR_LOCK */

unsigned plug_closed_streams(void)
{
    take_lock(DESCRIPTOR_LOCK);
    unsigned plugged = 0;
    /* A *plug* occupies a closed stream's number. Reading or writing it fails, as on a closed
     * stream. */
    int plug = open("/", O_PATH | O_CLOEXEC);
    for (; plug >= 0 && plug <= STDERR_FILENO; plug = open("/", O_PATH | O_CLOEXEC))
        plugged |= 1U << plug;
    if (plug >= 0)
        close(plug);
    return plugged;
}

void unplug_streams(unsigned plugged)
{
    const int cause = errno;
    for (int stream = 0; stream <= STDERR_FILENO; stream++)
        if (plugged >> stream & 1)
            close(stream);
    release_lock(DESCRIPTOR_LOCK);
    errno = cause;
}

int open_private(const char *path, int flags, unsigned mode)
{
    const unsigned plugged = plug_closed_streams();
    const int descriptor = open(path, flags | O_CLOEXEC | O_NONBLOCK, mode);
    unplug_streams(plugged);
    return descriptor;
}

int create_memory_file(void)
{
    const unsigned plugged = plug_closed_streams();
    const int descriptor = memfd_create("relaxfv", MFD_CLOEXEC);
    unplug_streams(plugged);
    return descriptor;
}

held_file *hold_file(const char *path, int flags)
{
    held_file *file = malloc(sizeof *file);
    if (!file) {
        errno = ENOMEM;
        return NULL;
    }
    const unsigned plugged = plug_closed_streams();
    *file = (held_file){.descriptor = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK | flags, 0666),
                        .next = held_files};
    if (file->descriptor >= 0)
        held_files = file;
    unplug_streams(plugged);
    if (file->descriptor >= 0)
        return file;
    free(file); /* free keeps errno */
    return NULL;
}

void drop_file(held_file *file)
{
    if (!file)
        return;
    take_lock(DESCRIPTOR_LOCK);
    held_file **link = &held_files;
    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
    /* Unlock explicitly: a child that has not yet run its fork handlers, or exec, shares the
     * lock. */
    if (!file->is_inherited)
        flock(file->descriptor, LOCK_UN);
    close(file->descriptor);
    release_lock(DESCRIPTOR_LOCK);
    free(file);
}

/* An flock lasts as long as any copy of its descriptor, so the child opens each file anew. */
void disown_held_files(void)
{
    for (held_file *file = held_files; file; file = file->next) {
        const int unlocked = open(path_of_descriptor(file->descriptor).chars, O_RDWR | O_CLOEXEC);
        if (unlocked >= 0) {
            dup3(unlocked, file->descriptor, O_CLOEXEC);
            close(unlocked);
        }
        file->is_inherited = true;
    }
}

descriptor_path path_of_descriptor(int descriptor)
{
    descriptor_path path;
    snprintf(path.chars, sizeof path.chars, "/proc/self/fd/%d", descriptor);
    return path;
}
