/* hancock in the diffusive scaling, where cells are many mean free paths wide. */
#include "verify/checks/trials.h"
#include "verify/core/stages.h"
#include "verify/references/diffusive_problems.h"
#include "verify/references/side_problems.h"

/* It is the first parameter of each case that has it. */
static double eps_of(const trial_run *run)
{
    return rfv_solver_describe(run->solver)->parameters[0];
}

static double time_of(const trial_run *run)
{
    return rfv_solver_describe(run->solver)->time;
}

static double error_of_variable(const trial_run *run, int variable)
{
    const telegraph_mode mode = {eps_of(run), 0.5, 1};
    double complex amplitudes[2];
    evolve_telegraph(&mode, time_of(run), amplitudes);
    return sine_error(run->solver, field_of(run->solver, variable), amplitudes[variable], 1, 0);
}

static double density_error(const trial_run *run)
{
    return error_of_variable(run, 0);
}

static double flow_error(const trial_run *run)
{
    return error_of_variable(run, 1);
}

static double streams_error(const trial_run *run)
{
    double complex amplitudes[2];
    double *sum = kept_doubles(run->h, cell_count(run->solver));
    evolve_telegraph(&(telegraph_mode){eps_of(run), 0, 1}, time_of(run), amplitudes);
    for (size_t i = 0; i < cell_count(run->solver); i++)
        sum[i] = field_of(run->solver, 0)[i] + field_of(run->solver, 1)[i];
    return sine_error(run->solver, sum, amplitudes[0], 1, 0);
}

static double plane_error(const trial_run *run)
{
    double complex amplitudes[2];
    evolve_telegraph(&(telegraph_mode){eps_of(run), 0, sqrt(5)}, time_of(run), amplitudes);
    return sine_error(run->solver, field_of(run->solver, 0), amplitudes[0], 1, 2);
}

/* In the limit, the amplitudes of u and w follow a symmetric matrix. */
static double species_error(const trial_run *run)
{
    const double rate = rfv_solver_describe(run->solver)->parameters[1], time = time_of(run);
    const double mean = 0.625 + rate, spread = hypot(0.375, rate), lean = (rate - 0.375) / spread;
    const double amplitude = (1 + lean) / 2 * exp((spread - mean) * time) +
                             (1 - lean) / 2 * exp(-(spread + mean) * time);
    return sine_error(run->solver, field_of(run->solver, 0), amplitude, 1, 0);
}

/* The largest error of the steady flux through two equal slabs, whose conductivities are 1 and the
 * trial's value. */
static double steady_flux_error(const trial_run *run)
{
    double worst = 0;
    for (size_t i = 0; i < cell_count(run->solver); i++)
        worst = worst_high(worst,
                           fabs(field_of(run->solver, 1)[i] * (1 + 1 / run->trial->value) / 2 - 1));
    return worst;
}

/* Against u = Re exp(z t + i (2 x + 1)). */
static double sided_error(const trial_run *run)
{
    const double complex root = slow_rate(&(telegraph_mode){eps_of(run), 0, 2}),
                         z = creal(root) + I * fabs(cimag(root));
    return sine_error(run->solver, field_of(run->solver, 0), I * cexp(z * time_of(run) + I), 2, 0);
}

static double spreading_step(double x, double time)
{
    return erfc(x / sqrt(4 * time)) / 2;
}

static double heated_side(double x, double time)
{
    return erfc(x / sqrt(4 * time));
}

static double between_walls(double x, double time)
{
    return 1 + exp(-M_PI * M_PI * time) * cos(M_PI * x);
}

static double wide_front(double x, double time)
{
    return 1 / (1 + exp((x - time / 2) / 0.2));
}

static double narrow_front(double x, double time)
{
    return 1 / (1 + exp((x - time / 2) / 2e-4));
}

static double fourier_temperature(double x, double time)
{
    return cattaneo_temperature(1e-12, x, time);
}

