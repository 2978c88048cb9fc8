/* The linear maps from which solver/implicit_diffusion.h builds its matrix; see interface.h. */
#ifndef KERNELS_UPWIND_THICK_MAPS_H
#define KERNELS_UPWIND_THICK_MAPS_H

#include "kernels/upwind/jumps.h"
#include "kernels/upwind/thick_fluxes.h"
#include "kernels/upwind/thick_survey.h"

/* Adds to `change` the solution of pose_pushed's equation, linearised, for a base that has changed
 * by that much. */
KERNEL void respond(const physics *law, const source_slopes *at, double dt, const double *spans,
                    const double *pushed, double *change)
{
    implicit_equation equation;
    matrix_factors matrix;
    amounts r, s;
    pose_pushed(law, dt, spans, pushed, &equation);
    FOR_UNKNOWNS (k)
        r[k] = residual_change(at, k, change);
    initial_defect(&equation, r, s);
    equation_matrix(&equation, (double(*)[UNKNOWN_ROOM])at->g, NULL, matrix.lu);
    factor_matrix(&matrix);
    solve_factored(&matrix, s);
    add_terms(law, 1, s, change);
}

/* (I - dt J)^-1 v, with all its digits even if the source removes nearly all of v. Each term acts
 * for its span in place of dt. */
static void respond_to_change(const physics *law, const source_slopes *at, double dt,
                              const double *spans, const double *v, double *response)
{
    amounts pushed;
    split_change(law, v, response, pushed);
    respond(law, at, dt, spans, pushed, response);
}

static double find_pace(const step_plan *plan, const double *u)
{
    _Alignas(64) double table[TABLE_LINES * PITCH];
    if (KNOWN.later_scales == 0)
        return 0;
    tabulate_point(plan, u, table);
    return table[speed_line(0, PACE)];
}

static void map_thick_cell(const step_plan *plan, const double *u, thick_cell_maps *maps)
{
    physics law;
    source_slopes at;
    term_weights w;
    fast_terms fast;
    take_physics(plan, &law);
    find_source_slopes(&law, u, &at);
    weigh_terms(at.rates, law.spacing[0], LAW.speed(law.parameters, 0, u), find_pace(plan, u), &w);
    find_fast_terms_of_point(&law, u, w.shares, &fast);
    amounts spans; /* a term's early part does not see the shortest waves, so it does not count */
    FOR_UNKNOWNS (k)
        spans[k] = late_span(fast.shares[k], plan->dt);
    for (int j = 0; j < VARIABLES; j++) {
        cell_vector unit = {0}, response;
        unit[j] = 1;
        respond_to_change(&law, &at, plan->dt, spans, unit, response);
        settle_at_point(&law, &fast, response, (amounts){0});
        settle_at_point(&law, &fast, unit, (amounts){0});
        FOR_VARIABLES (k) {
            maps->settled[k][j] = unit[k];
            maps->response[k][j] = response[k];
        }
    }
}

/* The Jacobian of the flux at u, plus that of the products with the factors at `medium`. */
static state_matrix jacobian_in_medium(const physics *law, const double *u, const double *medium)
{
    state_matrix jacobian = scaled_jacobian(law, 0, u, 1);
    const state_matrix gap = product_mismatch(law, 0, u, medium);
    for (int j = 0; LAW.product && j < VARIABLES; j++)
        FOR_VARIABLES (k)
            jacobian.columns[j][k] += gap.columns[j][k];
    return jacobian;
}

static void map_thick_face(const step_plan *plan, const double *below, const double *above,
                           thick_face_maps *maps)
{
    const double lead = plan->dt;
    physics law;
    cell_vector cells[2], centre;
    source_slopes at[2];
    term_weights w;
    fast_terms fast;
    amounts rates, spans;
    take_physics(plan, &law);
    copy_point(below, cells[0]);
    copy_point(above, cells[1]);
    find_face_point(&law, 0, cells, centre);
    for (int side = 0; side < 2; side++)
        find_source_slopes(&law, cells[side], &at[side]);
    FOR_UNKNOWNS (k)
        rates[k] = (at[0].rates[k] + at[1].rates[k]) / 2;
    weigh_terms(rates, law.spacing[0],
                greater(LAW.speed(law.parameters, 0, below), LAW.speed(law.parameters, 0, above)),
                greater(find_pace(plan, below), find_pace(plan, above)), &w);
    find_fast_terms_of_point(&law, centre, w.shares, &fast);
    find_face_spans(&law, 0, centre, cells, &fast, lead, spans);
    for (int side = 0; side < 2; side++) {
        state_matrix driving = jacobian_in_medium(&law, cells[side], centre);
        const state_matrix carrying = jacobian_in_medium(&law, centre, cells[side]);
        for (int j = 0; j < VARIABLES; j++) {
            cell_vector shift = {0};
            amounts pushed;
            settle_at_point(&law, &fast, driving.columns[j], pushed);
            respond(&law, &fast.at, lead, spans, pushed, shift);
            FOR_VARIABLES (k) {
                maps->shift[side][k][j] = (side ? -lead : lead) / law.spacing[0] * shift[k];
                maps->carried[side][k][j] = carrying.columns[j][k];
            }
        }
    }
}

static const thick_methods thick_cell_methods = {survey_thick_tile, find_thick_speeds,
                                                 map_thick_cell, map_thick_face};

#endif
