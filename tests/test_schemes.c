/* The schemes against figures from an independent NumPy statement of them. */
#include "support.h"

static const char *reference_data(const char *model)
{
    const char *line = "grid.nx=12", *a = "sin(2*pi*x + 0.3)", *b = "cos(4*pi*x + 0.1)";
    if (strcmp(model, "jin-xin") == 0)
        return str("%s|initial.u=1+0.3*%s|initial.v=0.5+0.1*%s", line, a, b);
    if (strcmp(model, "shallow-water") == 0)
        return str("%s|initial.h=1+0.3*%s|initial.hu=0.52+0.3*%s+0.02*%s", line, a, a, b);
    if (strcmp(model, "broadwell") == 0)
        return str("%s|initial.rho=1+0.3*%s|initial.m=0.5+0.1*%s|initial.z=0.7+0.1*%s", line, a, b,
                   a);
    if (strcmp(model, "euler-heat") == 0)
        return str("%s|initial.rho=1+0.3*%s|initial.m=0.2+0.1*%s|initial.w=1.05+0.29*%s", line, a,
                   b, a);
    a = "sin(2*pi*x + 0.3)*cos(pi*y + 0.2)";
    b = "cos(2*pi*x + pi*y + 0.1)";
    return str("grid.nx=6|grid.ny=5|grid.ymax=2|initial.u=1+0.3*%s|initial.v=0.5+0.1*%s|initial.w="
               "0.4+0.1*%s",
               a, b, a);
}

Test(schemes, reproduce_every_reference_state)
{
    char *rest = read_file(PROJECT_ROOT "/tests/data/reference-states.csv", NULL);
    strsep(&rest, "\n");
    rfv_solver *solver = NULL;
    const char *current = "";
    int compared = 0;
    for (; *rest; compared++) {
        char *line = strsep(&rest, "\n"), *column[9];
        for (int n = 0; n < 9; n++)
            column[n] = strsep(&line, ",");
        const char *run =
            str("model.name=%s|model.form=%s|model.tau=%s|scheme.name=%s|scheme.limiter=%s",
                column[0], column[1], column[2], column[3], column[4]);
        if (strcmp(run, current) != 0) {
            rfv_solver_destroy(solver);
            solver = solve(NULL, str("%s|%s|initial.sampling=point|time.dt=0.01|time.end=0.04", run,
                                     reference_data(column[0])));
            cr_assert_eq(rfv_solver_describe(solver)->steps, 4);
            current = run;
        }
        const rfv_solver_info *info = rfv_solver_describe(solver);
        int k = 0;
        while (strcmp(info->model->variables[k].name, column[5]) != 0)
            k++;
        const double ours = field(solver, k)[atoi(column[6]) * info->cells[0] + atoi(column[7])];
        cr_assert(fabs(ours - atof(column[8])) <= 1e-12, "%s %s[%s][%s]: %.15g, not %s", run,
                  column[5], column[6], column[7], ours, column[8]);
    }
    rfv_solver_destroy(solver);
    cr_assert_eq(compared, 1890);
}

static double jin_xin_error(const char *settings)
{
    rfv_case *c = make_case("jin-xin-smooth", str("grid.nx=1024|%s", settings));
    rfv_study *study = NULL;
    cr_assert_eq(rfv_study_run(c,
                               &(rfv_study_options){.size = sizeof(rfv_study_options), .levels = 1},
                               &study, NULL),
                 RFV_OK);
    cr_assert(rfv_study_is_exact(study));
    const double error = rfv_study_level_at(study, 0)->error[0][RFV_L1];
    rfv_study_destroy(study);
    rfv_case_destroy(c);
    return error;
}

Test(schemes, match_the_jin_xin_anchors)
{
    for (int n = 0; n < 2; n++) {
        assert_near(jin_xin_error(str("scheme.name=%s|scheme.limiter=none", all_schemes[n])) /
                        9.30e-7,
                    1, 0.02);
        assert_near(jin_xin_error(str("scheme.name=%s|scheme.limiter=minmod", all_schemes[n])) /
                        1.27e-5,
                    1, 0.02);
    }
    assert_near(jin_xin_error("scheme.name=imex-rk2|scheme.limiter=minmod") / 3.79e-5, 1, 0.02);
}

