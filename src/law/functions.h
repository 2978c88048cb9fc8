/* A law's functions of one point. Those that an rfv_model has too mean the same as there. Generated
 * code is compiled with this header, so its names have the library's prefix. */
#ifndef RFV_LAW_FUNCTIONS_H
#define RFV_LAW_FUNCTIONS_H

#include <relaxfv/relaxfv.h>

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
    /* Of typed equations that call tables: the number and the argument of stray_formulas. */
    void (*strays)(const double *p, const double *u, double *out);
} rfv_law_functions;

#endif
