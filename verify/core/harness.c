#include "verify/core/harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const second_order_schemes[SECOND_ORDER_SCHEMES] = {"cs-ebt2", "ucs2", "imex-rk2",
                                                                "hancock"};

void *keep(harness *h, void *allocated)
{
#pragma omp critical(relaxfv_keep)
    {
        h->kept = present(reallocarray(h->kept, h->kept_count + 1, sizeof *h->kept));
        h->kept[h->kept_count++] = allocated;
    }
    return present(allocated);
}

double *kept_doubles(harness *h, size_t count)
{
    return keep(h, calloc(count + 1, sizeof(double)));
}

const char *words(harness *h, const char *format, ...)
{
    char *chars = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&chars, format, arguments);
    va_end(arguments);
    return keep(h, length < 0 ? NULL : chars);
}

sheet *new_sheet(harness *h, sheet layout)
{
    sheet *s = keep(h, h->sheet_count < MAX_SHEETS ? malloc(sizeof *s) : NULL);
    *s = layout;
    s->stage = h->stage;
    return h->sheets[h->sheet_count++] = s;
}

figure *new_figure(harness *h, const char *name, int columns, const char *caption)
{
    exhibit *e = keep(h, h->exhibit_count < MAX_EXHIBITS ? malloc(sizeof *e) : NULL);
    *e = (exhibit){.name = name, .caption = caption, .stage = h->stage, .figure.columns = columns};
    h->exhibits[h->exhibit_count++] = e;
    return &e->figure;
}

panel *add_panel(figure *f, panel layout)
{
    f->panels[f->count] = layout;
    return &f->panels[f->count++];
}

void add_line(harness *h, panel *p, const char *label, line_style style, const double *x,
              const double *y, int count)
{
    const size_t size = (size_t)count;
    double *points = kept_doubles(h, 2 * size);
    memcpy(points, x, size * sizeof *x);
    memcpy(points + size, y, size * sizeof *y);
    p->lines[p->line_count++] = (series){label, points, points + size, size, style};
}

sheet *find_sheet(const harness *h, const char *name)
{
    for (int n = 0; n < h->sheet_count; n++)
        if (strcmp(h->sheets[n]->name, name) == 0)
            return h->sheets[n];
    return NULL;
}

void harness_free(harness *h)
{
    for (int n = 0; n < h->sheet_count; n++)
        free_rows(h->sheets[n]);
    for (int n = 0; n < h->exhibit_count; n++)
        free(h->exhibits[n]->image.chars);
    for (size_t n = 0; n < h->kept_count; n++)
        free(h->kept[n]);
    free(h->kept);
    rfv_case_destroy(h->gas.compiled);
}

void mark_progress(const harness *h, double done, double total)
{
    h->options.progress(h->options.context, h->stage,
                        h->stage_start + h->stage_share * done / total);
}

void open_checks(harness *h)
{
    h->checks = new_sheet(h, (sheet){"checks", "Checks",
                                     .columns = {{"group", "group", WORDS},
                                                 {"name", "check", WORDS},
                                                 {"measured", "measured", PLAIN},
                                                 {"relation", "must be", WORDS},
                                                 {"bound", "bound", PLAIN},
                                                 {"verdict", "verdict", WORDS}}});
}

void check(harness *h, const char *group, const char *name, double measured, relation wanted,
           double bound)
{
    const bool passed = wanted == AT_MOST ? measured <= bound : measured >= bound;
    ADD_ROW(h->checks, TEXT(group), TEXT(name), NUMBER(measured),
            TEXT(wanted == AT_MOST ? "at most" : "at least"), NUMBER(bound),
            TEXT(passed ? "pass" : "FAIL"));
}

bool check_passed(const harness *h, int row)
{
    return strcmp(h->checks->cells[row][CHECK_VERDICT].words, "pass") == 0;
}

int failed_checks(const harness *h)
{
    int failed = 0;
    for (int row = 0; row < h->checks->rows; row++)
        failed += !check_passed(h, row);
    return failed;
}

double worst_high(double a, double b)
{
    return isnan(a) || a > b ? a : b;
}

double worst_low(double a, double b)
{
    return isnan(a) || a < b ? a : b;
}

double largest_gap(const double *a, const double *b, int count)
{
    double gap = 0;
    for (int n = 0; n < count; n++)
        gap = worst_high(gap, fabs(a[n] - b[n]));
    return gap;
}
