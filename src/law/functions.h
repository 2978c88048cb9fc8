/* A law's functions of one point. Those that an rfv_model has too mean the same as there. Generated
 * code is compiled with this header, so its names have the library's prefix. */
#ifndef RFV_LAW_FUNCTIONS_H
#define RFV_LAW_FUNCTIONS_H

#include "law/member_loops.h"

typedef struct {
    void (*flux)(const double *p, int axis, const double *u, double *f);
    double (*speed)(const double *p, int axis, const double *u);
    int (*waves)(const double *p, int axis, const double *u, double *l);
    void (*flux_derivative)(const double *p, int axis, const double *u, const double *d,
                            double *df);
    void (*residual)(const double *p, const double *u, double *r);
    void (*jacobian)(const double *p, const double *u, double dr[][RFV_MAX_VARIABLES]);
    double (*curvature)(const double *p, const double *u, const double *d);
    void (*source)(const double *p, const double *u, double *q);
    void (*source_derivative)(const double *p, const double *u, const double *d, double *dq);
    void (*positives)(const double *p, const double *u, double *q);
    void (*reflect)(int axis, double *u);
    void (*product)(const double *p, int axis, const double *u, const double *from,
                    const double *to, double *out);

    /* Only typed equations have the rest. If they call tables, this gives the number and the
     * argument of stray_formulas. */
    void (*strays)(const double *p, const double *u, double *out);
    /* Sets out[k][j] for each entry j of term k's direction that depends on the point. */
    void (*directions)(const double *p, const double *u, double out[][RFV_MAX_VARIABLES]);
    /* For each switched variable in turn, the value at which its residual jumps. */
    void (*switch_points)(const double *p, const double *u, double *out);
    /* The quantities K of `reconstruct`, and the variables that have K = d. The second takes the
     * fields and coordinates of u, and starts from its variables if it has to iterate. */
    void (*primitives)(const double *p, const double *u, double *out);
    void (*from_primitives)(const double *p, const double *u, const double *d, double *out);
    /* The change of F plus B times that of W, if the fields and coordinates change by d at a fixed
     * K. Only a law with curved paths has it; see kernels/paths.h. */
    void (*defect)(const double *p, int axis, const double *u, const double *d, double *out);
} rfv_law_functions;

#endif
