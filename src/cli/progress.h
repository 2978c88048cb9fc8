/* A progress bar on standard error, if that is a terminal. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>

typedef struct {
    const char *label;
    bool enabled, visible;
    double started, drawn;
} progress_bar;

progress_bar progress_start(const char *label);
/* An rfv_progress_fn. */
bool progress_update(void *bar, double fraction);
void progress_clear(progress_bar *bar);

#endif
