#include "cli/progress.h"

#include <omp.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };
static const double redraw_seconds = 0.1;

progress_bar progress_start(const char *label)
{
    const double now = omp_get_wtime();
    return (progress_bar){
        .label = label, .enabled = isatty(STDERR_FILENO), .started = now, .drawn = now};
}

bool progress_update(void *bar, double fraction)
{
    progress_bar *b = bar;
    if (!b->enabled || fraction <= 0 || omp_get_wtime() < b->drawn + redraw_seconds)
        return true;
    b->drawn = omp_get_wtime();
    b->visible = true;
    char cells[BAR_WIDTH + 1] = "";
    for (int n = 0; n < BAR_WIDTH; n++)
        cells[n] = n < fraction * BAR_WIDTH ? '#' : '.';
    const double left = (b->drawn - b->started) * (1 - fraction) / fraction;
    fprintf(stderr, "\r[%s] %3.0f%%  %.0f %s left  %.32s\033[K", cells, 100 * fraction,
            left > 600 ? left / 60 : left, left > 600 ? "min" : "s", b->label);
    return true;
}

void progress_clear(progress_bar *bar)
{
    if (bar->visible)
        fputs("\r\033[K", stderr);
    bar->visible = false;
}
