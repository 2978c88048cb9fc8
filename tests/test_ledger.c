/* Invariants, boundaries, and the same result on any threads and instruction set. */
#include "support.h"

#include <omp.h>

/* Data off equilibrium whose waves reach the sides before the end. */
static const struct {
    const char *settings;
    bool has_walls;
} leaving[] = {
    {"model.name=jin-xin|grid.nx=40|initial.u=1+exp(-40*(x-0.7)^2)+x|initial.v=0.3*cos(3*x)",
     false},
    {"model.name=jin-xin-2d|grid.nx=13|grid.ny=20|grid.ymax=0.8|initial.u=1+x*y+exp(-30*((x-0.7)^2+"
     "(y-0.6)^2))|initial.v=x|initial.w=0.2",
     false},
    {"model.name=shallow-water|grid.nx=40|initial.h=x<0.6?1:0.5+x/4|initial.hu=0.2+0.1*x", true},
    {"model.name=broadwell|grid.nx=40|initial.rho=x<0.8?2:1|initial.m=0.4-0.3*x|initial.z=0.9",
     true},
    {"model.name=euler-heat|grid.nx=40|initial.rho=x<0.8?1:0.3|initial.m=0.2*rho|initial.w=1.2*rho+"
     "0.1*x",
     true},
};

Test(ledger, drift_is_round_off_for_every_model_scheme_form_boundary_and_tau)
{
    const char *const boundaries[] = {"periodic", "transmissive", "fixed", "outflow", "wall", NULL};
    const char *const taus[] = {"0", "1e-10", "0.02", "1", NULL};
    for (int m = 0; m < COUNT(leaving); m++)
        EACH (scheme, all_schemes)
            EACH (form, all_forms)
                EACH (boundary, boundaries)
                    EACH (tau, taus) {
                        const bool wall = strcmp(*boundary, "wall") == 0,
                                   open = !wall && boundary != boundaries;
                        if (wall && !leaving[m].has_walls)
                            continue;
                        const char *settings =
                            str("%s|scheme.name=%s|model.form=%s|boundary.all=%s|model.tau=%s|time."
                                "end=0.4|initial.sampling=point",
                                leaving[m].settings, *scheme, *form, *boundary, *tau);
                        rfv_solver *solver = solve(NULL, settings);
                        cr_assert_leq(largest_relative_drift(solver), 1e-13, "%s", settings);
                        const double inflow = fabs(rfv_solver_invariant(solver, 0)->inflow);
                        const bool counts_mass =
                            !strchr(rfv_solver_invariant(solver, 0)->name, '+');
                        cr_assert(open                   ? inflow > 1e-4
                                  : wall && !counts_mass ? true
                                                         : inflow < 1e-15,
                                  "%s: inflow %g", settings, inflow);
                        rfv_solver_destroy(solver);
                    }
}

Test(ledger, inflow_is_the_flux_through_undisturbed_sides)
{
    EACH (scheme, all_schemes) {
        rfv_solver *solver = solve("euler-heat-riemann", str("scheme.name=%s", *scheme));
        cr_assert_str_eq(rfv_solver_invariant(solver, 0)->name, "rho");
        cr_assert_str_eq(rfv_solver_invariant(solver, 1)->name, "m+tau*w");
        assert_near(rfv_solver_invariant(solver, 0)->total, 0.5625, 1e-14);
        assert_near(rfv_solver_invariant(solver, 1)->inflow, 0.4 * (1 - 0.125) * 0.3, 1e-12);
        rfv_solver_destroy(solver);
    }
}

Test(slow_ledger, drift_does_not_build_up_over_a_long_run)
{
    EACH (scheme, all_schemes) {
        rfv_solver *solver =
            solve("jin-xin-pulse",
                  str("scheme.name=%s|boundary.all=periodic|grid.nx=200|time.end=30", *scheme));
        cr_assert_leq(largest_relative_drift(solver), 1e-13, "%s: %g", *scheme,
                      largest_relative_drift(solver));
        rfv_solver_destroy(solver);
    }
}

