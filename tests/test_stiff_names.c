/* What makes a typed term stiff: `stiff`, names that begin with tau, and formulas of those. */
#include "support.h"

#define LINE "\n[grid]\nnx=100\n[initial]\nu=0.5 + sin(2*pi*x)/4\nv=u^2/2\n[time]\nend=0.3\n"
#define BURGERS "[equations]\ndt(u) + dx(v) = 0\n"

static const char *file(const char *text)
{
    return write_scratch("case.ini", text);
}

static double distance(rfv_solver *a, rfv_solver *b)
{
    return max_difference(field(a, 0), field(b, 0), state_size(a));
}

/* The stiff terms' times, and then whether anything is explicit. */
static const char *classify(const char *source, const char *stiff)
{
    rfv_solver *solver =
        make_solver(file(str("[parameters]\ntau=0.1\neps=0.2\nsigma=3\nn=1.5\ntau_w=-2\nk=1/"
                             "tau\nk2=2*k\n[fields]\nf=2\n"
                             "tau_f=3\n[equations]\ndt(u) + dx(u) = "
                             "%s\n%s\n[grid]\nnx=4\n[initial]\nu=1\n[time]\nend=1\n",
                             source, *stiff ? str("stiff=%s", stiff) : "")),
                    "");
    const rfv_model *model = rfv_solver_describe(solver)->model;
    const char *found = model->source ? "Q" : "";
    for (int k = 0; model->relaxations[k].name; k++)
        found = str("%s[%s]", found, model->relaxations[k].time);
    rfv_solver_destroy(solver);
    return found;
}

Test(slow_stiff_names, are_factors_and_divisors_to_any_power)
{
    const char *const sources[][3] = {{"-sigma*u", "", "Q"},
                                      {"-sigma*u", "sigma", "[1]"},
                                      {"-sigma*u/eps^2 + sin(u)", "eps", "Q[eps^2]"},
                                      {"-u^3/sqrt(eps)", "eps", "[eps^0.5]"},
                                      {"-u*eps^(-n)", "eps", "[eps^1.5]"},
                                      {"-eps*(u/eps)", "eps", "Q"},
                                      {"-u/(1 + eps)", "eps", "Q"},
                                      {"-f*u", "f", "[1]"},
                                      {"-u/tau_f", "", "[1]"},
                                      {"-u/(tau*tau_f) + tau_w*u^2", "", "Q[tau]"},
                                      {"-k2*u", "", "[tau]"},
                                      {"x < 0.5 ? -u/(eps*tau) : u^2", "eps", "Q[tau*eps]"}};
    for (int n = 0; n < COUNT(sources); n++)
        cr_expect_str_eq(classify(sources[n][0], sources[n][1]), sources[n][2], "%s: %s",
                         sources[n][0], classify(sources[n][0], sources[n][1]));
}

Test(slow_stiff_names, give_one_answer_however_it_is_typed)
{
    const char *const spellings[] = {
        "[parameters]\ntau=%s\nk=1/tau\n" BURGERS "dt(v) + dx(u) = k*u^2/2 - v/tau",
        "[parameters]\ntau=%s\n[definitions]\nk=1/tau\n" BURGERS "dt(v) + dx(u) = k*u^2/2 - v/tau",
        "[parameters]\ntau=sqrt(%s)\n" BURGERS "dt(v) + dx(u) = (u^2/2 - v)/tau^2",
        "[parameters]\nε=%s\nσ=1/ε\n" BURGERS "dt(v) + dx(u) = σ*(u^2/2 - v)\nstiff=σ, ε",
        "[parameters]\nε=%s\n" BURGERS "ε*dt(v) + 3*ε/2*dx(u) - dx(u/2)*ε = u^2/2 - v\nstiff=ε",
        "[parameters]\nτ=%s\n" BURGERS "dt(v) + dx(u) = (u^2/2 - v)/τ"};
    EACH (time, ((const char *[]){"1e-3", "0", NULL})) {
        rfv_solver *plain =
            solve(file(str("[parameters]\ntau=%s\n" BURGERS "dt(v) + dx(u) = (u^2/2 - v)/tau" LINE,
                           *time)),
                  "");
        for (int n = 0; n < COUNT(spellings); n++) {
            rfv_solver *other = solve(file(str("%s" LINE, str(spellings[n], *time))), "");
            rfv_solver *again = solve(file(rfv_solver_describe(other)->case_text), "");
            cr_assert_lt(distance(plain, other), 1e-13, "%s at %s", spellings[n], *time);
            cr_assert_str_empty(warnings_of(other), "%s", warnings_of(other));
            assert_same_bits(other, again, "the case that a result holds");
            rfv_solver_destroy(other);
            rfv_solver_destroy(again);
        }
        rfv_solver_destroy(plain);
    }
}

