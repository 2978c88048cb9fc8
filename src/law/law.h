/* From a model and its parameters to the law of constants.h. */
#ifndef LAW_LAW_H
#define LAW_LAW_H

#include "law/probes.h"

/* With more unknowns, inlining a linear solve into every stage only slows the compiler. */
enum { MAX_INLINE_UNKNOWNS = 3 };

typedef enum { FORM_MURTHY, FORM_CLASSICAL, FORM_COUNT } form_kind;
extern const char *const form_names[FORM_COUNT];

typedef struct {
    /* These are given. */
    const rfv_model *model;
    bool is_built_in; /* and so needs no probing */
    bool is_typed;    /* and so declares nothing that could be wrong */
    form_kind form;
    double tau;
    /* Of each of the model's terms, the entries of its direction that depend on parameters. The
     * shape then holds for any values of those. */
    unsigned tunable[RFV_MAX_VARIABLES];
    int averaged_parts; /* the last of the stored fields, which stand for parts of typed sources */
    bool has_linear_source; /* a Q that is known to be linear */

    law_constants constants; /* whose parameters are given too */
    law_shape shape;
    residual_relations relations;
} balance_law;

/* The classical form, with the default parameters and a tau of 1. */
balance_law default_law(const rfv_model *model);

/* Works out the rest from what is given. */
rfv_status reduce_law(balance_law *law, rfv_error *error);

double time_of_term(const balance_law *law, const rfv_relaxation *term);
double shortest_time(const balance_law *law);

/* The same law in the classical form; and that with every time 0. */
law_constants classical_constants(const balance_law *law);
law_constants instant_constants(const balance_law *law);

/* The residuals of the reduced terms. */
void law_residuals(const balance_law *law, const double *u, double *r);

#endif
