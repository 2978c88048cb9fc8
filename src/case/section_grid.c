#include "base/memory.h"
#include "base/names.h"
#include "case/sections.h"

#include <float.h>

static const char *const keys[] = {"nx", "xmin", "xmax", "ny", "ymin", "ymax"};
enum { KEYS_PER_AXIS = 3, STATE_COPIES = 2 };

static rfv_status read_axis(key_reader *r, grid *g, int axis)
{
    const char *const *key = axis == 0 ? keys : keys + KEYS_PER_AXIS;
    double cells = 0;
    TRY(read_number(r, key[0], axis == 0 ? REQUIRED : (double)g->cells[0], &cells));
    if (cells < 1 || cells != floor(cells))
        return REFUSE_KEY(r, key[0], "must be a whole number of cells, at least 1, not %.15g",
                          cells);
    const double total = cells * (axis == 0 ? 1 : g->cells[0]);
    if (total > MAX_CELLS)
        return REFUSE_KEY(r, key[0],
                          "%.3g cells, at %.3g GB for each copy of each variable, are more than "
                          "the limit of %.0e",
                          total, total * sizeof(double) / 1e9, (double)MAX_CELLS);
    g->cells[axis] = (int)cells;

    TRY(read_number(r, key[1], 0, &g->lower[axis]));
    TRY(read_number(r, key[2], 1, &g->upper[axis]));
    const char *blamed = find_key(r, key[2]) ? key[2] : key[1];
    if (g->upper[axis] <= g->lower[axis])
        return REFUSE_KEY(r, blamed, "the domain is empty: %s = %g is not above %s = %g", key[2],
                          g->upper[axis], key[1], g->lower[axis]);
    const double spacing = grid_spacing(g, axis),
                 farthest = fmax(fabs(g->lower[axis]), fabs(g->upper[axis]));
    if (spacing < 1e4 * DBL_EPSILON * farthest || spacing < 1e-100 || farthest > 1e100)
        return REFUSE_KEY(r, blamed, "cells of width %g at %g are beyond double precision", spacing,
                          farthest);
    return RFV_OK;
}

rfv_status read_grid_section(key_reader *r, settings *s)
{
    const rfv_model *model = s->model;
    grid *g = &s->problem.grid;
    *g = (grid){.dimensions = model->dimensions, .cells = {1, 1}, .upper = {1, 1}};
    TRY(enter_section(r, "grid", keys, COUNT_OF(keys)));
    for (int n = g->dimensions * KEYS_PER_AXIS; n < COUNT_OF(keys); n++)
        if (find_key(r, keys[n]))
            return REFUSE_KEY(r, keys[n], "%s is one-dimensional, so it has no y axis",
                              model->name);
    for (int axis = 0; axis < g->dimensions; axis++)
        TRY(read_axis(r, g, axis));
    const problem *p = &s->problem;
    const double cells = (double)grid_size(g),
                 bytes =
                     STATE_COPIES * cells * first_plane(p, p->law.shape.stored) * sizeof(double);
    if (p->families && check_memory(bytes, NULL) == RFV_OK &&
        cells * p->families->plan.count > MAX_CELLS)
        return REFUSE_KEY(r, "nx", "%.3g cells times %d members are more than the limit of %.0e",
                          cells, p->families->plan.count, (double)MAX_CELLS);
    return case_blame(r->source, find_key(r, "nx"), check_memory(bytes, r->error), r->error);
}
