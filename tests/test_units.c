/* Units do not matter: a case gives the same answer with each variable, x and t rescaled. */
#include "support.h"

/* Parameter S_k is the unit of variable k, and L and T are those of x and t. */
#define UNITS "[parameters]\nS0=1\nS1=1\nS2=1\nS3=1\nS4=1\nL=1\nT=1\nslow=1\ntau=slow*T\n"
#define DOMAIN "[grid]\nnx=48\nxmin=-L\nxmax=L\n[time]\nend=0.2*T\n"

/* A reacting gas: Newton's method on three unknowns, waves, walls, definitions and equilibria. */
static const char *const gas = UNITS
    "tau_m=T/90\n" DOMAIN
    "[definitions]\nr=rho/S0\nu=m/S1/r\np=0.4*(E/S2 - r*u^2/2)\nc=sqrt(1.4*p/r)\nA=a/S3\nB=b/S4\n"
    "[equations]\n"
    "dt(rho) + L/T*dx(S0*r*u) = 0\n"
    "dt(m) + L/T*dx(S1*(r*u^2 + p)) = -S1*r*u*(0.1 + u^2)/tau_m - 0.1*m/T\n"
    "dt(E) + L/T*dx(u*(E + S2*p)) = 0\n"
    "dt(a) + L/T*dx(a*u) = S3*((r - A)/r*exp(-r/p) - A^3)/tau\n"
    "dt(b) + L/T*dx(b*u) = S4*(A^2 - B*(1 + B))/tau\n"
    "waves=L/T*(u - c), L/T*u, L/T*(u + c)\npositive=rho, p\nodd=m\n"
    "[boundary]\nleft=wall\nright=outflow\n"
    "[initial]\nr=1 + 0.3*sin(2*x/L)\nu=0\np=1 + 0.2*cos(3*x/L)\na=equilibrium\nb=0\n";

/* Linear, with dependent residuals, two times, an exact solution and a factor for its stiffness. */
static const char *const exchange =
    UNITS "k=3/tau\nsigma=2/T\n" DOMAIN "[definitions]\nA=a/S0\nB=b/S1\nC=c/S2\nD=d/S3\n"
          "[equations]\n"
          "dt(a) + L/T*dx(a) = S0*k*(B - A)\n"
          "dt(b) + L/T*dx(S1*D/4) = S1*k*(A - B + (C - B)/3)\n"
          "dt(c) - L/T*dx(c) = S2*k*(B - C)/3\n"
          "dt(d) + L/T*dx(S3*B/4) = -sigma*d\n"
          "stiff=sigma\n"
          "[initial]\na=S0*(1 + sin(pi*x/L))\nb=0\nc=S2*cos(pi*x/L)\nd=0\n";

/* All is 0 until a side lets a density in, beside a fraction that follows it. */
static const char *const inflow = UNITS DOMAIN
    "[equations]\n"
    "dt(n) + 8*L/T*dx(n) = 0\n"
    "dt(a) + L/T*dx(a) = S1*(n/S0 - a/S1 - (a/S1)^3)/tau\n"
    "[boundary]\nleft=fixed\nleft.n=S0*(1 - cos(9*t/T))\nleft.a=equilibrium\nright=transmissive\n"
    "[initial]\nn=0\na=0\n";

/* A model in C without derivatives, whose two residuals depend on each other. */
static const char *const dimers =
    "#include <relaxfv/model.h>\n"
    "static void flux(const double *p, int axis, const double *u, double *f) {\n"
    "  f[0] = p[2]/p[3]*u[0]*u[0]/p[0]/2; f[1] = -p[2]/p[3]*u[1]; }\n"
    "static double speed(const double *p, int axis, const double *u) { return p[2]/p[3]*fmax(1, "
    "fabs(u[0]/p[0])); }\n"
    "static void residual(const double *p, const double *u, double *r) {\n"
    "  const double rate = u[1]/p[1] - u[0]/p[0]*(u[0]/p[0]); r[0] = 2*p[0]*rate; r[1] = "
    "-p[1]*rate; }\n"
    "RFV_MODEL = {.name = \"dimers\", .dimensions = 1, .flux = flux, .speed = speed, .residual = "
    "residual,\n"
    "  .variables = {{\"a\", 0, RFV_RELAXED}, {\"b\", 0, RFV_RELAXED}},\n"
    "  .parameters = {{\"S0\"}, {\"S1\"}, {\"L\"}, {\"U\"}}};\n";

