#include "solver/bad_cells.h"

#include "formula/tables.h"
#include "solver/family_cells.h"

#include <string.h>

/* The last variable that positive quantity n depends on: energy for a pressure, say. */
static int variable_behind(const problem *p, const double *u, int n)
{
    double q[MAX_POSITIVES], probe[MAX_VARIABLES];
    for (int k = p->variables - 1; k > 0; k--) {
        gather_cell(u, 1, p->law.shape.columns, probe);
        probe[k] = NAN;
        p->law.functions.positives(p->law.constants.parameters, probe, q);
        if (isnan(q[n]))
            return k;
    }
    return 0;
}

static defect first_not_positive(const problem *p, const double *u)
{
    double q[MAX_POSITIVES];
    if (!p->law.functions.positives)
        return (defect){0};
    p->law.functions.positives(p->law.constants.parameters, u, q);
    for (int n = 0; n < p->law.shape.positives; n++)
        if (!(q[n] > 0 && isfinite(q[n])))
            return (defect){p->law.positive_names[n], q[n], variable_behind(p, u, n)};
    return (defect){0};
}

defect cell_defect(const problem *p, const double *u)
{
    /* A negative density can cause a NaN in another variable, so it is reported first. */
    const defect not_positive = first_not_positive(p, u);
    if (not_positive.quantity && isfinite(not_positive.value))
        return not_positive;
    for (int k = p->variables; k < p->law.shape.stored; k++)
        if (!isfinite(u[k]))
            return (defect){p->law.column_names[k], u[k], k};
    for (int k = 0; k < p->variables; k++)
        if (!isfinite(u[k]))
            return (defect){p->law.column_names[k], u[k], k};
    if (not_positive.quantity)
        return not_positive;
    const double rate = rate_of_cell(p, u);
    return isfinite(rate) ? (defect){0} : (defect){"the wave speed", rate, 0};
}

double rate_of_cell(const problem *p, const double *u)
{
    double speeds[2] = {0};
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        speeds[axis] = wave_speed(&p->law, axis, u);
    return rate_of_speeds(&p->grid, speeds);
}

static void report_cell(const problem *p, size_t cell, defect found, const char *verdict,
                        rfv_status status, rfv_error *error)
{
    describe_failure(error, status, "%s is %g in cell %s%s", found.quantity,
                     isnan(found.value) ? NAN : found.value, describe_cell(&p->grid, cell).chars,
                     verdict);
}

static const char *verdict_on(const problem *p, const double *u, defect found)
{
    const double marks[4] = {NO_ROOT, -NO_ROOT, NO_RESIDUAL, -NO_RESIDUAL};
    for (int k = 0; k < p->variables; k++)
        for (int n = 0; n < 4; n++)
            if (memcmp(&u[k], &marks[n], sizeof *u) == 0)
                return n < 2 ? ", because the stiff source runs away there: its implicit step has "
                               "no solution"
                             : ", because the stiff source is undefined there; for the root of a "
                               "quantity that can reach 0, write sqrt(max(u, 0))";
    return isfinite(found.value) ? ", but must be positive" : ", but must be finite";
}

rfv_status check_law_tables(const problem *p, const double *state, double time, rfv_error *error)
{
    const double *parameters = p->law.constants.parameters;
    for (size_t cell = 0; !p->families && p->law.functions.strays && cell < grid_size(&p->grid);
         cell++) {
        double u[MAX_VARIABLES], stray[2];
        read_point(p, state, cell, time, u);
        p->law.functions.strays(parameters, u, stray);
        if (cell_defect(p, u).quantity ||
            refuse_stray(stray_of(rfv_table_of(parameters[TABLES_PARAMETER]), stray[0], stray[1]),
                         error) == RFV_OK)
            continue;
        locate_failure(error, "in cell %s", describe_cell(&p->grid, cell).chars);
        return RFV_BAD_INPUT;
    }
    return RFV_OK;
}

defect report_defect(const problem *p, const double *state, double time, rfv_status status,
                     rfv_error *error)
{
    if (p->families)
        return (defect){.variable = report_family_defect(p, state, time, status, error)};
    const size_t size = grid_size(&p->grid);
    size_t fastest = 0;
    double u[MAX_VARIABLES], peak = 0;
    for (size_t cell = 0; cell < size; cell++) {
        read_point(p, state, cell, time, u);
        const defect found = cell_defect(p, u);
        if (found.quantity) {
            report_cell(p, cell, found, verdict_on(p, u, found), status, error);
            return found;
        }
        const double rate = rate_of_cell(p, u);
        if (rate > peak) {
            peak = rate;
            fastest = cell;
        }
    }
    report_cell(p, fastest, (defect){"the wave speed", peak * grid_spacing(&p->grid, 0), 0}, "",
                status, error);
    return (defect){0};
}
