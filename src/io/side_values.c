#include "io/side_values.h"

#include "solver/defect.h"

static rfv_status update_side(void *context, int axis, int side, double time, double *held,
                              rfv_error *error)
{
    const side_values *values = context;
    const problem *p = &values->settings->problem;
    const grid *g = &p->grid;
    double row[RFV_MAX_VARIABLES * PITCH], position[2];
    position[axis] = side ? g->upper[axis] : g->lower[axis];
    for (int along = 0; along < g->cells[1 - axis]; along++, held += p->variables) {
        position[1 - axis] = grid_position(g, 1 - axis, along + 0.5);
        scatter_cell(row, PITCH, p->variables, held);
        evaluate_fields(values->evaluators[axis][side], &position[0], 1, position[1], time, row);
        gather_cell(row, PITCH, p->variables, held);
        const defect found = cell_defect(p, held);
        if (!found.quantity)
            continue;
        describe_failure(error, RFV_BAD_INPUT, "on the %s side at t = %.9g, %s is %g",
                         side_names[axis][side], time, found.quantity, found.value);
        return case_blame(values->settings->source,
                          values->settings->sides[axis][side].entries[found.variable],
                          RFV_BAD_INPUT, error);
    }
    return RFV_OK;
}

rfv_status open_side_values(side_values *values, const settings *s, side_source *source,
                            rfv_error *error)
{
    *values = (side_values){.settings = s};
    *source = (side_source){.update = update_side, .context = values};
    for (int axis = 0; axis < 2; axis++)
        for (int side = 0; side < 2; side++) {
            source->varies[axis][side] = s->sides[axis][side].problem != NULL;
            if (source->varies[axis][side])
                TRY(open_evaluator(&s->sides[axis][side], &values->evaluators[axis][side], error));
        }
    return RFV_OK;
}

void close_side_values(side_values *values)
{
    for (int axis = 0; axis < 2; axis++)
        for (int side = 0; side < 2; side++)
            close_evaluator(values->evaluators[axis][side]);
    *values = (side_values){0};
}
