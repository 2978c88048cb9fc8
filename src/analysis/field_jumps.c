#include "analysis/field_jumps.h"

/* A jump may lie within a cell, and so span two faces. It is sudden_ratio times the changes two
 * faces away, and least_jump of the field's values. In layers of a cell or two, it shows instead as
 * a change by most of the field's largest value, with next to none beside it. */
static const double sudden_ratio = 8, least_jump = 1e-4, large_jump = 0.5;

/* A field of one sign that changes by jumping_ratio from a cell to the next jumps too, unless that
 * is within AXIS_CELLS of a side, where a radius or an area may vanish. */
static const double jumping_ratio = 2, steep_ratio = 1.2;
enum { AXIS_CELLS = 4 };

typedef struct {
    const double *values;
    ptrdiff_t stride;
    int length;
    bool wraps;
} field_line;

/* The change at the lower face of cell i; past an end of the line, that at the last face. */
static double change_at(const field_line *line, int i)
{
    const int inside = i < 1              ? 1
                       : i < line->length ? i
                                          : line->length - 1,
              face = line->wraps ? i : inside;
    return fabs(line->values[wrap_index(face, line->length) * line->stride] -
                line->values[wrap_index(face - 1, line->length) * line->stride]);
}

static bool jumps_at_face(const field_line *line, int i, double largest)
{
    const double change = change_at(line, i);
    if (!(change > least_jump * fabs(line->values[i * line->stride])))
        return false;
    return change > sudden_ratio * fmax(change_at(line, i - 2), change_at(line, i + 2)) ||
           (change > large_jump * largest &&
            change > sudden_ratio * fmin(change_at(line, i - 1), change_at(line, i + 1)) &&
            line->values[i * line->stride] *
                    line->values[wrap_index(i - 1, line->length) * line->stride] >
                0);
}

/* The larger of the two values at a face over the smaller; 1 where AXIS_CELLS exempts it. */
static double ratio_at(const field_line *line, int i)
{
    const double ratio = line->values[i * line->stride] /
                         line->values[wrap_index(i - 1, line->length) * line->stride];
    return line->wraps || (i >= AXIS_CELLS && i <= line->length - AXIS_CELLS)
               ? fmax(ratio, 1 / ratio)
               : 1;
}

static void scan_field(const problem *p, const grid *g, int field, const double *plane, bool *marks,
                       field_jumps *found)
{
    size_t extremes[2];
    grid_find_extremes(g, plane, extremes);
    const double largest = fmax(fabs(plane[extremes[0]]), fabs(plane[extremes[1]]));
    const bool has_one_sign = plane[extremes[0]] * plane[extremes[1]] > 0;
    for (int axis = 0; axis < g->dimensions; axis++)
        for (int along = 0; along < g->cells[1 - axis]; along++) {
            const size_t first = cell_at_side(g, axis, 0, along, 0);
            const field_line line = {plane + first, axis ? g->cells[0] : 1, g->cells[axis],
                                     p->sides[axis][0] == BOUNDARY_PERIODIC};
            for (int i = !line.wraps; i < line.length; i++) {
                const double ratio = has_one_sign ? ratio_at(&line, i) : 1;
                const bool jumps = ratio > jumping_ratio || jumps_at_face(&line, i, largest);
                found->steep |= (index_set)(jumps || ratio > steep_ratio) << field;
                if (!jumps)
                    continue;
                const size_t cell = first + (size_t)(i * line.stride);
                *found = found->fields ? *found : (field_jumps){0, found->steep, field, cell};
                found->fields |= 1U << field;
                if (marks)
                    marks[cell] =
                        marks[first + (size_t)(wrap_index(i - 1, line.length) * line.stride)] =
                            true;
            }
        }
}

field_jumps find_field_jumps(const problem *p, const grid *g, const double *state, bool *marks)
{
    field_jumps found = {0};
    for (int k = p->variables; k < p->law.shape.stored; k++)
        if (is_among(p->law.properties.coefficients, k))
            scan_field(p, g, k, state + (size_t)k * grid_size(g), marks, &found);
    return found;
}

bool is_hurt_by_jumps(const balance_law *law)
{
    return law->shape.variables > 1;
}
