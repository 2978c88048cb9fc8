/* A balance law as the kernels take it:
 *
 *     U_t + div F(U, a) + sum_axes B(U, a) W(U, a)_x = sum_k d_k r_k(U, a)/tau_k + Q(U, a)
 *
 * Here the d_k are independent, and so are the r_k; law.h reduces a model's own terms to these. An
 * implicit stage moves a state by D s, for one *unknown* amount s_k for each term.
 *
 * A *point* is what the model's functions read. Its *columns* are the variables, then the fields,
 * which are *stored* beside them, and then the coordinates that the model asks for. */
#ifndef LAW_CONSTANTS_H
#define LAW_CONSTANTS_H

#include "law/functions.h"

/* The room in the library's own arrays. Columns number at most MAX_VARIABLES, and so do terms. */
enum { MAX_VARIABLES = 16, MAX_PARAMETERS = 16, MAX_POSITIVES = 16 };
enum { TIME_AXIS = 2 };
/* A residual may jump with the sign of this many variables, as dry friction does. */
enum { MAX_SWITCHES = 4 };
/* After a model's own parameters come the speeds of a typed flux whose Jacobian is constant, the
 * handle of the case's first table, and the signs of kernels/source/switches.h with their flag. */
enum {
    FIRST_SPEED = MAX_PARAMETERS,
    TABLES_PARAMETER = FIRST_SPEED + 2,
    SIGNS_ARE_FROZEN,
    FIRST_SIGN,
    PARAMETER_ROOM = FIRST_SIGN + MAX_SWITCHES
};

/* Formulas take a variable that may be dry at this much more than its value, so that q/h is 0
 * where both are. Its fifth power does not underflow. */
#define DRY_FLOOR 1e-60
/* A cell with under this share of its neighbour's depth is a bank, or lies ahead of a front. */
#define BANK_SHARE 0.1

/* With more distinct waves along an axis, taking vectors apart loses too many digits. */
enum { MAX_WAVES = 8 };

/* Kernels are compiled for one scheme and one limiter, or for this. */
enum { EVERY_KIND = -1 };

/* A bit for each of some variables, terms or waves. */
typedef unsigned index_set;

/* Which of some vectors are sums of multiples of the others. */
typedef struct {
    index_set dependent; /* a vector of zeros is among them */
    /* Dependent vector l is the sum of factors[l][k] times the independent k. */
    double factors[MAX_VARIABLES][MAX_VARIABLES];
} dependence;

/* What is known of a law's functions. Algebra fills this for typed equations, and probes do for a
 * model in C; closed_form.h decides has_closed_form from the rest. */
typedef struct {
    bool is_linear; /* flux and residuals, with constant coefficients and no constant term */
    bool has_linear_flux, has_linear_source;
    bool has_sided_fluxes; /* whether the cells on a face's two sides may see different fluxes */
    bool is_affine;        /* whether the residuals are affine in the amounts */
    bool has_closed_form;  /* for the implicit stages */
    index_set waves[2];    /* by axis: which of the wave speeds are distinct */
    index_set unread[MAX_VARIABLES]; /* the variables that each residual does not depend on */
    dependence residuals;

    int depth;     /* the variable of `dry`, or else the first that follows the fields on a level */
    index_set dry; /* the variable that may be 0, if there is one */
    index_set switched; /* the variables with whose sign a residual jumps */
    index_set levelled; /* the fields and coordinates that the primitives read */
    index_set pathed;   /* the variables that gain something along a path; see kernels/paths.h */
    index_set in_products[2]; /* by axis: the variables whose typed equations have a product */
    index_set coefficients;   /* the fields whose jumps would need upwind/jumps.h */
    index_set jumping;        /* those of them that do jump, if the scheme can treat that */
    bool treats_thick_cells;  /* whether the scheme takes the fluxes of upwind/thick_fluxes.h */
    index_set pivots;         /* then, those of splitting.h */
    int later_scales; /* and how often terms are thick only for the waves that others leave */
    bool is_diagonal; /* whether each of several residuals depends on its own amount alone, as in
                         BGK */
    bool has_constant_slopes; /* and whether its derivative by that is law_constants.slopes */
    bool has_families;
} law_properties;