Test(schemes, match_the_broadwell_anchor)
{
    for (int n = 0; n < 2; n++) {
        /* The reference is Richardson's extrapolation from the next two grids. */
        rfv_solver *runs[3];
        for (int level = 0; level < 3; level++)
            runs[level] =
                solve("broadwell-smooth", str("scheme.name=%s|scheme.limiter=none|grid.nx=%d",
                                              all_schemes[n], 1024 << level));
        double error = 0;
        for (size_t i = 0; i < 1024; i++) {
            const double *p = field(runs[1], 0) + 2 * i, *q = field(runs[2], 0) + 4 * i;
            error +=
                fabs(field(runs[0], 0)[i] - ((q[0] + q[1] + q[2] + q[3]) - (p[0] + p[1]) / 2) / 3) /
                1024;
        }
        assert_near(error / 1.11e-6, 1, 0.02);
        for (int level = 0; level < 3; level++)
            rfv_solver_destroy(runs[level]);
    }
}

Test(schemes, tau_zero_is_the_limit_of_small_tau)
{
    const char *const cases[] = {"jin-xin-pulse",      "shallow-water-pulse", "broadwell-riemann",
                                 "euler-heat-riemann", "jin-xin-2d-offset",   NULL};
    EACH (name, cases)
        EACH (scheme, all_schemes) {
            const char *settings =
                str("scheme.name=%s|grid.nx=20|time.end=0.03|initial.sampling=point", *scheme);
            rfv_solver *zero = solve(*name, str("%s|model.tau=0", settings));
            rfv_solver *tiny = solve(*name, str("%s|model.tau=1e-14", settings));
            cr_assert_lt(max_difference(field(zero, 0), field(tiny, 0), state_size(zero)), 1e-9,
                         "%s %s", *name, *scheme);
            rfv_solver_destroy(zero);
            rfv_solver_destroy(tiny);
        }
}

Test(schemes, steps_are_equal_and_end_exactly)
{
    rfv_solver *solver = solve("jin-xin-smooth", "grid.nx=100|time.end=0.1");
    cr_assert_eq(rfv_solver_describe(solver)->time, 0.1);
    cr_assert_eq(rfv_solver_describe(solver)->steps, 24); /* 22.2 steps of CFL 0.45, in pairs */
    rfv_solver *fixed = solve("jin-xin-smooth", "grid.nx=100|time.end=0.1|time.dt=0.1/24");
    cr_assert_lt(max_difference(field(solver, 0), field(fixed, 0), 200), 1e-14);
    rfv_solver_destroy(solver);
    rfv_solver_destroy(fixed);
}

Test(schemes, get_through_data_far_from_equilibrium)
{
    EACH (scheme, all_schemes) {
        rfv_solver *hot = solve("euler-heat-riemann",
                                str("scheme.name=%s|scheme.limiter=mc|initial.w=30*rho", *scheme));
        cr_assert_lt(largest_relative_drift(hot), 1e-13);
        rfv_solver_destroy(hot);
    }
    rfv_solver *pulse = solve("shallow-water-pulse", "scheme.name=imex-rk2|scheme.cfl=0.9");
    cr_assert_gt(rfv_solver_describe(pulse)->guarded_steps, 0);
    cr_assert_lt(largest_relative_drift(pulse), 1e-13);
    rfv_solver_destroy(pulse);
}

/* The gas cools at once, so the sides push with the pressures of equilibrium: 0.4 and 0.05. */
Test(schemes, feel_nothing_of_a_heat_that_is_gone_at_once)
{
    EACH (scheme, all_schemes) {
        rfv_solver *hot =
            solve("euler-heat-riemann", str("scheme.name=%s|initial.w=20*rho", *scheme));
        assert_near(rfv_solver_invariant(hot, 1)->inflow, (0.4 - 0.05) * 0.3, 2e-5);
        rfv_solver_destroy(hot);
    }
}