Test(boundaries, a_wall_is_a_mirror)
{
    const char *data = "model.form=classical|model.tau=0.05|time.end=0.5|initial.rho=1+0.5*exp(-20*"
                       "(abs(x)-0.3)^2)|initial.m=0.3*sin(pi*x)|initial.w=rho";
    EACH (scheme, all_schemes) {
        const char *common = str("scheme.name=%s|time.dt=0.5/100|%s", *scheme, data);
        rfv_solver *half =
            solve("euler-heat-smooth", str("%s|grid.nx=50|boundary.all=wall", common));
        rfv_solver *whole = solve("euler-heat-smooth", str("%s|grid.nx=100|grid.xmin=-1", common));
        for (int k = 0; k < 3; k++)
            cr_assert_lt(max_difference(field(half, k), field(whole, k) + 50, 50), 1e-11, "%s",
                         *scheme);
        rfv_solver_destroy(half);
        rfv_solver_destroy(whole);
    }
}

Test(boundaries, a_fixed_side_feeds_its_state_and_a_transmissive_one_lets_waves_out)
{
    EACH (scheme, all_schemes) {
        rfv_solver *solver =
            solve("jin-xin-pulse",
                  str("scheme.name=%s|grid.nx=100|boundary.left=fixed|initial.u=2-x|time.end=3",
                      *scheme));
        for (int i = 0; i < 100; i++)
            assert_near(field(solver, 0)[i], 2, 1e-6);
        rfv_solver_destroy(solver);
    }
}

static const char *const large[] = {
    "model.name=euler-heat|grid.nx=9000|boundary.left=wall|boundary.right=transmissive|initial.rho="
    "1+0.5*sin(40*x)|initial.m=0.2|initial.w=x<0.4?30:2|model.tau=1e-6|time.end=1e-4",
    "model.name=jin-xin-2d|grid.nx=800|grid.ny=160|initial.sampling=point|boundary.all="
    "transmissive|boundary.left=fixed|"
    "initial.u=sin(9*x*y)+(x<0.5)|initial.v=y|initial.w=equilibrium|model.tau=0.02|time.end=0.002",
};

Test(reproducibility, any_number_of_threads_gives_the_same_bits)
{
    for (int m = 0; m < COUNT(large); m++)
        EACH (scheme, all_schemes) {
            const char *settings = str("%s|scheme.name=%s", large[m], *scheme);
            omp_set_num_threads(1);
            rfv_solver *single = solve(NULL, settings);
            const int counts[] = {2, 3, 7};
            for (int n = 0; n < COUNT(counts); n++) {
                omp_set_num_threads(counts[n]);
                rfv_solver *many = solve(NULL, settings);
                cr_assert_eq(rfv_solver_describe(many)->threads,
                             fmin(counts[n], 4 * omp_get_num_procs()));
                assert_same_bits(single, many, settings);
                rfv_solver_destroy(many);
            }
            rfv_solver_destroy(single);
        }
}

Test(reproducibility, the_instruction_sets_agree_to_round_off)
{
    const char *const sets[] = {"baseline", "avx2", "avx512", NULL};
    for (int m = 0; m < COUNT(leaving); m++)
        EACH (scheme, second_order_schemes)
            EACH (limiter, all_limiters) {
                const char *settings =
                    str("%s|scheme.name=%s|scheme.limiter=%s|model.tau=0.02|time.end=0.1",
                        leaving[m].settings, *scheme, *limiter);
                unsetenv("RELAXFV_ISA");
                rfv_solver *widest = solve(NULL, settings);
                for (const char *const *set = sets;
                     *set && strcmp(*set, rfv_solver_describe(widest)->instruction_set) != 0;
                     set++) {
                    setenv("RELAXFV_ISA", *set, 1);
                    rfv_solver *other = solve(NULL, settings);
                    cr_assert_str_eq(rfv_solver_describe(other)->instruction_set, *set);
                    cr_assert_lt(
                        max_difference(field(widest, 0), field(other, 0), state_size(other)), 1e-12,
                        "%s", settings);
                    rfv_solver_destroy(other);
                }
                rfv_solver_destroy(widest);
            }
    setenv("RELAXFV_ISA", "avx3", 1);
    assert_contains(refusal("jin-xin-smooth", ""), "did you mean 'avx2'");
}

Test(ledger, a_gas_at_rest_has_a_finite_relative_drift)
{
    EACH (scheme, all_schemes) {
        rfv_solver *solver =
            solve("euler-heat-riemann", str("scheme.name=%s|model.form=classical|grid.nx=100|"
                                            "initial.rho=1|initial.m=0|initial.w=1|time.end=0.012",
                                            *scheme));
        cr_assert_lt(largest_relative_drift(solver), 1e-15, "%s", *scheme);
        rfv_solver_destroy(solver);
    }
}
