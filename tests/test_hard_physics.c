/* Problems that break solvers, at default settings. A run that ends has stayed positive. */
#include "support.h"

#define EULER "model.name=euler-heat|grid.nx=100|boundary.all=transmissive|"
#define WATER "model.name=shallow-water|grid.nx=100|boundary.all=transmissive|"

static const char *const taus[] = {"0", "1e-8", "1e-4", "0.02", "1", NULL};

static void assert_survived(const char *problem)
{
    EACH (scheme, all_schemes)
        EACH (form, all_forms)
            EACH (tau, taus) {
                const char *settings = str("%s|scheme.name=%s|model.form=%s|model.tau=%s", problem,
                                           *scheme, *form, *tau);
                rfv_case *c = make_case(NULL, settings);
                rfv_solver *solver = NULL;
                rfv_error error = {0};
                const bool ran = rfv_solver_create(c, &solver, &error) == RFV_OK &&
                                 rfv_solver_run(solver, NULL, &error) == RFV_OK;
                cr_expect(ran, "%s: %s", settings, error.message);
                cr_expect(!ran || largest_relative_drift(solver) <= 1e-13, "%s: drift %g", settings,
                          largest_relative_drift(solver));
                cr_expect(!ran || rfv_solver_describe(solver)->steps < 3000, "%s: %lld steps",
                          settings, rfv_solver_describe(solver)->steps);
                rfv_solver_destroy(solver);
                rfv_case_destroy(c);
            }
}

Test(hard_physics, near_vacuum)
{
    assert_survived(EULER "initial.rho=1|initial.m=x<0.5?-2:2|initial.w=3|time.end=0.15");
    assert_survived(EULER "initial.rho=1|initial.m=x<0.5?-8:8|initial.w=33|time.end=0.04");
    assert_survived(EULER "initial.rho=x<0.5?1:1e-8|initial.m=0|initial.w=rho|time.end=0.1");
}

Test(hard_physics, a_pressure_ratio_of_1e5)
{
    assert_survived(EULER "initial.rho=1|initial.m=0|initial.w=x<0.5?2500:0.025|time.end=0.012");
    assert_survived(EULER "initial.rho=x<0.5?1e3:1e-2|initial.m=0|initial.w=rho|time.end=0.1");
}

Test(hard_physics, depth_of_1e_minus_8)
{
    assert_survived(WATER "initial.h=x<0.5?1:1e-8|initial.hu=0|time.end=0.2");
    assert_survived(WATER "initial.h=abs(x-0.4)<0.1?1:1e-8|initial.hu=equilibrium|time.end=0.2");
    assert_survived(WATER "initial.h=abs(x-0.4)<0.1?1:1e-8|initial.hu=-h^2/2|time.end=0.2");
}

Test(hard_physics, far_from_equilibrium)
{
    assert_survived(EULER "initial.rho=x<0.5?1:0.1|initial.m=0|initial.w=1e-4*rho|time.end=0.2");
    assert_survived(WATER "initial.h=x<0.5?1:0.2|initial.hu=-3*h|time.end=0.1");
    assert_survived("model.name=broadwell|grid.nx=100|initial.rho=x<0.5?2:0.01|initial.m=0|initial."
                    "z=0.99*rho|time.end=0.3");
}

Test(hard_physics, scaled_data_give_scaled_results)
{
    const char *const scales[] = {"1e-6", "1e6", NULL};
    EACH (scheme, all_schemes) {
        const char *common = str("scheme.name=%s|grid.nx=50|time.end=0.1", *scheme);
        rfv_solver *gas = solve("euler-heat-riemann-tau-0.02", common),
                   *pulse = solve("jin-xin-pulse", common);
        EACH (scale, scales) {
            rfv_solver *scaled[2] = {
                solve("euler-heat-riemann-tau-0.02",
                      str("%s|initial.rho=%s*(x<=0.5?1:1/8)", common, *scale)),
                solve("jin-xin-pulse", str("%s|initial.u=%s*(x>0.25&&x<0.5?2:1)", common, *scale))};
            for (int n = 0; n < 2; n++) {
                for (size_t at = 0; at < state_size(scaled[n]); at++)
                    assert_near(field(scaled[n], 0)[at] / atof(*scale),
                                field(n ? pulse : gas, 0)[at], 1e-9);
                rfv_solver_destroy(scaled[n]);
            }
        }
        rfv_solver_destroy(gas);
        rfv_solver_destroy(pulse);
    }
    assert_survived("model.name=broadwell|grid.nx=50|initial.rho=x<0.5?2e6:1e6|initial.m=0.2*rho|"
                    "initial.z=0.9*rho|time.end=0.1");
    assert_survived("model.name=broadwell|grid.nx=50|initial.rho=x<0.5?2e-6:1e-6|initial.m=0.2*rho|"
                    "initial.z=0.9*rho|time.end=0.1");
    assert_survived(WATER "initial.h=x<0.5?1e-6:2e-7|initial.hu=0|time.end=100");
}

Test(hard_physics, a_hopeless_run_stops_soon_and_says_why)
{
    const char *const hopeless[][2] = {
        {"jin-xin-smooth grid.nx=16 model.a=3 model.tau=0.01 time.end=1e4", "finite"},
        {"euler-heat-smooth initial.w=1e40", "time step collapsed"},
        {"shallow-water-pulse boundary.left=fixed 'boundary.left.h=1/(0.1-t)^4' grid.nx=20 "
         "model.tau=1 model.form=classical",
         "time step collapsed"}};
    for (int n = 0; n < COUNT(hopeless); n++) {
        const outcome result = shell("timeout 200 $R run %s", hopeless[n][0]);
        cr_expect(result.status == 3 && strstr(result.err, hopeless[n][1]), "%s: %s",
                  hopeless[n][0], result.err);
    }
}
