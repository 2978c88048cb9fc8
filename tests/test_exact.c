/* Exact solutions against closed forms. */
#include "support.h"

#include <complex.h>

static double *exact_at(rfv_solver *solver, double time)
{
    double *state = malloc(state_size(solver) * sizeof *state);
    rfv_error error;
    cr_assert_eq(rfv_solver_exact(solver, time, state, &error), RFV_OK, "%s", error.message);
    return state;
}

/* One mode of 1D Jin-Xin by its eigenvalues, in long double, from u = 1 and v = v0. */
static void jin_xin_mode(long double k, long double a, long double tau, bool murthy, long double v0,
                         long double t, long double complex *u, long double complex *v)
{
    const long double complex c = murthy ? 1 : 0, m00 = -c * a, m01 = c - I * k,
                              m10 = a / tau - I * k, m11 = -1 / tau;
    const long double complex trace = m00 + m11, determinant = k * k + I * k * (a / tau + c);
    const long double complex fast =
                                  trace * (1 + csqrtl(1 - 4 * determinant / (trace * trace))) / 2,
                              slow = determinant / fast;
    const long double complex e_slow = cexpl(slow * t), e_fast = cexpl(fast * t), gap = slow - fast;
    const long double complex du = m00 + m01 * v0, dv = m10 + m11 * v0;
    *u = (e_slow * (du - fast) - e_fast * (du - slow)) / gap;
    *v = (e_slow * (dv - fast * v0) - e_fast * (dv - slow * v0)) / gap;
}

Test(exact, follows_the_eigenvalues_for_every_tau_in_both_forms)
{
    const double k = 6 * M_PI, damping = sin(k / 64) / (k / 64);
    for (int exponent = 0; exponent >= -16; exponent--)
        for (int form = 0; form < 2; form++) {
            rfv_solver *solver = make_solver(
                "jin-xin-smooth",
                str("grid.nx=32|model.tau=1e%d|model.form=%s|initial.u=cos(6*pi*x)|initial.v=0.2*u",
                    exponent, all_forms[form]));
            double *state = exact_at(solver, 0.35);
            long double complex u, v;
            jin_xin_mode(k, 0.7, pow(10, exponent), form == 0, 0.2, 0.35, &u, &v);
            for (int i = 0; i < 32; i++) {
                const long double complex wave = damping * cexpl(I * k * (i + 0.5) / 32);
                assert_near(state[i], (double)creall(u * wave), 1e-12);
                assert_near(state[32 + i], (double)creall(v * wave), 1e-12);
            }
            free(state);
            rfv_solver_destroy(solver);
        }
}

Test(exact, handles_coinciding_eigenvalues_and_the_mean)
{
    /* With a = 0 and tau = 1/(2k), the classical system is critically damped. */
    rfv_solver *solver =
        make_solver("jin-xin-smooth", "grid.nx=8|initial.sampling=point|model.form=classical|model."
                                      "a=0|model.tau=1/(4*pi)|initial.u=cos(2*pi*x)|initial.v=1");
    double *state = exact_at(solver, 0.3), kt = 2 * M_PI * 0.3;
    for (int i = 0; i < 8; i++) {
        const double phase = 2 * M_PI * (i + 0.5) / 8;
        assert_near(state[i], (1 + kt) * exp(-kt) * cos(phase), 1e-13);
        assert_near(state[8 + i], exp(-2 * kt) + kt * exp(-kt) * sin(phase), 1e-13);
    }
    free(state);
    rfv_solver_destroy(solver);
}

Test(exact, is_advection_in_the_plane_as_tau_vanishes)
{
    const char *const taus[] = {"0", "1e-300", "1e-30", "1e-15", NULL};
    const char *wave = "exp(sin(2*pi*(x-%g) + pi*(y-%g)))", *grid = "grid.nx=12|grid.ny=10";
    rfv_solver *moved = make_solver("jin-xin-2d-offset",
                                    str("%s|initial.u=%s", grid, str(wave, 0.7 * 0.3, 0.5 * 0.3)));
    EACH (tau, taus) {
        rfv_solver *solver =
            make_solver("jin-xin-2d-offset", str("%s|model.tau=%s|initial.u=%s|initial.w=0", grid,
                                                 *tau, str(wave, 0.0, 0.0)));
        double *state = exact_at(solver, 0.3);
        cr_assert_lt(max_difference(state, field(moved, 0), state_size(solver)), 1e-12, "tau = %s",
                     *tau);
        free(state);
        rfv_solver_destroy(solver);
    }
    rfv_solver_destroy(moved);
}

Test(exact, in_the_plane_reduces_to_one_dimension)
{
    rfv_solver *line =
        make_solver("jin-xin-smooth", "grid.nx=16|model.tau=0.05|model.a=0.5|initial.v=0.1");
    rfv_solver *plane = make_solver(
        "jin-xin-2d-smooth",
        "grid.nx=1|grid.ny=16|model.tau=0.05|model.a=0|initial.u=sin(2*pi*y)|initial.w=0.1");
    double *a = exact_at(line, 0.4), *b = exact_at(plane, 0.4);
    cr_assert_lt(max_difference(a, b, 16), 1e-13);
    cr_assert_lt(max_difference(a + 16, b + 32, 16), 1e-13);
    free(a);
    free(b);
    rfv_solver_destroy(line);
    rfv_solver_destroy(plane);
}

Test(exact, carries_a_pulse_out_of_an_open_domain)
{
    rfv_solver *solver = make_solver("jin-xin-pulse", "model.tau=0|grid.nx=100");
    rfv_solver *moved =
        make_solver("jin-xin-pulse", "grid.nx=100|initial.u=x > 0.25 + 0.7*0.805 ? 2 : 1");
    double *state = exact_at(solver, 0.805);
    cr_assert_lt(max_difference(state, field(moved, 0), 100), 1e-3);
    free(state);
    rfv_solver_destroy(solver);
    rfv_solver_destroy(moved);
}

Test(exact, is_unavailable_for_a_nonlinear_model)
{
    rfv_solver *solver = make_solver("broadwell-smooth", "grid.nx=4");
    double state[12];
    rfv_error error;
    cr_assert_eq(rfv_solver_exact(solver, 0.1, state, &error), RFV_UNAVAILABLE);
    assert_contains(error.message, "not linear");
    rfv_solver_destroy(solver);
}
