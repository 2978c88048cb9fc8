/* How a balance law is described to relaxfv:
 *
 *     U_t + F(U, a)_x + G(U, a)_y = sum_k d_k r_k(U, a)/tau_k + Q(U, a)
 *
 * The sum is the stiff source. Each of its terms has a residual r_k that vanishes at equilibrium, a
 * constant direction d_k and a time tau_k, which may be 0. There may be none, and they may depend
 * on each other. Q is not stiff. The fields `a` are given, and may include x, y and t.
 *
 * The left side may also have non-conservative products, B(U, a) W(U, a)_x and the like in y.
 *
 * In Murthy's form the coupled variable also gets -tau times the stiff source of all the others.
 *
 * A model is one C file: static functions of a single state, then `RFV_MODEL = {...};` with
 * designated initialisers. The schemes are compiled around it, so its functions are inlined and
 * vectorised. They must be pure, and must return (NaN will do) for any input. Throughout, `p`
 * holds the parameters and `u` the variables and then the fields, in the order of the descriptor;
 * axis 0 is x. */
#ifndef RELAXFV_MODEL_H
#define RELAXFV_MODEL_H

#include <math.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These sizes and the structs inside rfv_model are frozen. Only rfv_model grows, at its end. */
enum { RFV_MAX_VARIABLES = 16, RFV_MAX_PARAMETERS = 16, RFV_MAX_POSITIVES = 16 };

typedef enum {
    RFV_CONSERVED, /* has no residual of its own */
    RFV_COUPLED,   /* has a stiff source in Murthy's form alone; at most one variable */
    RFV_RELAXED    /* has a residual, whose direction is this variable and whose time is tau */
} rfv_role;

typedef struct {
    const char *name;
    const char *meaning; /* optional */
    rfv_role role;
} rfv_variable;

typedef struct {
    const char *name;
    double value;        /* the default */
    const char *meaning; /* optional */
    bool bounded;        /* whether values must exceed `above` */
    double above;
} rfv_parameter;

/* One term of the stiff source. */
typedef struct {
    const char *name;
    const char *time; /* the parameter that is its relaxation time; NULL for tau */
    double direction[RFV_MAX_VARIABLES];
} rfv_relaxation;

/* A function of position that the case gives. The names x, y and t stand for those coordinates
 * instead, and come after all others. */
typedef struct {
    const char *name;
    const char *meaning; /* optional */
} rfv_field;

typedef struct {
    const char *name;
    const char *summary; /* optional */
    int dimensions;      /* 1 or 2 */

    /* Each list ends at its first entry without a name. A parameter named tau is the case's
     * model.tau, for a flux that needs it. */
    rfv_variable variables[RFV_MAX_VARIABLES];
    rfv_parameter parameters[RFV_MAX_PARAMETERS];

    /* Sets f[k] for every variable k. */
    void (*flux)(const double *p, int axis, const double *u, double *f);
    /* Bounds the magnitude of the flux Jacobian's eigenvalues. */
    double (*speed)(const double *p, int axis, const double *u);
    /* Sets r[k] for every relaxed variable k, or for every entry k of `relaxations`. Left out if
     * there is no stiff source. */
    void (*residual)(const double *p, const double *u, double *r);

    /* Optional: sets q[n] to the quantity named positive_names[n]. A state is physical when all
     * of them are above zero. */
    void (*positives)(const double *p, const double *u, double *q);
    const char *positive_names[RFV_MAX_POSITIVES];

    /* Optional: replaces u by its mirror image in a wall normal to `axis`; linear in u. A model
     * without it takes no walls. */
    void (*reflect)(int axis, double *u);

    /* Optional: sets dr[k][j] to the derivative of r[k] by u[j]. Entries start at zero. */
    void (*jacobian)(const double *p, const double *u, double dr[][RFV_MAX_VARIABLES]);
    /* Optional, with `jacobian`, for a single residual that is quadratic in the relaxed and
     * coupled variables: the coefficient of s^2 in r(u + s d). The implicit solve is then a
     * closed form, provided that the source has one equilibrium and never amplifies. */
    double (*curvature)(const double *p, const double *u, const double *d);
    /* Flux and residual are linear in u. The implicit solve is then a closed form, and the model
     * has exact solutions unless it has a `source`. It takes no fields. */
    bool linear;

    /* Optional, in place of RFV_RELAXED: terms with any direction and time. */
    rfv_relaxation relaxations[RFV_MAX_VARIABLES];
    /* Optional: sets q to the source Q, which is taken explicitly. Entries start at zero. */
    void (*source)(const double *p, const double *u, double *q);
    /* Optional. Variables and fields together number at most RFV_MAX_VARIABLES. */
    rfv_field fields[RFV_MAX_VARIABLES];

    /* Optional: sets l to the flux Jacobian's distinct eigenvalues, always in the same order, and
     * returns their number, which may depend on the axis alone. The upwind schemes then work wave
     * by wave. A flux that is linear with constant coefficients needs none. */
    int (*waves)(const double *p, int axis, const double *u, double *l);
    /* Optional: sets df to the flux Jacobian times d, which is otherwise found by differences. */
    void (*flux_derivative)(const double *p, int axis, const double *u, const double *d,
                            double *df);

    /* Optional: sets out to B(u) (W(to) - W(from)), for the products B W_x along `axis`. Entries
     * start at zero. `speed`, `waves` and `flux_derivative` then describe the matrix F_U + B W_U.
     */
    void (*product)(const double *p, int axis, const double *u, const double *from,
                    const double *to, double *out);
} rfv_model;

#define RFV_MODEL __attribute__((unused)) static const rfv_model rfv_this_model

#ifdef __cplusplus
}
#endif

#endif
