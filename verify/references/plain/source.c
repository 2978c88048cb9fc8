/* Both stages move a state along the directions, V = base + sum_k d_k s_k, and in those amounts
 * they read  weight s = gain r(V) + push.  That form divides by no tau. */
#include "source.h"

#include <math.h>

enum { MAX_ITERATIONS = 50 };
/* Newton's method squares this once more. */
static const double last_correction = 1e-9;

typedef double residual_matrix[PLAIN_RESIDUALS][PLAIN_RESIDUALS];

typedef struct {
    double weight;
    residual_matrix gain;
    plain_residuals push;
} stage;

plain_law plain_law_of(const plain_model *model, const double *parameters, double tau,
                       bool murthy_form)
{
    plain_law law = {.model = model, .tau = tau};
    for (int n = 0; n < PLAIN_PARAMETERS; n++)
        law.parameters[n] = parameters[n];
    for (int k = 0; k < model->residuals; k++) {
        law.directions[k].of[model->variables - model->residuals + k] = 1;
        law.directions[k].of[model->coupled] = murthy_form ? -tau : 0;
    }
    return law;
}

static double dot(plain_state a, plain_state b)
{
    return a.of[0] * b.of[0] + a.of[1] * b.of[1] + a.of[2] * b.of[2];
}

static plain_state solve(const plain_law *law, const stage *equation, plain_state v)
{
    double s[PLAIN_RESIDUALS] = {0};
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const plain_relaxation r = law->model->relaxation(law->parameters, v);
        double miss[PLAIN_RESIDUALS];
        residual_matrix slope;
        for (int k = 0; k < PLAIN_RESIDUALS; k++) {
            const double *gain = equation->gain[k];
            miss[k] = gain[0] * r.value.of[0] + gain[1] * r.value.of[1] + equation->push.of[k] -
                      equation->weight * s[k];
            for (int l = 0; l < PLAIN_RESIDUALS; l++)
                slope[k][l] = (k == l ? equation->weight : 0) -
                              gain[0] * dot(r.gradient[0], law->directions[l]) -
                              gain[1] * dot(r.gradient[1], law->directions[l]);
        }
        if (law->model->residuals == 1)
            slope[1][1] = 1; /* for the unknown that it lacks */
        const double determinant = slope[0][0] * slope[1][1] - slope[0][1] * slope[1][0];
        const double change[] = {(slope[1][1] * miss[0] - slope[0][1] * miss[1]) / determinant,
                                 (slope[0][0] * miss[1] - slope[1][0] * miss[0]) / determinant};
        for (int k = 0; k < PLAIN_RESIDUALS; k++) {
            s[k] += change[k];
            v = plain_plus(v, change[k], law->directions[k]);
        }
        if (fabs(change[0]) + fabs(change[1]) < last_correction)
            return v;
    }
    return (plain_state){{NAN, NAN, NAN}};
}

plain_state plain_relaxed(const plain_law *law, double k, plain_state base)
{
    return solve(law, &(stage){.weight = law->tau, .gain = {{k, 0}, {0, k}}}, base);
}

plain_state plain_taylor_relaxed(const plain_law *law, double dt, plain_state base,
                                 const plain_state *gradient, plain_state divergence)
{
    const double tau = law->tau;
    stage equation = {.weight = tau * tau};
    for (int k = 0; k < PLAIN_RESIDUALS; k++) {
        for (int l = 0; l < PLAIN_RESIDUALS; l++)
            equation.gain[k][l] =
                (k == l ? tau * dt : 0) - dt * dt / 2 * dot(gradient[k], law->directions[l]);
        equation.push.of[k] = tau * dt * dt / 2 * dot(gradient[k], divergence);
    }
    return solve(law, &equation, base);
}
