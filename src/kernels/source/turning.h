/* Backward Euler for a cell far from equilibrium, whose directions turn on the way there. The
 * source's own path solves dU = D(U) ds. So the cell takes the mean of D along that path, and
 * solves again. */
#ifndef KERNELS_SOURCE_TURNING_H
#define KERNELS_SOURCE_TURNING_H

#include "kernels/source/flow.h"

/* Each round gains about a digit in the path's end, and the pieces give it four. */
enum { TURNING_ROUNDS = 3, PATH_PIECES = 8 };
/* Directions that move the end by less than this share of a variable's size count as constant. */
static const double unseen_turn = 1e-7;

/* Sets the law's directions to their mean on the path from u by the amounts s, by the midpoint
 * rule. Where that path is undefined, it leaves them. */
static void aim_along_path(physics *law, const double *u, const double *s)
{
    physics local = *law;
    cell_vector at, middle;
    double mean[UNKNOWN_ROOM][VARIABLES] = {{0}}, poison = 0;
    copy_point(u, at);
    for (int piece = 0; piece < PATH_PIECES; piece++) {
        aim_source(&local, at);
        copy_point(at, middle);
        add_terms(&local, 0.5 / PATH_PIECES, s, middle);
        aim_source(&local, middle);
        add_terms(&local, 1.0 / PATH_PIECES, s, at);
        FOR_UNKNOWNS (k)
            FOR_VARIABLES (j) {
                mean[k][j] += local.directions[k][j] / PATH_PIECES;
                poison += 0 * mean[k][j];
            }
    }
    FOR_UNKNOWNS (k)
        FOR_VARIABLES (j)
            if (is_among(SHAPE.varying[k], j) && poison == 0)
                law->directions[k][j] = mean[k][j];
}

/* As follow_source. The amounts go with the directions that it leaves in the law. */
static void follow_turning_source(physics *law, const double *u, double dt, double *s)
{
    set_signs_frozen(law, false);
    aim_source(law, u);
    follow_source(law, u, dt, s);
    for (int round = 0; VARYING > 0 && round < TURNING_ROUNDS; round++) {
        aim_along_path(law, u, s);
        follow_source(law, u, dt, s);
    }
}

/* Returns whether the source is stiff at u within dt, and turns on the way by the amounts s. */
static bool turns_stiffly(const physics *frozen, const double *u, double dt, const double *s)
{
    physics law = *frozen;
    cell_vector end, first_end, last_end;
    term_rows dr;
    amounts_matrix g;
    bool is_stiff = false, turns = false;
    residual_jacobian(&law, u, dr);
    project_on_source(&law, dr, g);
    FOR_UNKNOWNS (k)
        is_stiff |= dt * fabs(g[k][k]) > law.times[k];
    move_along_source(&law, u, s, end);
    aim_source(&law, u);
    move_along_source(&law, u, s, first_end);
    aim_source(&law, end);
    move_along_source(&law, u, s, last_end);
    FOR_VARIABLES (j)
        turns |=
            fabs(last_end[j] - first_end[j]) > unseen_turn * size_or_one(law.variable_sizes[j]);
    return is_stiff && turns;
}

#endif