enum { MOST_VARIABLES = 5 };

typedef struct {
    double variables[MOST_VARIABLES], length, time;
} units;

static const units plain = {{1, 1, 1, 1, 1}, 1, 1};

static units draw_units(uint64_t *seed)
{
    units drawn;
    for (int k = 0; k < MOST_VARIABLES; k++)
        drawn.variables[k] = pow(10, 40 * random_unit(seed) - 20);
    drawn.length = pow(10, 40 * random_unit(seed) - 20);
    drawn.time = pow(10, 40 * random_unit(seed) - 20);
    return drawn;
}

static rfv_solver *start_in(units u, const char *problem, const char *scheme, double tau)
{
    if (problem == dimers)
        return make_solver(NULL, str("%s|scheme.name=%s|model.S0=%.17g|model.S1=%.17g|model.L=%."
                                     "17g|model.U=%.17g|model.tau=%.17g|"
                                     "grid.nx=48|grid.xmax=%.17g|time.end=%.17g|initial.a=S0*(1 + "
                                     "sin(2*pi*x/L)/3)|initial.b=0",
                                     write_scratch("dimers.c", dimers), scheme, u.variables[0],
                                     u.variables[1], u.length, u.time, tau * u.time, u.length,
                                     0.1 * u.time));
    const char *settings =
        str("scheme.name=%s|parameters.slow=%g|parameters.L=%.17g|parameters.T=%.17g", scheme, tau,
            u.length, u.time);
    for (int k = 0; k < MOST_VARIABLES; k++)
        if (strstr(problem + strlen(UNITS), str("S%d", k)))
            settings = str("%s|parameters.S%d=%.17g", settings, k, u.variables[k]);
    return make_solver(write_scratch("units.ini", problem), settings);
}

static void assert_same_in(units u, const double *scaled, const double *reference,
                           const rfv_solver *solver, const char *what)
{
    for (size_t at = 0; at < state_size(solver); at++) {
        const double value = scaled[at] / u.variables[at / cell_count(solver)];
        cr_assert(fabs(value - reference[at]) < 1e-9, "%s: variable %zu is %.12g, not %.12g", what,
                  at / cell_count(solver), value, reference[at]);
    }
}

/* What `check` finds, before the run. */
static void compare_analyses(units u, rfv_solver *scaled, rfv_solver *reference, const char *what)
{
    const rfv_analysis *ours = NULL, *theirs = NULL;
    for (int n = 0; rfv_solver_check(scaled, n); n++) {
        const char *failure = rfv_solver_check(scaled, n)->failure;
        cr_assert_null(failure, "%s: %s", what, failure);
    }
    cr_assert_eq(rfv_solver_analyse(scaled, &ours, NULL), RFV_OK);
    cr_assert_eq(rfv_solver_analyse(reference, &theirs, NULL), RFV_OK);
    cr_assert(ours->is_stable && ours->has_limit == theirs->has_limit && ours->slow == theirs->slow,
              "%s", what);
    const double speed = u.length / u.time;
    for (int k = 0; k < rfv_solver_describe(scaled)->variables; k++) {
        cr_assert(fabs(ours->frozen_speeds[0][k] / speed - theirs->frozen_speeds[0][k]) < 1e-6,
                  "%s", what);
        cr_assert(fabs(ours->equilibrium_speeds[0][k] / speed - theirs->equilibrium_speeds[0][k]) <
                      1e-6,
                  "%s", what);
        const double diffusion =
                         ours->wave_diffusions[0][k] * ours->longest_time / (speed * u.length),
                     known = theirs->wave_diffusions[0][k] * theirs->longest_time;
        cr_assert(fabs(diffusion - known) <= 1e-4 * fabs(known), "%s: diffusion %g, not %g", what,
                  diffusion, known);
    }
}

