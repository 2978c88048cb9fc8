#include "solver/tableaux.h"

/* Boscarino (2009), whose fractions are given here as doubles. */
#define BHR_G (424782. / 974569)
#define BHR_B3 0.1973398903788692
#define BHR_B 0.4128980428124743, 0, BHR_B3, -0.04610445469982568, BHR_G

/* Pareschi and Russo (2005); Ascher, Ruuth and Spiteri (1997). */
#define G 0.29289321881345247560    /* 1 - 1/sqrt(2) */
#define D (-0.70710678118654752440) /* 1 - 1/(2 G) */
#define ALPHA 0.24169426078821
#define BETA 0.06042356519705
#define ETA 0.12915286960590

// clang-format off
const rfv_tableau built_in_tableaux[] = {
    {"bhr553", 5,
     (const double[]){0, 0, 0, 0, 0,
                      2 * BHR_G, 0, 0, 0, 0,
                      BHR_G, BHR_G, 0, 0, 0,
                      -0.8009984530656287, 0, 3.141211028174309, 0, 0,
                      0.35675320777963954, -BHR_B3, 0.8819488413937908, -0.04136215879462423, 0},
     (const double[]){BHR_B},
     (const double[]){0, 0, 0, 0, 0,
                      BHR_G, BHR_G, 0, 0, 0,
                      BHR_G, -6.963508421466585e-14, BHR_G, 0, 0,
                      -0.06675868701958376, -6.129659659417482e-13, 1.971104740620395, BHR_G, 0,
                      BHR_B},
     (const double[]){BHR_B}},
    {"ars443", 5,
     (const double[]){0,        0,       0,      0,       0,
                      1. / 2,   0,       0,      0,       0,
                      11. / 18, 1. / 18, 0,      0,       0,
                      5. / 6,   -5. / 6, 1. / 2, 0,       0,
                      1. / 4,   7. / 4,  3. / 4, -7. / 4, 0},
     (const double[]){1. / 4,   7. / 4,  3. / 4, -7. / 4, 0},
     (const double[]){0, 0,       0,       0,      0,
                      0, 1. / 2,  0,       0,      0,
                      0, 1. / 6,  1. / 2,  0,      0,
                      0, -1. / 2, 1. / 2,  1. / 2, 0,
                      0, 3. / 2,  -3. / 2, 1. / 2, 1. / 2},
     (const double[]){0, 3. / 2,  -3. / 2, 1. / 2, 1. / 2}},
    {"ssp3-433", 4,
     (const double[]){0, 0,      0,      0,
                      0, 0,      0,      0,
                      0, 1,      0,      0,
                      0, 1. / 4, 1. / 4, 0},
     (const double[]){0, 1. / 6, 1. / 6, 2. / 3},
     (const double[]){ALPHA,  0,         0,                        0,
                      -ALPHA, ALPHA,     0,                        0,
                      0,      1 - ALPHA, ALPHA,                    0,
                      BETA,   ETA,       0.5 - BETA - ETA - ALPHA, ALPHA},
     (const double[]){0,      1. / 6,    1. / 6,                   2. / 3}},
    {"ars222", 3,
     (const double[]){0, 0,     0,
                      G, 0,     0,
                      D, 1 - D, 0},
     (const double[]){D, 1 - D, 0},
     (const double[]){0, 0,     0,
                      0, G,     0,
                      0, 1 - G, G},
     (const double[]){0, 1 - G, G}},
    {"ssp2-222", 2,
     (const double[]){0,   0,
                      1,   0},
     (const double[]){0.5, 0.5},
     (const double[]){G,         0,
                      1 - 2 * G, G},
     (const double[]){0.5,       0.5}},
    {NULL, 0, NULL, NULL, NULL, NULL}};
// clang-format on

const char *const explicit_tableau_name = "ssp-rk3";

/* Shu and Osher (1988). */
const imex_tableau explicit_tableau = {
    .stages = 3, .explicit_rows = {{0}, {1}, {0.25, 0.25}, {1. / 6, 1. / 6, 2. / 3}}};

static rfv_status copy_part(int stages, const double *a, const double *b, bool is_explicit,
                            double rows[][MAX_STAGES], rfv_error *error)
{
    const char *part = is_explicit ? "explicit" : "implicit";
    double weights = 0;
    for (int i = 0; i <= stages; i++)
        for (int j = 0; j < stages; j++) {
            const double value = rows[i][j] = i < stages ? a[i * stages + j] : b[j];
            weights += i == stages ? value : 0;
            if (!isfinite(value))
                return REFUSE(error, "the %s tableau has an entry that is not finite", part);
            if (j > i - is_explicit && value != 0)
                return REFUSE(
                    error,
                    "the %s tableau must be %slower triangular, but has %g in row %d, column %d",
                    part, is_explicit ? "strictly " : "", value, i + 1, j + 1);
            if (j == i && value < 0)
                return REFUSE(
                    error, "the implicit tableau has a negative diagonal entry, in row %d", i + 1);
        }
    return fabs(weights - 1) <= 1e-8
               ? RFV_OK
               : REFUSE(error, "the %s weights sum to %.10g instead of 1", part, weights);
}

static rfv_status find_echoes(imex_tableau *t, rfv_error *error)
{
    t->echoes[0] = t->implicit_rows[0][0] == 0;
    for (int i = 1; i <= t->stages; i++) {
        const double diagonal = i < t->stages ? t->implicit_rows[i][i] : 0;
        double sum = 0;
        for (int j = 0; j < i; j++) {
            if (j > 0 && t->implicit_rows[j][j] == 0 && t->implicit_rows[i][j] != 0)
                return REFUSE(error,
                              "stage %d has a zero on the implicit diagonal, yet its source is "
                              "used; only the first stage may do that",
                              j + 1);
            sum += t->implicit_rows[i][j] * t->echoes[j];
        }
        sum = fabs(sum) < 1e-10 ? 0 : sum; /* the coefficients' own rounding */
        if (diagonal != 0)
            t->echoes[i] = -sum / diagonal;
        else
            t->leftovers[i] = sum;
    }
    return RFV_OK;
}

rfv_status copy_tableau(const rfv_tableau *from, imex_tableau *to, rfv_error *error)
{
    if (from->stages < 1 || from->stages > MAX_STAGES)
        return REFUSE(error, "a tableau has 1 to %d stages, not %d", MAX_STAGES, from->stages);
    *to = (imex_tableau){.stages = from->stages};
    TRY(copy_part(from->stages, from->explicit_a, from->explicit_b, true, to->explicit_rows,
                  error));
    TRY(copy_part(from->stages, from->implicit_a, from->implicit_b, false, to->implicit_rows,
                  error));
    return find_echoes(to, error);
}