/* The counts, and the pattern of the reduced terms. Kernels are compiled for these and for the
 * properties. */
typedef struct {
    int dimensions, variables, stored, columns, parameters, positives;
    int coordinates[3];               /* the columns of x, y and t, or -1 */
    int coupled;                      /* the variable, or -1 */
    int unknowns;                     /* with families, those of kernels/family/passes.h */
    index_set unit_terms;             /* the terms whose direction is a single variable */
    index_set moved[MAX_VARIABLES];   /* the variables that each term moves, but the coupled one */
    int residuals[MAX_VARIABLES];     /* the index of each term's residual among the law's own */
    index_set blended[MAX_VARIABLES]; /* the other residuals that are added to it, with factors */
    /* The entries of each direction that depend on the point. Their constants only scale them. */
    index_set varying[MAX_VARIABLES];
} law_shape;

/* How large things are in a case. Steps, tolerances and pivots follow these, so that units do not
 * matter. Each is 0 if the case tells nothing of it. */
typedef struct {
    double variables[MAX_VARIABLES], inverses[MAX_VARIABLES];
    /* The amount of each term that changes a variable by its size. */
    double amounts[MAX_VARIABLES];
    double residuals[MAX_VARIABLES]; /* the size of the terms that each residual is made of */
    /* The same two with stand-ins for 0, so that the kernels need not choose them. */
    double amount_units[MAX_VARIABLES], residual_units[MAX_VARIABLES];
} law_sizes;

/* The matrices of splitting.h. */
typedef struct {
    double slow[MAX_VARIABLES][MAX_VARIABLES], amounts[MAX_VARIABLES][MAX_VARIABLES];
} law_splitting;

/* What kernels read when they run. */
typedef struct {
    double parameters[PARAMETER_ROOM];
    double times[MAX_VARIABLES];
    double directions[MAX_VARIABLES][MAX_VARIABLES]; /* [term][variable] */
    double blends[MAX_VARIABLES][MAX_VARIABLES];     /* [term][the model's residual] */
    double waves[2][MAX_WAVES];                      /* of a linear flux whose model lists none */
    double slopes[MAX_VARIABLES];                    /* only with has_constant_slopes */
    law_sizes sizes;
    law_splitting splitting; /* only with treats_thick_cells */
} law_constants;

/* What kernels read of a law with families. A family is one column of the law, and has a *plane* in
 * the state for each member. A plain variable or field has one plane. */
typedef struct {
    int count;                   /* of each family's members */
    int variables, stored;       /* planes: without and with those of the fields */
    int (*lines)[MAX_VARIABLES]; /* [member][column]: its plane */
    int constant_count;
    double *constants;        /* [member][constant], for the generated code */
    int cell_lines;           /* that this code needs */
    index_set plain_unknowns; /* the unknowns of its implicit solve that are plain variables */

    double *speeds[2], fastest[2]; /* by axis and plane; 0 for a plain variable */
    index_set carried[2];          /* the plain variables that have a flux */
    int *images[2];                /* in a wall, each plane becomes a sign times this one */
    double *signs[2];
    int side_room;   /* in doubles, for the formulas of a side */
    double lower[2]; /* the grid's corner */
    int invariants;
    double *weights; /* [invariant][plane] */
} member_plan;

static inline double size_or_one(double size)
{
    return size > 0 ? size : 1;
}

/* Below this depth a cell counts as dry, and its other variables are 0. The share is far below any
 * film that matters, and far above the rounding error of a level less a bed. */
static inline double thin_depth(double size)
{
    return 1e-10 * size_or_one(size);
}

static inline bool is_among(index_set set, int index)
{
    return set >> index & 1;
}

#endif