static void compare_units(const char *name, const char *problem, const char *const *schemes)
{
    static const double taus[] = {1, 3e-3, 1e-9, 0};
    const int draws = 3;
    uint64_t seed = 7;
    EACH (scheme, schemes)
        for (int n = 0; n < draws * COUNT(taus); n++) {
            const units u = draw_units(&seed);
            const double tau = taus[n % COUNT(taus)];
            const char *what = str("%s, %s, tau = %g, draw %d", name, *scheme, tau, n);
            rfv_solver *reference = start_in(plain, problem, *scheme, tau),
                       *scaled = start_in(u, problem, *scheme, tau);
            assert_same_in(u, field(scaled, 0), field(reference, 0), scaled,
                           str("%s, at first", what));
            compare_analyses(u, scaled, reference, what);
            cr_assert_eq(rfv_solver_run(reference, NULL, NULL), RFV_OK, "%s", what);
            cr_assert_eq(rfv_solver_run(scaled, NULL, NULL), RFV_OK, "%s", what);
            assert_same_in(u, field(scaled, 0), field(reference, 0), scaled, what);
            cr_assert_eq(!*warnings_of(scaled), !*warnings_of(reference), "%s: %s%s", what,
                         warnings_of(scaled), warnings_of(reference));
            cr_assert_lt(largest_relative_drift(scaled), 1e-13, "%s", what);
            double exact[2][MOST_VARIABLES * 48];
            if (problem == exchange) {
                cr_assert_eq(rfv_solver_exact(reference, 0.2, exact[0], NULL), RFV_OK);
                cr_assert_eq(rfv_solver_exact(scaled, 0.2 * u.time, exact[1], NULL), RFV_OK);
                assert_same_in(u, exact[1], exact[0], scaled, str("%s, exact", what));
            }
            rfv_solver_destroy(reference);
            rfv_solver_destroy(scaled);
        }
}

Test(units, of_a_fraction_beside_a_density)
{
    compare_units("inflow", inflow, costly_schemes("cs-ebt2"));
}

Test(slow_units, of_a_reacting_gas)
{
    compare_units("gas", gas, costly_schemes("cs-ebt2 hancock"));
}

Test(slow_units, of_a_linear_exchange)
{
    compare_units("exchange", exchange, costly_schemes("ucs2 imex-weno5"));
}

Test(slow_units, of_a_model_in_c)
{
    compare_units("dimers", dimers, costly_schemes("imex-rk2"));
}

Test(units, a_definition_that_is_not_borne_out_is_refused_beside_a_large_variable)
{
    const char *path = write_scratch(
        "case.ini", "[definitions]\nY=a/n\n[equations]\ndt(n) + dx(n) = 0\ndt(a) + dx(a) = 0\n"
                    "[grid]\nnx=4\n[initial]\nY=0.5\nn=1e20\na=Y*n\n[time]\nend=1\n");
    rfv_solver_destroy(make_solver(path, ""));
    assert_contains(refusal(path, "initial.a=Y*n/2"), "but the variables make it 0.25");
}

Test(units, a_brief_pulse_on_a_side_enters_beside_a_large_variable)
{
    const char *path = write_scratch(
        "case.ini", "[parameters]\nN=1\nA=1\n[equations]\ndt(n) + dx(n) = 0\ndt(a) + dx(a) = 0\n"
                    "[grid]\nnx=100\n[boundary]\nleft=fixed\nright=transmissive\nleft.n=N\n"
                    "left.a=t > 0.1 && t < 0.1003 ? A : 0\n[initial]\nn=N\na=0\n[time]\nend=0.5\n");
    rfv_solver *reference = solve(path, "");
    const double entered = rfv_solver_invariant(reference, 1)->total;
    cr_assert_gt(entered, 3e-4);
    for (int decade = -20; decade <= 0; decade += 20) {
        const double unit = pow(10, decade);
        rfv_solver *scaled = solve(path, str("parameters.N=1e20|parameters.A=%g", unit));
        cr_assert_float_eq(rfv_solver_invariant(scaled, 1)->total / unit, entered, 1e-12);
        rfv_solver_destroy(scaled);
    }
    rfv_solver_destroy(reference);
}

Test(units, of_time_do_not_decide_whether_a_manufactured_solution_is_periodic)
{
    const char *path = write_scratch(
        "case.ini",
        "[model]\nmanufactured=yes\n[parameters]\nT=1\n[equations]\nT*dt(u) + dx(u) = 0\n"
        "[grid]\nnx=8\n[exact]\nu=exp(-t/T)*(sin(2*pi*x) + x*t/T)\n[time]\nend=T/2\n");
    for (int decade = -20; decade <= 20; decade += 20) {
        rfv_solver *solver = make_solver(path, str("parameters.T=1e%d", decade));
        assert_contains(rfv_solver_describe(solver)->case_text, "left = fixed");
        rfv_solver_destroy(solver);
    }
}
