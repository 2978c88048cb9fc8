#include "case/averaged_parts.h"

#include "analysis/linearise.h"
#include "analysis/sampling.h"
#include "equations/degree.h"
#include "formula/program.h"

#include <stdlib.h>
#include <string.h>

enum { LATTICE = 32, DECADES = 3 };
/* A formula has a pole if it grows by a ratio between these bounds with each decade nearer to a
 * place; 1/r grows tenfold. At a side, powers up to r^-3 count. Inside the domain, such steep
 * growth is more likely the flank of a narrow source. */
static const double least_pole_ratio = 5, most_ratio_inside = 20, most_ratio_at_side = 2000;

static double value_on_axis(tree *t, node formula, int axis, double place)
{
    node values[MAX_SYMBOLS] = {0};
    values[SYMBOL_X + axis] = make_number(t, place);
    substitute(t, SYMBOL_BIT(SYMBOL_X + axis), values, &formula, 1);
    return node_at(t, formula).value;
}

static void add_zero(tree *t, node formula, int axis, const grid *g, break_points *breaks)
{
    const symbol_set coordinate = SYMBOL_BIT(SYMBOL_X + axis);
    if (node_at(t, formula).symbols != coordinate || breaks->counts[axis] == MAX_BREAKS ||
        degree_in(t, &formula, 1, coordinate).highest != 1)
        return;
    node slope = formula;
    differentiate_by(t, SYMBOL_X + axis, &slope, 1);
    const double zero = -value_on_axis(t, formula, axis, 0) / value_on_axis(t, slope, axis, 0);
    bool is_new = zero >= g->lower[axis] && zero <= g->upper[axis];
    for (int n = 0; n < breaks->counts[axis]; n++)
        is_new = is_new && breaks->places[axis][n] != zero;
    if (is_new)
        breaks->places[axis][breaks->counts[axis]++] = zero;
}

void find_break_points(tree *t, node formula, const grid *g, break_points *breaks)
{
    node_list list = list_nodes(t, &formula, 1);
    for (int axis = 0; axis < g->dimensions; axis++) {
        for (int n = 0; n < list.count; n++) {
            const tree_node at = node_at(t, list.nodes[n]);
            const bool compares =
                at.op == OP_LESS || at.op == OP_AT_MOST || at.op == OP_MIN || at.op == OP_MAX;
            add_zero(t, compares ? difference_of(t, at.operands[0], at.operands[1]) : list.nodes[n],
                     axis, g, breaks);
        }
        sort_rising(breaks->places[axis], breaks->counts[axis]);
    }
    free_list(&list);
}

typedef struct {
    program run;
    node formula;
    const grid *grid;
    break_points breaks;
} survey;

static double size_at(survey *s, int axis, double along, double across)
{
    s->run.symbols[SYMBOL_X + axis][0] = along;
    s->run.symbols[SYMBOL_Y - axis][0] = across;
    run_program(&s->run, 1);
    return fabs(*values_of(&s->run, s->formula));
}

/* The places at which an axis is tested: its two sides, then the break points, then a lattice. */
static double place_number(const survey *s, int axis, int index)
{
    const grid *g = s->grid;
    const int breaks = s->breaks.counts[axis];
    if (index < 2)
        return index ? g->upper[axis] : g->lower[axis];
    if (index < 2 + breaks)
        return s->breaks.places[axis][index - 2];
    return grid_position(g, axis, g->cells[axis] * (index - breaks - 2 + probe_offset) / LATTICE);
}

static int count_places(const survey *s, int axis)
{
    return axis < s->grid->dimensions ? 2 + s->breaks.counts[axis] + LATTICE : 1;
}

static bool is_pole(survey *s, int axis, int index, double across)
{
    const grid *g = s->grid;
    const double place = place_number(s, axis, index), length = g->upper[axis] - g->lower[axis];
    const double inward = place < g->lower[axis] + length / 2 ? length : -length,
                 most_ratio = index < 2 ? most_ratio_at_side : most_ratio_inside;
    double before = size_at(s, axis, place + inward / 10, across);
    for (int decade = 2; decade <= DECADES; decade++) {
        const double size = size_at(s, axis, place + inward / pow(10, decade), across);
        if (!(size > least_pole_ratio * before && size < most_ratio * before))
            return false;
        before = size;
    }
    return true;
}

