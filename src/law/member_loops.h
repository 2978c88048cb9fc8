/* The source of a law with families of variables, as loops over their members.
 *
 * A *line* holds one quantity for a run of neighbouring cells, and a *row* has a line for each
 * member of each variable. What all members of a cell share, such as a sum, is in the *cell lines*.
 * Generated code is compiled with this header, so its names have the library's prefix. */
#ifndef RFV_LAW_MEMBER_LOOPS_H
#define RFV_LAW_MEMBER_LOOPS_H

#include <relaxfv/relaxfv.h>

enum { RFV_LINE_LENGTH = 72 };

/* The first cell lines. After them come the n unknowns of the implicit solve, its n defects, their
 * n sizes and its n x n matrix, and then the generated code's own. */
enum { RFV_X_LINE, RFV_HEALTH_LINE, RFV_FIRST_UNKNOWN_LINE };

/* What the generated code reads and writes, at one member. */
typedef struct {
    const double *p, *constants;
    double *cell_lines, *state_row, *gain_row, *source_row;
    const double *field_row;
    ptrdiff_t offsets[RFV_MAX_VARIABLES]; /* of each column's line in a row */
    double y, t;
    double span;         /* for which the stiff source acts */
    double kept, scaled; /* the state becomes `kept` times itself plus `scaled` times its change */
} rfv_member_view;

/* These act on cell i, and may be NULL. `each` runs for every member, between the others. */
typedef void rfv_cell_function(const rfv_member_view *at, ptrdiff_t i);
typedef struct {
    rfv_cell_function *before, *each, *after;
} rfv_member_loop;

/* A pass is some loops in turn, since a sum may need an earlier one. */
typedef enum {
    RFV_KEPT_SUMS, /* finds the sums that the stiff source cannot change */
    RFV_GUESS,     /* sets the unknowns from a state */
    RFV_LINEARISE, /* gives the defects, their sizes and the matrix at the unknowns */
    RFV_SETTLE,    /* changes the state as the unknowns say */
    RFV_SOURCE,    /* writes Q */
    RFV_HEALTH,    /* gives a number that is positive where the state is physical */
    RFV_PASSES
} rfv_member_pass;
enum { RFV_LOOPS_IN_PASS = 4 };

#endif
