/* A balance law as the library holds it, whether it came from typed equations or from a model in C:
 *
 *     U_t + div F(U, a) + sum_axes B(U, a) W(U, a)_x = sum_k d_k r_k(U, a)/tau_k + Q(U, a)
 *
 * Its own terms may depend on each other. reduce_law turns them into those of constants.h. */
#ifndef LAW_LAW_H
#define LAW_LAW_H

#include "law/dependence.h"

typedef enum { FORM_MURTHY, FORM_CLASSICAL, FORM_COUNT } form_kind;
extern const char *const form_names[FORM_COUNT];

/* How a time of 0 is approached. If every parameter that is 0 is replaced by a small d, the time is
 * factor d^order. So times that are multiples of each other keep their ratio at 0. */
typedef struct {
    double factor, order;
    index_set zeros; /* the parameters that are 0 */
} vanishing_time;

typedef struct {
    const char *name, *time_name; /* NULL where there is no such term */
    double time;
    vanishing_time vanishing; /* if the time is 0 */
    double direction[MAX_VARIABLES];
    /* The entries of the direction that are not numbers. The shape holds for any values. */
    index_set tunable;
    index_set varying; /* those that depend on the point; `direction` has a 1 there */
} source_term;

typedef struct {
    const char *name;
    bool is_built_in; /* if so, it needs no probing */
    bool is_typed;    /* if so, it has exact derivatives */
    const char *column_names[MAX_VARIABLES], *meanings[MAX_VARIABLES];
    const char *parameter_names[MAX_PARAMETERS], *positive_names[MAX_POSITIVES];
    int averaged_parts; /* how many stored fields, at the end, are cell averages of source parts */

    rfv_law_functions functions;
    source_term terms[MAX_VARIABLES]; /* by the index of their residual */
    form_kind form;
    bool has_tau;
    double tau;

    law_properties properties;
    law_shape shape;
    law_constants constants;
    /* The factor by which each reduced term's direction and time were scaled. */
    double term_scales[MAX_VARIABLES];
    const char
        *unrelated_zeros[2]; /* two times of 0 whose ratio matters and is not given; or NULL */
} balance_law;

/* The first time over the second, also where both are 0. */
double time_ratio(const source_term *a, const source_term *b);
/* Lists the terms from the shortest time to the longest, and returns their number. A residual may
 * depend only on those whose times are no longer than its own. */
int order_terms(const balance_law *law, int *order);
/* Sets the reduced terms, in the shape and the constants, from the dependence of the residuals. */
void reduce_law(balance_law *law);

/* The first of the law's own terms that moves a variable; NULL if none does. */
const source_term *term_moving(const balance_law *law, int variable);
double shortest_time(const balance_law *law);
/* The axis of x, y or t; -1 for any other name. */
int coordinate_named(const char *name);

/* The law's constants in the classical form; the second also sets every time to 0. */
law_constants classical_constants(const balance_law *law);
law_constants instant_constants(const balance_law *law);

/* Multiplies the directions of `terms` that depend on the point by their values at u. */
void aim_terms(const balance_law *law, const double *u, law_constants *terms);
/* Does that to the law's own terms too, and makes it a law with constant directions. It then serves
 * for analysis near u, but no longer fits its kernels. */
void freeze_directions(balance_law *law, const double *u);

static inline double variable_size(const balance_law *law, int variable)
{
    return size_or_one(law->constants.sizes.variables[variable]);
}

static inline double wave_speed(const balance_law *law, int axis, const double *u)
{
    return law->functions.speed(law->constants.parameters, axis, u);
}

#endif