static bool is_regular_along(survey *s, int axis, double across)
{
    for (int index = 0; index < count_places(s, axis); index++)
        if (!isfinite(size_at(s, axis, place_number(s, axis, index), across)) ||
            (index < count_places(s, axis) - LATTICE && is_pole(s, axis, index, across)))
            return false;
    return true;
}

bool can_be_averaged(tree *t, node formula, const grid *g)
{
    survey s = {.formula = formula, .grid = g};
    find_break_points(t, formula, g, &s.breaks);
    bool is_regular = open_program(&s.run, t, &formula, 1, NULL) == RFV_OK;
    for (int axis = 0; axis < g->dimensions; axis++)
        for (int line = 0; line < count_places(&s, 1 - axis); line++)
            is_regular = is_regular && is_regular_along(&s, axis, place_number(&s, 1 - axis, line));
    close_program(&s.run);
    return is_regular;
}

typedef struct {
    const tree *tree;
    node formula;
    const grid *grid;
    table_stray *stray;
} part_of_tree;

/* Each thread has its own. */
typedef struct {
    tree tree;
    node formula;
    program run;
    const part_of_tree *part;
} part_evaluator;

static void evaluate_line(void *context, const double *x, int count, double y, double *row)
{
    part_evaluator *e = context;
    for (int first = 0; first < count; first += PROGRAM_WIDTH) {
        const int size = count - first < PROGRAM_WIDTH ? count - first : PROGRAM_WIDTH;
        for (int i = 0; i < size; i++) {
            e->run.symbols[SYMBOL_X][i] = x[first + i];
            e->run.symbols[SYMBOL_Y][i] = y;
            e->run.may_stray[i] = !is_in_domain(e->part->grid, x[first + i], y);
        }
        run_program(&e->run, size);
        memcpy(row + first, values_of(&e->run, e->formula), (size_t)size * sizeof *row);
    }
}

static void close_part(point_function *opened)
{
    part_evaluator *e = opened->context;
    keep_stray(e->part->stray, e->run.stray);
    close_program(&e->run);
    close_tree(&e->tree);
    free(e);
}

static bool open_part(const void *context, point_function *opened)
{
    const part_of_tree *part = context;
    part_evaluator *e = calloc(1, sizeof *e);
    if (!e)
        return false;
    *opened = (point_function){.variables = 1, .evaluate = evaluate_line, .context = e};
    e->formula = part->formula;
    e->part = part;
    bool is_open = open_tree(&e->tree, NULL) == RFV_OK;
    if (is_open)
        copy_formulas(part->tree, &e->tree, &e->formula, 1);
    is_open = is_open && open_program(&e->run, &e->tree, &e->formula, 1, NULL) == RFV_OK;
    opened->is_tabulated = e->run.strays.first != NULL;
    if (!is_open)
        close_part(opened);
    return is_open;
}

rfv_status average_parts(const averaged_parts *parts, const grid *g, int threads, double *planes,
                         rfv_error *warning, rfv_error *error)
{
    for (int n = 0; n < parts->count; n++) {
        table_stray stray = {0};
        const part_of_tree part = {parts->tree, parts->formulas[n], g, &stray};
        const function_source source = {open_part, close_part,    &part, 1,
                                        threads,   parts->breaks, NULL};
        double *plane = planes + (size_t)n * grid_size(g);
        rfv_status status = sample_function(&source, g, false, plane, &(int){0}, error);
        if (status == RFV_BAD_INPUT) {
            describe_failure(
                warning, RFV_OK,
                "a part of the source is too rough in position to be averaged, so its "
                "values at the cells' centres stand in, and its integral can be wrong");
            status = sample_function(&source, g, true, plane, &(int){0}, error);
        }
        TRY(refuse_stray(stray, error));
        TRY(status);
    }
    return RFV_OK;
}