Test(stiff_names, times_of_zero_keep_their_ratio)
{
    const char *path = file("[parameters]\neps=0\ntau=eps\ntau2=10*eps\n" BURGERS
                            "dt(v) + dx(u) = (u/2 - v)/tau + (-u/2 - v)/tau2\n"
                            "[grid]\nnx=200\n[initial]\nu=sin(2*pi*x)\nv=equilibrium\n[exact]\nu="
                            "sin(2*pi*(x - t*9/22))\nv=u*9/22\n[time]\nend=0.3\n");
    cr_assert_lt(measure_accuracy(path, "").error, 1e-4);
    cr_assert_lt(
        measure_accuracy(path, "parameters.tau2=eps^2|exact.u=sin(2*pi*(x + t/2))|exact.v=-u/2")
            .error,
        1e-4);
    rfv_solver *tied = make_solver(path, ""), *loose = make_solver(path, "parameters.tau2=0"),
               *again = make_solver(file(rfv_solver_describe(tied)->case_text), "");
    cr_assert_str_empty(warnings_of(tied));
    assert_same_bits(tied, again, "the case that a result holds");
    assert_contains(warnings_of(loose),
                    "override parameters.tau2=0: replaces the formula tau2 = 10*eps");
    assert_contains(warnings_of(loose),
                    "the times tau and tau2 are both 0, and the limit depends on their ratio");
    rfv_solver_destroy(tied);
    rfv_solver_destroy(loose);
    rfv_solver_destroy(again);
    const outcome study = shell(
        "$R converge %s --grids 8,16 --tau 1",
        file("[parameters]\neps=0.1\ntau=eps^2\n" BURGERS "dt(v) + dx(u) = (u/2 - v)/tau" LINE));
    assert_contains(study.err, "override model.tau=1: replaces the formula tau = eps^2");
}

Test(stiff_names, mistakes_have_their_place_and_cause)
{
    const char *path =
        file("[parameters]\neps=1\ntau=1\ntau2=10*tau\n[fields]\ntau_f=1\n[definitions]\nk=1/"
             "eps\n" BURGERS "dt(v) + dx(u) = -k*v/tau_f - tau2*v^3/tau\nstiff=eps" LINE);
    assert_contains(refusal(path, "equations.stiff=eps, k"),
                    "equations.stiff=eps, k: takes the names of parameters and fields");
    assert_contains(refusal(path, "equations.stiff=v"), "takes the names of parameters and fields");
    assert_contains(refusal(path, "equations.stiff=esp"), "did you mean 'eps'?");
    assert_contains(refusal(path, "parameters.eps=-1"),
                    "parameters.eps=-1: is a relaxation time, so it must not be negative");
    assert_contains(refusal(path, "parameters.eps=1/0"), "is not a finite number");
    assert_contains(refusal(path, "model.tau=0"),
                    "equations.dt(v): a stiff term of its source is 0/0");
    assert_contains(
        refusal(path, "fields.tau_f=x > 0.5"),
        "the field tau_f divides a stiff term, so it must be positive, but is 0 in cell");
}

/* Manning's friction, where g is in the flux too. */
Test(slow_stiff_names, a_stiff_explicit_term_gets_the_line_to_add)
{
    const char *path = file(
        "[parameters]\ng=9.81\nn=0.05\nS=0.01\nidle=1\n[equations]\ndt(h) + dx(q) = 0\n"
        "dt(q) + dx(q^2/h + g*h^2/2) = g*h*S - g*n^2*q*abs(q)/h^(7/3)\nspeed=abs(q/h) + sqrt(g*h)\n"
        "[grid]\nnx=20\nxmax=1000\n[initial]\nh=0.01\nq=0.001\n[time]\nend=1000\n");
    rfv_solver *explicit = make_solver(path, ""), *cured = solve(path, "equations.stiff=n, idle");
    assert_contains(warnings_of(explicit), "under [equations] write `stiff = n`");
    assert_near(field(cured, 1)[0], pow(0.01, 5. / 3) * 0.1 / 0.05, 1e-6);
    assert_contains(warnings_of(cured), "idle has no effect");
    cr_assert_null(strstr(warnings_of(cured), "explicitly"));
    rfv_solver_destroy(explicit);
    rfv_solver_destroy(cured);
    const outcome bare = shell("$R run %s", file(BURGERS "dt(v) + dx(u) = 1e9*(u^2/2 - v)" LINE));
    cr_assert_eq(bare.status, 3);
    assert_contains(strstr(bare.err, "error"),
                    "by a new parameter rate = 1, and under [equations] write `stiff = rate`");
}