static double diffused_dust(double x, double time)
{
    return 1 + exp(-time / 2) * sin(x) / 2;
}

static double slow_heat(double x, double time)
{
    return 1 + 0.3 * exp(-1e-4 * time) * sin(x);
}

/* The steady u between 1 and 0 falls with the opacity's integral. */
static double through_layers(double x, double time)
{
    static const double opacities[] = {1, 1e3, 1e-3, 30, 300};
    double beyond = 0, whole = 0;
    for (int n = 0; n < COUNT_OF(opacities); n++) {
        beyond += opacities[n] * fmin(fmax(n + 1 - 5 * x, 0), 1);
        whole += opacities[n];
    }
    return beyond / whole;
}

/* S8 diffuses with tau/3. */
static double thick_slab(double x, double time)
{
    return 1 - x + exp(-1e-6 / 3 * M_PI * M_PI * time) * sin(M_PI * x);
}

#define GT "../verify/goldstein-taylor"
/* Each problem takes the values of eps for which the separate implementation has figures. */
#define EPS(value) ";parameters.eps=" #value
#define FEW_EPS EPS(1) EPS(0.1) EPS(0.03) EPS(0.01) EPS(1e-8)
#define SIDE_EPS FEW_EPS EPS(3e-3) EPS(1e-4)
#define ALL_EPS SIDE_EPS EPS(0.3) EPS(1e-3)
#define HEAT "parameters.a=0|grid.xmax=1|"
/* The rate z = re + i im solves eps^2 z^2 + z + 4 = 0. */
#define SIDED                                                                                      \
    HEAT "time.end=0.1|boundary.all=imposed|"                                                      \
         "definitions.re=eps > 0.25 ? -0.5/eps^2 : -8/(1 + sqrt(abs(1 - 16*eps^2)))|"              \
         "definitions.im=sqrt(max(16*eps^2 - 1, 0))/(2*eps^2)|definitions.angle=im*t + 2*x + 1|"   \
         "definitions.U=exp(re*t)*cos(angle)|"                                                     \
         "definitions.V=-exp(re*t)*(im*cos(angle) + re*sin(angle))/2|initial.u=U|initial.v=V|"
#define ROBIN                                                                                      \
    "definitions.plus=u + 2*eps*v|definitions.minus=u - 2*eps*v|"                                  \
    "boundary.left.plus=U + 2*eps*V|boundary.right.minus=U - 2*eps*V"
#define BURGERS                                                                                    \
    "equations.eps^2*dt(v) + a*dx(u) = u^2/2 - v|grid.xmin=-3|grid.xmax=3|time.end=1|"             \
    "boundary.all=transmissive|initial.u=(1 - tanh(x/(4*a)))/2|initial.v=u/2|parameters.a="
#define SMOOTH_GAS "grid.xmin=0|grid.xmax=2*pi|boundary.all=periodic|initial.rho=1 + 0.3*sin(x)|"
#define LAYERS                                                                                     \
    "fields.sigma=x < 0.2 ? 1 : x < 0.4 ? 1e3 : x < 0.6 ? 1e-3 : x < 0.8 ? 30 : 300|time.end=30|"  \
    "boundary.all=imposed|boundary.left.u=1|boundary.right.u=0|initial.v=5/1331.001|"              \
    "initial.u=1 - v*(min(x, 0.2) + 1e3*max(min(x, 0.4) - 0.2, 0) + "                              \
    "1e-3*max(min(x, 0.6) - 0.4, 0) + 30*max(min(x, 0.8) - 0.6, 0) + 300*max(x - 0.8, 0))"
#define SLABS                                                                                      \
    "model.tau=1e-12|fields.k=x < 0.5 ? 1 : 0.01|equations.tau*dt(q) + k*dx(T) = -q|"              \
    "equations.speed=sqrt(k/tau)|boundary.right.q=|boundary.right.T=0|time.end=500"
