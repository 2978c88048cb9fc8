/* A balance law as the kernels take it:
 *
 *     U_t + div F(U, a) = sum_k d_k r_k(U, a)/tau_k + Q(U, a)
 *
 * Here the d_k are independent, and so are the r_k; law.h reduces a model's own terms to these. An
 * implicit stage moves a state by D s, for one *unknown* amount s_k for each term.
 *
 * A *point* is what the model's functions read. Its *columns* are the variables, then the fields,
 * which are *stored* beside them, and then the coordinates that the model asks for. */
#ifndef LAW_CONSTANTS_H
#define LAW_CONSTANTS_H

#include <relaxfv/relaxfv.h>

enum { TIME_AXIS = 2 };
/* After a model's own parameters come the speeds of a typed flux whose Jacobian is constant. */
enum { FIRST_SPEED = RFV_MAX_PARAMETERS, PARAMETER_ROOM = FIRST_SPEED + 2 };

/* With more distinct waves along an axis, taking vectors apart loses too many digits. */
enum { MAX_WAVES = 8 };

/* Kernels are compiled for one scheme and one limiter, or for this. */
enum { EVERY_KIND = -1 };

/* What kernels are compiled for. Sets of indices are bits. */
typedef struct {
    int variables, stored, columns, parameters, positives, unknowns;
    int coordinates[3]; /* the columns of x, y and t, or -1 */
    int coupled;        /* the variable, or -1 */
    bool has_closed_form, has_linear_flux;
    unsigned waves[2];   /* on each axis: the distinct ones, among the model's or the law's */
    unsigned unit_terms; /* whose direction is 1 in one variable */
    unsigned moved[RFV_MAX_VARIABLES];   /* each term's variables, less the coupled one */
    int residuals[RFV_MAX_VARIABLES];    /* each term's residual, among the model's */
    unsigned blended[RFV_MAX_VARIABLES]; /* and those of which a multiple is added to it */
} law_shape;

/* What they read when they run. */
typedef struct {
    double parameters[PARAMETER_ROOM];
    double times[RFV_MAX_VARIABLES];
    double directions[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES]; /* [term][variable] */
    double blends[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES];     /* [term][the model's residual] */
    double waves[2][MAX_WAVES]; /* of a linear flux whose model lists none */
} law_constants;

static inline bool is_among(unsigned set, int index)
{
    return set >> index & 1;
}

#endif
