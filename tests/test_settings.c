/* What a case may say, and the warnings that it earns. */
#include "support.h"

Test(settings, bad_values_are_refused_with_their_cause)
{
    const char *const mistakes[][3] = {
        {"jin-xin-smooth", "model.tua=1", "did you mean 'tau'"},
        {"jin-xin-smooth", "modle.tau=1", "did you mean 'model'"},
        {"jin-xin-smooth", "model.name=euler", "did you mean 'euler-heat'"},
        {"jin-xin-smooth", "model.name=|model.nmae=jin-xin", "did you mean 'name'"},
        {"jin-xin-smooth", "model.name=", "model.name: is missing"},
        {"jin-xin-smooth", "model.tau=-1", "negative"},
        {"jin-xin-smooth", "model.tau=nan", "not a number"},
        {"jin-xin-smooth", "model.tau=1/0", "not a finite number"},
        {"jin-xin-smooth", "model.tau=", "model.tau: is missing"},
        {"jin-xin-smooth", "grid.xmax=0", "the domain is empty"},
        {"jin-xin-smooth", "grid.nx=0", "at least 1"},
        {"jin-xin-smooth", "grid.nx=2.5", "whole number"},
        {"jin-xin-smooth", "grid.nx=1e12", "more than the limit"},
        {"jin-xin-smooth", "grid.xmin=1-1e-15", "double precision"},
        {"jin-xin-smooth", "grid.ny=4", "one-dimensional"},
        {"jin-xin-smooth", "boundary.top=fixed", "one-dimensional"},
        {"jin-xin-smooth", "boundary.all=wall", "a wall has no meaning"},
        {"jin-xin-smooth", "boundary.left=fixed", "right cannot be periodic"},
        {"jin-xin-smooth", "scheme.limiter=minmd", "did you mean 'minmod'"},
        {"jin-xin-smooth", "scheme.cfl=0", "must be positive"},
        {"jin-xin-smooth", "time.end=-1", "negative"},
        {"jin-xin-smooth", "time.dt=0.01", "not an even multiple"},
        {"jin-xin-smooth", "scheme.name=imex-rk2|time.dt=0.03", "not a multiple"},
        {"jin-xin-smooth", "time.dt=0.005|output.every=0.015", "output.every"},
        {"jin-xin-smooth", "output.every=1e-12", "records"},
        {"jin-xin-smooth", "initial.v=", "or 'equilibrium'"},
        {"euler-heat-smooth", "model.gamma=1", "must be above 1"},
        {"euler-heat-smooth", "initial.w=0.01", "initial.w=0.01: pressure is -"},
        {"shallow-water-smooth", "initial.h=x", "initial.h=x: depth h is -"},
    };
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_contains(refusal(mistakes[n][0], mistakes[n][1]), mistakes[n][2]);
}

Test(settings, a_later_all_outranks_a_side)
{
    rfv_solver *solver = make_solver("broadwell-riemann",
                                     "boundary.left=wall|boundary.all=fixed|boundary.right=wall");
    assert_contains(rfv_solver_describe(solver)->case_text, "left = fixed\nright = wall\n");
    rfv_solver_destroy(solver);
}

static const char *warnings(const char *shipped, const char *settings)
{
    rfv_solver *solver = make_solver(shipped, str("grid.nx=16|%s", settings));
    const char *all = "";
    for (int n = 0; rfv_solver_warning(solver, n); n++)
        all = str("%s%s\n", all, rfv_solver_warning(solver, n));
    rfv_solver_destroy(solver);
    return all;
}

Test(warnings, are_given_where_due)
{
    const char *const doubts[][3] = {
        {"jin-xin-smooth", "scheme.cfl=0.6", "stability limit of cs-ebt2"},
        {"jin-xin-smooth", "time.dt=0.35/4", "CFL number 1.4"},
        {"jin-xin-2d-offset", "scheme.name=imex-rk2|scheme.cfl=0.6", "in 2D"},
        {"jin-xin-smooth", "time.dt=0.005|scheme.cfl=0.3", "no effect"},
        {"jin-xin-smooth", "output.every=0.001", "diffusive"},
        {"jin-xin-smooth", "model.a=1.01", "sub-characteristic"},
        {"jin-xin-2d-offset", "model.a=0.8|model.b=0.8", "sub-characteristic"},
        {"shallow-water-smooth", "initial.h=x>0.5?4.2:1",
         "at h = 4.2, hu = 8.82: the sub-characteristic condition is broken"},
        {"broadwell-smooth", "initial.m=1.1*rho", "sub-characteristic"},
        {"euler-heat-riemann", "model.T0=1.5", "until the data have relaxed"},
        {"jin-xin-smooth", "model.tau=1.1", "modes that grow"},
        {"jin-xin-2d-offset", "model.tau=0.8", "modes that grow"},
        {"shallow-water-pulse", "boundary.all=wall", "no meaning in the stiff limit"},
    };
    for (int n = 0; n < COUNT(doubts); n++)
        assert_contains(warnings(doubts[n][0], doubts[n][1]), doubts[n][2]);
}

Test(warnings, are_not_given_otherwise)
{
    const char *const sound[][2] = {{"jin-xin-smooth", "scheme.name=imex-rk2|scheme.cfl=0.9"},
                                    {"jin-xin-smooth", "model.a=1"},
                                    {"jin-xin-smooth", "model.tau=1"},
                                    {"jin-xin-smooth", "model.tau=5|model.form=classical"},
                                    {"jin-xin-smooth", "time.dt=0.005"},
                                    {"jin-xin-2d-offset", "model.tau=0.5"},
                                    {"jin-xin-2d-offset", "model.a=0.8|model.b=0.59"},
                                    {"shallow-water-pulse", ""},
                                    {"euler-heat-riemann", "model.T0=1.3"},
                                    {"broadwell-riemann", "boundary.all=wall"},
                                    {"euler-heat-riemann", "boundary.all=wall|model.tau=0"}};
    for (int n = 0; n < COUNT(sound); n++)
        cr_assert_str_empty(warnings(sound[n][0], sound[n][1]), "%s %s", sound[n][0], sound[n][1]);
}