Test(slow_stiff_names, a_field_may_be_the_time_and_a_conductivity_a_factor)
{
    /* By Fourier collocation and Radau's method. */
    rfv_solver *mixed = solve("tests/data/laws/mixed-regime.ini", "");
    assert_near(field(mixed, 0)[100], 0.64489, 1e-4);
    rfv_solver_destroy(mixed);
    EACH (sigma, ((const char *[]){"0", "1", "40", NULL})) {
        const accuracy found =
            measure_accuracy("tests/data/laws/maxwell-ohm.ini",
                             str("parameters.sigma=%s|scheme.name=imex-weno5", *sigma));
        cr_assert_lt(found.error, 1e-4, "sigma = %s", *sigma);
    }
    /* The mode's amplitude solves a'' + sigma a' + 5 a = 0, from rest at 1. */
    rfv_solver *waves = solve("tests/data/laws/maxwell-ohm.ini", "scheme.name=imex-weno5"),
               *start = make_solver("tests/data/laws/maxwell-ohm.ini", "scheme.name=imex-weno5");
    const double omega = sqrt(4.75);
    assert_near(field(waves, 1)[8] / field(start, 1)[8],
                exp(-0.5) * (cos(omega) + sin(omega) / (2 * omega)), 3e-4);
    rfv_solver_destroy(waves);
    rfv_solver_destroy(start);
}

Test(stiff_names, greek_letters_reach_results_data_and_tables)
{
    write_scratch(
        "greek.ini",
        "[parameters]\nτ=0.01\nα=0.5\n[definitions]\nΔρ=ρ - 1\n[equations]\ndt(ρ) + dx(μ_1) = 0\n"
        "dt(μ_1) + dx(ρ) = (α*ρ - μ_1)/τ\n[grid]\nnx=4\n[initial]\nρ=1 + "
        "sin(2*π*x)\nμ_1=equilibrium\n[output]\nalso=Δρ\n[time]\nend=0.1\n");
    write_scratch("data.csv", "μ_1,ρ (kg)\n1,2\n1,2\n1,2\n1,2\n");
    const outcome result =
        shell("$R run greek.ini -o a.nc && $R run greek.ini time.end=0.2 -o a.nc --resume && "
              "ncdump -h a.nc && "
              "$R run greek.ini initial.file=data.csv initial.ρ= initial.μ_1= parameters.α=0.25 "
              "--json && $R converge greek.ini --tau 0.5 --grids 8,16 --latex");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_str_empty(result.err, "%s", result.err);
    EACH (part, ((const char *[]){"double ρ(time, x)", "double Δρ(time, x)", "τ = 0.01",
                                  "\"total\": 2,", "\\texttt{$\\mu$\\_1} & 0.5 &", NULL}))
        assert_contains(result.out, *part);
}

/* Release a8c6929 stored such a parameter as a number, and took its term explicitly. */
Test(stiff_names, a_run_that_began_with_a_number_for_k_goes_on_with_it)
{
    const outcome result = shell("P=$ROOT/tests/data/released/rate-parameter; cp $P.nc old.nc && "
                                 "$R run $P.ini -o old.nc --resume time.end=0.2 >first.txt && "
                                 "$R run $P.ini -o old.nc --resume --json");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_str_empty(result.err, "%s", result.err);
    cr_assert_eq(json_value(result.out, "tau"), 0.125);
    /* The integral of v at the end of that release's own unbroken run. */
    cr_assert_float_eq(json_value(strstr(result.out, "\"v\""), "total"), 0.1333677973040479, 1e-14);
}

Test(stiff_names, a_quotation_that_is_cut_leaves_no_half_character)
{
    assert_contains(refusal("jin-xin-smooth", "initial.u=℃℃℃℃℃℃℃"), "'℃℃℃℃℃℃?");
}

Test(stiff_names, a_run_that_lacked_a_term_is_plotted_but_not_resumed)
{
    const outcome result =
        shell("P=$ROOT/tests/data/released/false-invariant; cp $P.nc old.nc && $R plot old.nc -o "
              "old.svg && ! $R run $P.ini -o old.nc --resume && cmp $P.nc old.nc");
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_contains(result.err,
                    "(1, not 0), so the relaxfv that wrote it may have dropped a stiff term");
}

Test(stiff_names, check_gives_the_time_that_it_calls_tau)
{
    rfv_solver *solver = make_solver(
        file("[parameters]\neps=0.25\n" BURGERS "dt(v) + dx(u) = (u^2/2 - v)/eps\nstiff=eps" LINE),
        "");
    const char *report = NULL;
    cr_assert_eq(rfv_solver_explain(solver, RFV_IN_WORDS, &report, &(bool){false}, NULL), RFV_OK);
    assert_contains(report, "with tau for the longest time, 0.25\n");
    rfv_solver_destroy(solver);
}
