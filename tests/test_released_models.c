/* Standard problems, in model files as the first release needed them written. */
#include "support.h"

#define FOLDER "tests/data/released/"

static rfv_solver *solve_released(const char *name, const char *model, const char *scheme,
                                  const char *settings)
{
    return solve(str(FOLDER "%s.ini", name),
                 str(FOLDER "%s.c|scheme.name=%s|%s", model, scheme, settings));
}

static void assert_ends_at(const char *name, const char *model, const char *settings, int variable,
                           double value, double tolerance)
{
    EACH (scheme, costly_schemes("cs-ebt2 imex-weno5")) {
        rfv_solver *solver = solve_released(name, model, *scheme, settings);
        for (size_t cell = 0; cell < cell_count(solver); cell++)
            cr_assert(fabs(field(solver, variable)[cell] - value) <= tolerance, "%s, %s: %g",
                      settings, *scheme, field(solver, variable)[cell]);
        cr_assert_null(rfv_solver_warning(solver, 0), "%s", rfv_solver_warning(solver, 0));
        rfv_solver_destroy(solver);
    }
}

static outcome check_released(const char *name, const char *model, const char *settings)
{
    return shell("cd $ROOT/" FOLDER "; $R check %s.ini --model-file %s.c %s", name, model,
                 settings);
}

static void assert_sound(const char *name, const char *model)
{
    const outcome result = check_released(name, model, "");
    cr_assert(result.status == 0 && !*result.err, "%s%s", result.out, result.err);
}

static double place_of_shock(const rfv_solver *solver)
{
    size_t cell = cell_count(solver) - 1;
    while (field(solver, 0)[cell] < 1.3)
        cell--;
    return 30 * (double)cell / (double)cell_count(solver);
}

Test(slow_released, fuel_burns_and_an_unresolved_detonation_gets_a_warning)
{
    for (int decade = 6; decade <= 12; decade++)
        assert_ends_at("ignite", "znd", str("model.tau=1e-%d", decade), 3, 0, 1e-12);
    assert_ends_at("ignite", "znd", "model.tau=0", 3, 0, 1e-12);
    assert_sound("ignite", "znd");
    EACH (scheme, costly_schemes("cs-ebt2 hancock")) {
        rfv_solver *coarse = solve_released("cj", "znd", *scheme, "");
        assert_contains(rfv_solver_warning(coarse, 0), "front's speed can then be wrong");
        rfv_solver *fine = solve_released("cj", "znd", *scheme, "model.tau=0.05|grid.nx=1200");
        const double place = place_of_shock(fine);
        cr_assert_eq(rfv_solver_advance(fine, 2.5, NULL), RFV_OK);
        assert_near(place_of_shock(fine) - place, 7.125, 0.15); /* Chapman and Jouguet's speed */
        cr_assert_null(rfv_solver_warning(fine, 0), "%s", rfv_solver_warning(fine, 0));
        rfv_solver_destroy(coarse);
        rfv_solver_destroy(fine);
    }
}

Test(slow_released, scalar_reactions_end_in_their_basin)
{
    assert_ends_at("logistic", "logistic", "", 0, 1, 1e-12);
    assert_ends_at("logistic", "logistic", "model.tau=1e-6", 0, 1, 1e-12);
    assert_ends_at("ly", "ly", "model.tau=1e-4|initial.u=0.3", 0, 0, 1e-12);
    assert_ends_at("ly", "ly", "model.tau=1e-4|initial.u=0.45", 0, 0, 1e-12);
}

Test(slow_released, friction_balances_the_slope)
{
    assert_ends_at("manning", "swe", "initial.q=equilibrium", 1, 4.641589e-4, 1e-10);
    assert_ends_at("manning", "swe", "model.tau=0", 1, 4.641589e-4, 1e-10);
    assert_sound("manning", "swe");
}

Test(slow_released, collisions_keep_the_mass_at_any_tau)
{
    EACH (scheme, costly_schemes("cs-ebt2 imex-rk2")) {
        rfv_solver *usual = solve_released("d1q3", "d1q3", *scheme, "");
        const char *const times[] = {"1e-10", "1e-12", "0", NULL};
        EACH (tau, times) {
            rfv_solver *stiff = solve_released("d1q3", "d1q3", *scheme, str("model.tau=%s", *tau));
            const rfv_solver_info *info = rfv_solver_describe(stiff);
            cr_assert(info->steps == rfv_solver_describe(usual)->steps && !info->fallbacks &&
                      !info->retries);
            cr_assert_str_eq(rfv_solver_invariant(stiff, 0)->name, "dummy");
            cr_assert_str_eq(rfv_solver_invariant(stiff, 1)->name, "fm+f0+fp");
            assert_near(rfv_solver_invariant(stiff, 1)->total, 0.5, 1e-14);
            cr_assert_lt(max_difference(field(stiff, 0), field(usual, 0), state_size(usual)), 1e-6);
            rfv_solver_destroy(stiff);
        }
        rfv_solver_destroy(usual);
    }
    assert_sound("d1q3", "d1q3");
    assert_contains(
        refusal(FOLDER "d1q3.ini", FOLDER
                "d1q3.c|initial.fm=equilibrium|initial.f0=equilibrium|initial.fp=equilibrium"),
        "not determined");
}

Test(slow_released, check_finds_a_backward_diffusion)
{
    assert_sound("jxsod", "jxeuler");
    const outcome result = check_released("jxsod", "jxeuler", "model.a2=0.3 model.a3=2");
    cr_assert_eq(result.status, 1);
    assert_contains(result.out, "Chapman-Enskog diffusion of -0.25 tau");
    assert_contains(result.out, "modes that grow");
}

Test(slow_released, plain_euler_gets_no_warning)
{
    assert_sound("toro5", "euler");
    rfv_solver *solver = solve_released("toro5", "euler", "cs-ebt2", "");
    cr_assert_null(rfv_solver_warning(solver, 0));
    rfv_solver_destroy(solver);
}

/* The file is the first release's, whose ledger lacks mg+md. */
Test(slow_released, a_result_with_a_shorter_ledger_resumes)
{
    const char *run = "$R run $ROOT/" FOLDER "dustywave.ini --model-file $ROOT/" FOLDER
                      "dusty.c grid.nx=16 output.every=0.25";
    const char *const copiers[] = {"cp", "ncks", NULL};
    assert_sound("dustywave", "dusty");
    cr_assert_eq(shell("%s scheme.limiter=mc -o new.nc", run).status, 0);
    EACH (copier, copiers) {
        const outcome result =
            shell("rm -f old.nc; %s $ROOT/" FOLDER
                  "dustywave.nc old.nc && %s -o old.nc --resume && $R plot old.nc --ledger",
                  *copier, run);
        cr_assert_eq(result.status, 0, "%s", result.err);
        assert_contains(result.err, "lacks mg+md");
        assert_contains(result.out, "mg+md");
        size_t count = 0, old_count = 0;
        const double *ours = read_variable(scratch("new.nc"), "md", &count),
                     *old = read_variable(scratch("old.nc"), "md", &old_count);
        cr_assert_eq(count, old_count);
        assert_near(max_difference(ours, old, count), 0, 1e-13);
    }
}
