/* Fronts in thick cells whose drift or diffusivity vanishes at some states, so that the cells
 * themselves do not show how fast the front is. */
#include "support.h"

#define LAWS "tests/data/laws/"
#define HANCOCK "scheme.name=hancock|"

/* The integral of x^power times a variable, on [0, 1]. */
static double moment_of(const rfv_solver *solver, int variable, int power)
{
    const double count = (double)cell_count(solver);
    double sum = 0;
    for (size_t i = 0; i < cell_count(solver); i++)
        sum += field(solver, variable)[i] * pow(((double)i + 0.5) / count, power);
    return sum / count;
}

static void assert_saturation(const rfv_solver *solver)
{
    for (size_t i = 0; i < cell_count(solver); i++)
        assert_near(field(solver, 0)[i], 0.5, 0.501);
}

/* The shock rises to 1/sqrt(3), and moves at (1 + sqrt(3))/2. */
Test(slow_thick_fronts, water_displaces_oil_from_a_jump_or_a_side)
{
    const char *const starts[] = {
        "", "boundary.left.u=t > 0.1|time.end=0.4", "boundary.left=fixed|boundary.left.v=1",
        "initial.u=x < 0.1|initial.v=u|time.end=0.3 - 0.2/(1 + sqrt(3))", NULL};
    EACH (start, starts) {
        rfv_solver *solver = solve(LAWS "two-phases.ini", str(HANCOCK "%s", *start));
        size_t front = cell_count(solver) - 1;
        while (front > 0 && field(solver, 0)[front] < 0.29)
            front--;
        assert_near(((double)front + 1) / 200, 0.15 * (1 + sqrt(3)), 0.011);
        assert_saturation(solver);
        cr_assert_lt(rfv_solver_describe(solver)->steps, 200); /* ordinary ones number 66667 */
        rfv_solver_destroy(solver);
    }
}

/* The first moment grows at the rate of the jump in u^2/2 - u^3/3. */
Test(slow_thick_fronts, implicit_steps_do_not_outrun_a_degenerate_front)
{
    rfv_solver *solver =
        solve(LAWS "two-phases.ini", "parameters.flow=0|parameters.capillarity=1|time.end=0.1");
    assert_saturation(solver);
    assert_near(moment_of(solver, 0, 1), 0.1 / 6, 2e-5);
    cr_assert_lt(rfv_solver_describe(solver)->steps, 300); /* explicit ones number 2222 */
    rfv_solver_destroy(solver);
}

/* Likewise for the jump in E/3. */
Test(slow_thick_fronts, heat_enters_matter_at_any_temperature)
{
    const char *const temperatures[] = {"0", "1e-8", "1e-4", NULL};
    EACH (cold, temperatures) {
        rfv_solver *solver = solve(LAWS "cold-matter.ini", str("initial.T=%s", *cold));
        assert_near(moment_of(solver, 0, 1) + moment_of(solver, 2, 1), 0.5 / 3, 1e-3);
        cr_assert_str_empty(warnings_of(solver));
        rfv_solver_destroy(solver);
    }
}

Test(slow_thick_fronts, ice_melts_as_in_neumanns_solution)
{
    for (int cells = 50; cells <= 400; cells *= 2) {
        rfv_solver *solver = solve(LAWS "stefan.ini", str(HANCOCK "grid.nx=%d", cells));
        assert_near(moment_of(solver, 0, 0), 2 * sqrt(0.1 / M_PI) / erf(0.62006263), 0.1 / cells);
        for (int i = 0; i < cells; i++) /* the exact flux falls from 2.88 to 0 */
            assert_near(field(solver, 1)[i], 1.44, 2.5);
        rfv_solver_destroy(solver);
    }
    rfv_solver *mushy = make_solver(LAWS "stefan.ini", "initial.e=0.5");
    cr_assert_str_eq(rfv_solver_describe(mushy)->scheme, "hancock");
    rfv_solver_destroy(mushy);
}

Test(slow_thick_fronts, a_clean_adsorbent_takes_its_inflow)
{
    const char *const runs[] = {"", HANCOCK, HANCOCK "initial.c=1e-8|parameters.tau=1e-12",
                                HANCOCK "initial.c=1e-8|parameters.tau=0", NULL};
    EACH (run, runs) {
        rfv_solver *solver = solve(LAWS "adsorption.ini", *run);
        cr_assert_str_eq(rfv_solver_describe(solver)->scheme, **run ? "hancock" : "cs-ebt2");
        assert_near(field(solver, 0)[18], 1, 0.05);
        assert_near(field(solver, 0)[31], 0, 0.05);
        /* At tau = 0 a cell overfills by a little, and the source amplifies there. */
        cr_assert(strstr(*run, "tau=0") || !*warnings_of(solver), "%s", warnings_of(solver));
        rfv_solver_destroy(solver);
    }
}

/* No cell has a drift at the start, but the flows that follow are ordinary ones. */
Test(slow_thick_fronts, data_at_rest_keep_the_default_scheme_and_get_no_warning)
{
    const char *const starts[] = {"", "initial.u=x < 0.1|initial.v=u|boundary.left.u=t < 0", NULL};
    EACH (start, starts) {
        rfv_solver *solver =
            make_solver(LAWS "two-phases.ini", str("parameters.eps=2e-4|%s", *start));
        cr_assert_str_eq(rfv_solver_describe(solver)->scheme, "cs-ebt2");
        cr_assert_str_empty(warnings_of(solver));
        rfv_solver_destroy(solver);
    }
}

/* Where the absorption is as fast as the friction, no wave is left at all. */
Test(slow_thick_fronts, an_absorber_beside_a_diffusing_slab_is_a_cold_wall)
{
    rfv_solver *solver = solve(
        NULL, "parameters.eps=1e-6|fields.black=x > 0.5|equations.dt(E) + dx(F) = -black*E/eps^2|"
              "equations.eps^2*dt(F) + dx(E) = -F|equations.stiff=eps|grid.nx=100|"
              "boundary.all=imposed|boundary.left.E=0|boundary.right.F=0|"
              "initial.E=(1 - black)*sin(2*pi*x)|initial.F=0|time.end=0.02");
    assert_near(moment_of(solver, 0, 0), exp(-0.08 * M_PI * M_PI) / M_PI, 1e-3);
    cr_assert_str_empty(warnings_of(solver));
    rfv_solver_destroy(solver);
}

/* Kynch's batch settling. The clear liquid's front moves at 0.8^4, and no side may pass any mass.
 */
Test(slow_thick_fronts, a_sediment_builds_up_on_a_closed_side)
{
    rfv_solver *solver = solve(
        NULL, HANCOCK "parameters.tau=1e-8|equations.dt(u) + dx(v) = 0|"
                      "equations.dt(v) + dx(36*u) = (u*(1 - u)^4 - v)/tau|grid.nx=100|"
                      "boundary.all=imposed|boundary.left.v=0|boundary.right.v=0|initial.u=0.2|"
                      "initial.v=equilibrium|scheme.limiter=minmod|time.end=1");
    assert_saturation(solver);
    assert_near(field(solver, 0)[38], 0, 0.01);
    assert_near(field(solver, 0)[43], 0.2, 0.01);
    assert_near(moment_of(solver, 0, 0), 0.2, 1e-13);
    rfv_solver_destroy(solver);
}
