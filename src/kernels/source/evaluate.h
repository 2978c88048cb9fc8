/* The law's functions at a row of points, for the solver to look ahead with. */
#ifndef KERNELS_SOURCE_EVALUATE_H
#define KERNELS_SOURCE_EVALUATE_H

#include "kernels/source/terms.h"

KERNEL void evaluate_points(const step_plan *shared_plan, const double *row, int count,
                            law_values *out)
{
    const step_plan plan = *shared_plan;
    physics law;
    take_physics(&plan, &law);
    FOR_LANES (i, count) {
        cell_vector u, f;
        amounts r;
        load_point(row + i, u);
        FOR_AXES (axis) {
            LAW.flux(law.parameters, axis, u, f);
            FOR_VARIABLES (k)
                out->parts[VALUES_OF_F + axis][k][i] = f[k];
        }
        explicit_source(law.parameters, u, f);
        FOR_VARIABLES (k)
            out->parts[VALUES_OF_Q][k][i] = f[k];
        residuals_at(&law, u, r);
        FOR_UNKNOWNS (k)
            out->parts[VALUES_OF_R][k][i] = r[k];
        out->rates[i] = cell_rate(law.parameters, plan.inverse_spacing, u);
    }
}

#endif