#define PLANE                                                                                      \
    "equations.dt(u) + dx(v) + dy(w) = 0|equations.eps^2*dt(v) + dx(u) = -v|"                      \
    "equations.eps^2*dt(w) + dy(u) = -w|grid.ymax=2*pi|time.end=0.2|initial.u=sin(x + 2*y)|"       \
    "initial.v=-cos(x + 2*y)|initial.w=2*v"
#define SLAB                                                                                       \
    "model.tau=1e-6|time.end=1e5|initial.R1=1 - x + sin(pi*x)|initial.R2=R1|initial.R3=R1|"        \
    "initial.R4=R1|initial.L1=R1|initial.L2=R1|initial.L3=R1|initial.L4=R1"

/* A stated bound falls at second order, from about twice the error on the first grid. The last
 * trials take long to compile, and a quick run leaves them out. */
enum { COSTLY_TRIALS = 4 };

// clang-format off
static const trial trials[] = {
    {"a mode's u, worst eps", GT, ALL_EPS, density_error, NULL, 1, {32, 64, 128}, SEPARATE, {{1.5e-3, 3.8e-4, 9.8e-5}}},
    {"a mode's v, worst eps", GT, ALL_EPS, flow_error, NULL, 1, {32, 64, 128}, SEPARATE, {{8.1e-4, 2e-4, 5.2e-5}}},
    {"a mode's u in the limit", GT, EPS(1e-8) EPS(1e-30), density_error, NULL, 1, {32, 64, 256}, SEPARATE, {{8.4e-4, 2.2e-4, 1.4e-5}}},
    {"a step that spreads", GT, HEAT "grid.xmin=-1|boundary.all=transmissive|time.end=0.01|initial.u=x < 0|initial.v=0",
     solution_error, spreading_step, 1, {50, 100, 200}, SEPARATE, {{5.5e-4, 1.1e-4, 2.9e-5}}},
    {"u on both sides, worst eps", GT, SIDED "boundary.left.u=U|boundary.right.u=U" SIDE_EPS,
     sided_error, NULL, 1, {20, 40, 80}, SEPARATE, {{3.8e-4, 1.2e-4, 2.6e-5}}},
    {"v on both sides, worst eps", GT, SIDED "boundary.left.v=V|boundary.right.v=V" SIDE_EPS,
     sided_error, NULL, 1, {20, 40, 80}, SEPARATE, {{3.7e-4, 7.5e-5, 2.4e-5}}},
    {"Marshak's condition, worst eps", GT, SIDED ROBIN SIDE_EPS,
     sided_error, NULL, 1, {20, 40, 80}, SEPARATE, {{3.8e-4, 1.1e-4, 2.6e-5}}},
    {"between walls", GT, HEAT "time.end=0.1|initial.u=1 + cos(pi*x)|initial.v=pi*sin(pi*x);"
     "boundary.all=imposed|boundary.left.v=0|boundary.right.v=0;boundary.all=wall|equations.odd=v",
     solution_error, between_walls, 1, {20, 40, 80}, SEPARATE, {{8.2e-4, 2e-4, 5.1e-5}}},
    {"a side that is heated at once", GT, HEAT "time.end=0.02|initial.u=0|initial.v=0|boundary.all=imposed|boundary.left.u=1|boundary.right.v=0",
     solution_error, heated_side, 1, {20, 40, 80}, SEPARATE, {{1.4e-3, 3.4e-4, 8.7e-5}}},
    {"Cattaneo's heat, tau = 1e-12", "../verify/cattaneo", "model.tau=1e-12|time.end=0.3",
     solution_error, fourier_temperature, 1, {20, 40, 80}, STATED, {{4e-5, 1e-5, 2.5e-6}}},
    {"Burgers' wave, viscosity 0.1", GT, BURGERS "0.1", solution_error, wide_front, 1, {50, 100, 200}, SEPARATE, {{8.2e-4, 2.9e-4, 8.4e-5}}},
    {"Burgers' wave, viscosity 1e-4", GT, BURGERS "1e-4", solution_error, narrow_front, 1, {50, 100, 200}, SEPARATE, {{3.1e-3, 1.3e-3, 2.3e-4}}},
    {"gas with friction, worst eps", "barenblatt", SMOOTH_GAS "initial.m=-0.6*rho*cos(x)|time.end=0.2" FEW_EPS,
     all_from_twice, NULL, 1, {32, 64, 128}, SEPARATE, {{5.2e-4, 1.3e-4, 3.3e-5}}},
    {"Barenblatt's solution", "barenblatt", "parameters.eps=1e-8|time.end=1",
     solution_error, barenblatt_density, 1, {50, 100, 200}, SEPARATE, {{4.9e-4, 1.3e-4, 2.9e-5}}},
    {"opacity over six decades", "../verify/opacity", "", first_from_finer, NULL, 1, {50, 100, 200}, SEPARATE, {{6.3e-3, 1.8e-3, 4.5e-4}}},
    {"opacity that jumps", "../verify/opacity", "fields.sigma=x < 0.5 ? 1e-3 : 1e3",
     first_from_finer, NULL, 1, {50, 100, 200}, SEPARATE, {{9.2e-3, 4e-3, 1.3e-3}}},
    {"five layers", "../verify/opacity", LAYERS, solution_error, through_layers, 1, {40}, STATED, {{3e-4}}},
    {"a conductivity that jumps", "../verify/cattaneo", SLABS, steady_flux_error, NULL, 0.01, {20}, STATED, {{1e-9}}},
    {"two species", "../verify/two-species", ";parameters.rate=1;parameters.rate=1e3|time.dt=0.005",
     species_error, NULL, 1, {32, 64, 128}, STATED, {{4e-4, 1e-4, 2.5e-5}}},
    {"two streams, worst eps", "../verify/two-streams", ALL_EPS, streams_error, NULL, 1, {32, 64, 128}, SEPARATE, {{1.5e-3, 3.8e-4, 9.8e-5}}},
    {"dust in gas", "../verify/dust", EPS(1e-3), solution_error, diffused_dust, 1, {32, 64, 128}, STATED, {{6e-5, 1.5e-5, 3.75e-6}}},
    {"a mode in 2D, eps = 1e-8", GT, PLANE, plane_error, NULL, 1, {32, 64, 128}, SEPARATE, {{2.3e-3, 6.2e-4, 1.6e-4}}},
    {"a mode in 2D, worst eps", GT, PLANE EPS(1) EPS(0.1) EPS(0.03), plane_error, NULL, 1, {32, 64, 128}, SEPARATE, {{2.7e-3, 1.1e-3, 2.9e-4}}},
    {"a long time in the ordinary scaling", "barenblatt", SMOOTH_GAS "parameters.eps=1e-4|definitions.c=1|"
     "equations.dt(m) + dx(m*u + rho) = -m/eps|initial.m=-0.3*eps*cos(x)|time.end=0.5/eps",
     solution_error, slow_heat, 1, {32, 64, 128}, SEPARATE, {{3.2e-4, 7.9e-5, 2e-5}}},
    {"M1, eps = 0.03", "../verify/m1", EPS(0.03), all_from_twice, NULL, 1, {32, 64, 128}, SEPARATE, {{9.9e-5, 4.3e-5, 2e-5}}},
    {"M1, eps = 1e-8", "../verify/m1", "", all_from_twice, NULL, 1, {32, 64, 128}, SEPARATE, {{8.6e-5, 2.1e-5, 5.3e-6}}},
    {"an S8 slab, tau = 1e-6", "../verify/slab", SLAB, solution_error, thick_slab, 1, {20, 40, 80}, STATED, {{4e-4, 1e-4, 2.5e-5}}},
};
// clang-format on

void check_thick_cells(harness *h)
{
    run_trials(h, "thick_cells", "Errors in the diffusive scaling", "thick cells", trials,
               COUNT_OF(trials) - (h->options.quick ? COSTLY_TRIALS : 0));
}
