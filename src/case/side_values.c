#include "case/side_values.h"

#include "case/formula_times.h"
#include "solver/bad_cells.h"

#include <stdlib.h>

static rfv_status check_face(const settings *s, int axis, int side, double time, const double *u,
                             rfv_error *error)
{
    const defect found = cell_defect(&s->problem, u);
    if (!found.quantity)
        return RFV_OK;
    describe_failure(error, RFV_BAD_INPUT, "on the %s side at t = %.9g, %s is %g",
                     side_names[axis][side], time, found.quantity, found.value);
    return case_blame(s->source, s->sides[axis][side].entries[found.variable], RFV_BAD_INPUT,
                      error);
}

static rfv_status update_side(void *context, int axis, int side, double time, double *held,
                              rfv_error *error)
{
    const side_values *values = context;
    const problem *p = &values->settings->problem;
    const grid *g = &p->grid;
    double row[MAX_VARIABLES * PITCH], along[TILE_WIDTH], u[MAX_VARIABLES];
    for (int first = 0, faces = g->cells[1 - axis]; first < faces; first += TILE_WIDTH) {
        const int count = faces - first < TILE_WIDTH ? faces - first : TILE_WIDTH;
        for (int i = 0; i < count; i++) {
            along[i] = grid_position(g, 1 - axis, first + i + 0.5);
            scatter_cell(row + i, PITCH, p->law.shape.stored,
                         held + (ptrdiff_t)i * p->law.shape.stored);
        }
        evaluate_state(values->evaluators[axis][side], 1 - axis, along, count,
                       side ? g->upper[axis] : g->lower[axis], time, row);
        if (refuse_stray(take_stray(values->evaluators[axis][side]), error) != RFV_OK) {
            locate_failure(error, "on the %s side at t = %.9g", side_names[axis][side], time);
            return RFV_BAD_INPUT;
        }
        for (int i = 0; i < count; i++, held += p->law.shape.stored) {
            gather_cell(row + i, PITCH, p->law.shape.stored, held);
            gather_cell(held, 1, p->law.shape.stored, u);
            place_on_side(p, axis, side, first + i, time, u);
            TRY(check_face(values->settings, axis, side, time, u, error));
        }
    }
    return RFV_OK;
}

static rfv_status open_imposed(side_values *values, int axis, int side, side_source *source,
                               rfv_error *error)
{
    const settings *s = values->settings;
    condition_formulas *c = values->conditions[axis][side] = malloc(sizeof *c);
    if (!c)
        return OUT_OF_MEMORY(error);
    TRY(open_conditions(c, &s->problem, s->source, &s->conditions[axis][side],
                        is_manufactured(s) ? &s->exact : NULL, error));
    source->conditions[axis][side] = conditions_for_solver(c);
    if (!source->conditions[axis][side].uses_time)
        return RFV_OK;
    source->uses_time = true;
    return name_times_of(&c->tree, NULL, &values->named, error);
}

rfv_status open_side_values(side_values *values, const settings *s, side_source *source,
                            rfv_error *error)
{
    *values = (side_values){.settings = s};
    *source = (side_source){.update = update_side, .context = values};
    for (int n = 0; n < 4; n++) {
        const state_formulas *f = &s->sides[n / 2][n % 2];
        state_evaluator **evaluator = &values->evaluators[n / 2][n % 2];
        if (s->problem.sides[n / 2][n % 2] == BOUNDARY_IMPOSED)
            TRY(open_imposed(values, n / 2, n % 2, source, error));
        if (!f->problem)
            continue;
        source->varies[n / 2][n % 2] = true;
        TRY(open_evaluator(f, evaluator, error));
        if (!uses_time(*evaluator))
            continue;
        source->uses_time = true;
        TRY(name_times_of(tree_of(*evaluator), NULL, &values->named, error));
    }
    source->named = values->named;
    return RFV_OK;
}

void close_side_values(side_values *values)
{
    for (int axis = 0; axis < 2; axis++)
        for (int side = 0; side < 2; side++) {
            close_evaluator(values->evaluators[axis][side]);
            if (values->conditions[axis][side])
                close_conditions(values->conditions[axis][side]);
            free(values->conditions[axis][side]);
        }
    free_named_times(&values->named);
    *values = (side_values){0};
}
