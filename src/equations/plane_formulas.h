/* Writing the formulas of a law with families out member by member, in the planes of a state. */
#ifndef EQUATIONS_PLANE_FORMULAS_H
#define EQUATIONS_PLANE_FORMULAS_H

#include "equations/family_system.h"
#include "formula/expansion.h"

typedef struct {
    expansion expansion;
    const family_system *family;
    slot_program *program; /* whose last three inputs are x, y and t */
    const node *formulas;  /* by column: what stands for its planes, or NO_NODE; or NULL */
    int member;
} plane_writer;

/* Starts a program with `count` formulas of `planes` planes. The system's tree must not grow until
 * the writer is closed. Returns false without memory. */
bool open_plane_writer(plane_writer *w, const family_system *f, const node *formulas, int count,
                       int planes);
/* A typed or lowered formula, at one member of the subscripts that it takes. */
node write_member(plane_writer *w, node formula, subscripts of, int member);
/* The plane of a column's member, or else its formula. */
node write_plane(plane_writer *w, int plane);
/* Hands the finished program over, or with `kept` NULL drops it. */
rfv_status close_plane_writer(plane_writer *w, slot_program **kept, rfv_error *error);

/* Gives the value of a constant formula at each member. */
rfv_status tabulate_members(const family_system *f, node formula, subscripts of, double *values,
                            rfv_error *error);
/* Finds whether a formula without a free index is a sum of constant multiples of the variables'
 * planes, and if so gives those. */
rfv_status find_plane_weights(const family_system *f, node formula, double *weights,
                              bool *is_linear, rfv_error *error);

#endif
