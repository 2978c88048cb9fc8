#include "solver/family_cells.h"

#include "solver/boundary.h"
#include "solver/side_state.h"

#include <string.h>

void place_family_cell(const problem *p, slot_program *formulas, int lane, const double *place)
{
    for (int axis = 0; axis <= TIME_AXIS; axis++)
        set_input(formulas, p->families->plan.stored + axis, lane, place[axis]);
}

static void load_lanes(const problem *p, slot_program *formulas, int lane, const double *state,
                       const double *fields, size_t first, int count, double time)
{
    const member_plan *plan = &p->families->plan;
    const size_t size = grid_size(&p->grid);
    for (int plane = 0; plane < plan->stored; plane++) {
        const double *from = plane < plan->variables
                                 ? state + (size_t)plane * size
                                 : fields + (size_t)(plane - plan->variables) * size;
        if (formulas->lines[plane])
            memcpy(formulas->lines[plane] + lane, from + first, (size_t)count * sizeof *from);
    }
    for (size_t cell = first; cell < first + (size_t)count; cell++)
        place_family_cell(
            p, formulas, lane++,
            (double[]){grid_centre(&p->grid, 0, cell), grid_centre(&p->grid, 1, cell), time});
}

void load_family_cell(const problem *p, slot_program *formulas, int lane, const double *state,
                      size_t cell, double time)
{
    load_lanes(p, formulas, lane, state, state + problem_state_size(p), cell, 1, time);
}

void load_family_cells(const problem *p, slot_program *formulas, const double *state,
                       const double *fields, size_t first, int count, double time)
{
    load_lanes(p, formulas, 0, state, fields, first, count, time);
}

void find_outside_state(tile_job *job, int axis, int side, int along, double *edge, double *outside)
{
    const problem *p = ((const boundaries *)job->boundaries)->problem;
    const grid *g = &p->grid;
    const slot_program *formulas = p->families->sides[axis][side];
    double *place = edge + formulas->count, *values = place + TIME_AXIS + 1;
    place[axis] = side ? g->upper[axis] : g->lower[axis];
    place[1 - axis] = grid_position(g, 1 - axis, along + 0.5);
    place[TIME_AXIS] = job->plan->time + job->plan->dt / 2;
    const table_stray stray = run_at_point(&formulas->program, edge, values);
    int spoilt = -1;
    bool is_edge_finite = true;
    for (int plane = 0; plane < formulas->count; plane++) {
        outside[plane] =
            stray.table ? NAN : values[formulas->program.list.places[formulas->formulas[plane]]];
        spoilt = isfinite(outside[plane]) ? spoilt : plane;
        is_edge_finite &= isfinite(edge[plane]);
    }
    if (spoilt < 0 || !is_edge_finite)
        return;
    job->side_outcomes[axis][side] |= 1U << SIDE_FAILS;
    if (refuse_stray(stray, job->side_failure) == RFV_OK)
        describe_failure(job->side_failure, RFV_BAD_INPUT, "%s is not finite",
                         name_plane(p, spoilt).chars);
    locate_failure(job->side_failure, "on the %s side", side_names[axis][side]);
}

/* Describes the defect of the cell in the first lane of the rates, if it has one. */
static bool find_defect(const problem *p, const double *cell, int *column, rfv_status status,
                        rfv_error *error)
{
    const family_law *f = p->families;
    const double marks[2] = {NO_ROOT, -NO_ROOT};
    for (int plane = f->plan.stored - 1; plane >= 0; plane--) { /* a bad field is the first cause */
        const double *value = cell + (size_t)plane * grid_size(&p->grid);
        if (isfinite(*value))
            continue;
        *column = column_of_plane(f, plane);
        const bool has_no_root = memcmp(value, &marks[0], sizeof *value) == 0 ||
                                 memcmp(value, &marks[1], sizeof *value) == 0;
        describe_failure(
            error, status, "%s is %g, %s", name_plane(p, plane).chars, isnan(*value) ? NAN : *value,
            has_no_root ? "because the implicit step of the stiff source has no solution"
                        : "but must be finite");
        return true;
    }
    for (int n = 0; n < p->law.shape.positives; n++) {
        const double value = *output_of(f->rates, KINDS_OF_RATES * f->plan.variables + n);
        if (value > 0)
            continue;
        *column = 0;
        describe_failure(error, status, "%s is %g, but must be positive", p->law.positive_names[n],
                         isnan(value) ? NAN : value);
        return true;
    }
    if (refuse_stray(f->rates->program.stray, error) == RFV_OK)
        return false;
    describe_failure(error, status, "%s", error ? error->message : "");
    return true;
}

int report_family_defect(const problem *p, const double *state, double time, rfv_status status,
                         rfv_error *error)
{
    slot_program *rates = p->families->rates;
    const bool has_checks = p->law.shape.positives > 0 || rates->program.strays.first;
    int column = -1;
    for (size_t cell = 0; cell < grid_size(&p->grid); cell++) {
        rates->program.stray = (table_stray){0};
        if (has_checks) {
            load_family_cell(p, rates, 0, state, cell, time);
            run_program(&rates->program, 1);
        }
        if (!find_defect(p, state + cell, &column, status, error))
            continue;
        locate_failure(error, "in cell %s", describe_cell(&p->grid, cell).chars);
        return column;
    }
    describe_failure(error, status, "the plain variables' wave speed is too large, or not finite");
    return -1;
}
