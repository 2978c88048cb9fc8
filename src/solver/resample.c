#include "solver/resample.h"

#include "base/memory.h"
#include "solver/problem.h"

#include <stdlib.h>

/* An overlap or a shortfall below this share of an old cell is rounding error. */
static const double least_overlap = 1e-6;

typedef struct {
    const double *values;
    ptrdiff_t stride;
    int cells;
    bool with_slopes;
} cell_line;

/* The monotonised central slope. That of an end cell is one-sided, and may pass its value. */
static double slope_at(const cell_line *line, int index)
{
    const double *q = line->values + index * line->stride;
    const ptrdiff_t s = line->stride;
    if (!line->with_slopes || line->cells < 3)
        return 0;
    const bool is_first = index == 0, is_end = is_first || index == line->cells - 1;
    const double *middle = !is_end ? q : is_first ? q + s : q - s;
    const double below = middle[0] - middle[-s], above = middle[s] - middle[0];
    if (isnan(below + above))
        return 0;
    const double slope =
        is_end ? minmod(below, above) : minmod(2 * minmod(below, above), (below + above) / 2);
    /* No neighbour bounds an end cell outwards, so it must at least keep its sign. */
    return is_end && fabs(slope) > 2 * fabs(q[0]) * (1 + least_overlap) ? 0 : slope;
}

/* The mean between two places, which count cells from the line's start. */
static double mean_between(const cell_line *line, double start, double end)
{
    const double margin = least_overlap * fmin(1, end - start);
    const int first = (int)fmin(fmax(floor(start + margin), 0), line->cells - 1),
              last = (int)fmax(fmin(ceil(end - margin), line->cells) - 1, first);
    const double base = line->values[first * line->stride];
    double sum = 0;
    for (int n = first; n <= last; n++) {
        const double low = n == first ? start : n, high = n == last ? end : n + 1;
        sum += (high - low) * (line->values[n * line->stride] - base +
                               slope_at(line, n) * ((low + high) / 2 - (n + 0.5)));
    }
    return base + sum / (end - start);
}

/* `values` has the cells of `from` along this axis and the next, and those of `to` along the one
 * before. */
static void resample_axis(const grid *from, const double *values, const grid *to, int axis,
                          bool with_slopes, double *out)
{
    const int lines = axis ? to->cells[0] : from->cells[1];
    const double width = grid_spacing(from, axis),
                 start = (to->lower[axis] - from->lower[axis]) / width,
                 step = grid_spacing(to, axis) / width;
    for (ptrdiff_t n = 0; n < lines; n++) {
        const cell_line line = {values + (axis ? n : n * from->cells[0]), axis ? lines : 1,
                                from->cells[axis], with_slopes};
        for (ptrdiff_t i = 0; i < to->cells[axis]; i++)
            out[axis ? i * lines + n : n * to->cells[0] + i] =
                mean_between(&line, start + (double)i * step, start + (double)(i + 1) * step);
    }
}

rfv_status resample_plane(const grid *from, const double *values, const grid *to, bool with_slopes,
                          double *resampled, rfv_error *error)
{
    for (int axis = 0; axis < to->dimensions && axis < 2; axis++) {
        const double slack = least_overlap * grid_spacing(from, axis);
        if (from->lower[axis] > to->lower[axis] + slack ||
            from->upper[axis] < to->upper[axis] - slack)
            return REFUSE(
                error,
                "its cells cover %c from %.12g to %.12g, but the grid runs from %.12g to %.12g",
                "xy"[axis], from -> lower[axis], from -> upper[axis], to -> lower[axis],
                to -> upper[axis]);
    }
    const double between = (double)to->cells[0] * from->cells[1];
    TRY(check_memory(between * sizeof(double), error));
    double *rows = allocate_doubles((size_t)between);
    if (!rows)
        return OUT_OF_MEMORY(error);
    resample_axis(from, values, to, 0, with_slopes, rows);
    resample_axis(from, rows, to, 1, with_slopes, resampled);
    free(rows);
    return RFV_OK;
}
