/* Families of variables in case files, results and commands. */
#include "support.h"

#define EQUATION "equations.dt(f[k]) + v[k]*dx(f[k])="

Test(family_input, a_mistake_in_a_formula_is_named)
{
    const char *const rows[][2] = {
        {"f[49]",
         "the index of f is out of range: it is 49, but k runs over the whole numbers 1..48"},
        {"sum(k, v[k + 1])", "it is 49, where k = 48"},
        {"sum(k, k < N ? 0 : f[k + 1])", "it is 49, where k = 48"},
        {"sum(j, f[j])", "unknown index 'j'"},
        {"sum(k, rho)", "which is missing from its term"},
        {"sum(k)", "a sum names its index first"},
        {"f[k]", "the index k has no value here"},
        {"f", "f needs its indices"},
        {"f[1,2]", "f takes one index"},
        {"f[rho]", "may use only indices and parameters"},
        {"f[1", "a '[' is never closed"},
        {"gauss_node(0, 4)", "the point is out of range"}};
    for (int n = 0; n < COUNT(rows); n++)
        assert_contains(refusal("bgk-sod", str("definitions.a=%s|output.also=a", rows[n][0])),
                        rows[n][1]);
    assert_contains(
        shell("sed 's/^rho = w.*/rho = w*sum(k, f[k + 1])/' $ROOT/data/cases/bgk-sod.ini "
              "> c.ini; $R run c.ini")
            .err,
        "c.ini:17:16: definitions.rho: the index of f is out of range");
}

Test(family_input, what_does_not_combine_is_refused_by_name)
{
    const char *const rows[][2] = {
        {"parameters.N=1025", "the limit is 1024 variables"},
        {"parameters.N=7.5", "runs from 1 to 7.5"},
        {"indices.k=3", "as in k = 1..N"},
        {"parameters.N=1024|grid.nx=400000000", "GB of memory"},
        {"equations.keep=u", "u is not a sum of constant multiples"},
        {"equations.keep=rho, rho", "follows from those before it"},
        {"scheme.name=ucs2", "ucs2 cannot treat a family"},
        {EQUATION "f[N + 1 - k] - f[k]", "cannot name a neighbour"},
        {EQUATION "(rho - f[k]^2)/tau", "must read gain - loss*f[k]"},
        {EQUATION "sum(k, f[k])*dx(f[k])", "speed"},
        {"boundary.all=imposed", "f[25] enters by this side"},
        {"boundary.all=wall|definitions.v[k]=w*(k - N/2)", "f[48] has no single such member"},
        {"boundary.all=imposed|boundary.left.f[k]=sum(k, f[k])|boundary.right.f[k]=0",
         "which enters here"},
        {"boundary.left.f[k]=1", "only an imposed or a fixed side takes values"},
        {"initial.T=", "give values to the definitions"},
        {"initial.rho=x < 0.5", "a vacuum needs a small density"}};
    for (int n = 0; n < COUNT(rows); n++)
        assert_contains(refusal("bgk-sod", rows[n][0]), rows[n][1]);
}

Test(family_input, a_positive_moment_is_watched)
{
    const outcome result = shell("$R run su-olson grid.nx=20 equations.positive=V initial.V=1 "
                                 "fields.Q=-9 time.end=2");
    cr_assert_eq(result.status, 3);
    assert_contains(result.err, "must be positive");
}

Test(family_library, columns_say_which_planes_are_whose)
{
    rfv_solver *solver = make_solver("su-olson", "grid.nx=4");
    const rfv_column *intensity = rfv_solver_column(solver, 0),
                     *matter = rfv_solver_column(solver, 1);
    cr_assert_eq(rfv_solver_describe(solver)->variables, 33);
    cr_assert(intensity->rank == 1 && intensity->planes == 32 && intensity->firsts[0] == 1);
    cr_assert_str_eq(intensity->indices[0], "k");
    cr_assert(matter->rank == 0 && matter->first_plane == 32);
    cr_assert(rfv_solver_column(solver, 2)->is_field);
    cr_assert_null(rfv_solver_column(solver, 3));
    rfv_error error;
    cr_assert_eq(rfv_solver_analyse(solver, &(const rfv_analysis *){0}, &error), RFV_UNAVAILABLE);
    assert_contains(error.message, "family of variables");
    rfv_solver_destroy(solver);
}

Test(family_library, an_array_of_four_dimensions_is_joined_and_can_be_parted)
{
    rfv_solver *solver = make_solver("d2q9-family", "grid.nx=4|grid.ny=2|time.end=0");
    rfv_result *result = NULL;
    cr_assert_eq(rfv_result_create(solver, &result, NULL), RFV_OK);
    cr_assert_eq(rfv_solver_record(solver, NULL, result, NULL), RFV_OK);
    int index = 0;
    while (strcmp(rfv_result_array(result, index)->name, "f") != 0)
        index++;
    const char *found = "", *name = NULL;
    size_t length = 0;
    for (int n = 0; (name = rfv_result_dimension(result, index, n, &length)); n++)
        found = str("%s%s=%zu ", found, name, length);
    cr_assert_str_eq(found, "time=1 i=3 j=3 y=2 x=4 ");
    cr_assert_eq(max_difference(rfv_result_array(result, index)->values, field(solver, 0), 72), 0);
    rfv_result_destroy(result);
    rfv_solver_destroy(solver);
}

#define SMALL_TUBE "bgk-sod parameters.N=16 grid.nx=8 gauges.a=0.6 output.every=0.06 "

Test(family_results, a_resumed_run_is_the_whole_one)
{
    const outcome result = shell("$R run " SMALL_TUBE "-o whole.nc && $R run " SMALL_TUBE
                                 "time.end=0.06 -o parts.nc && $R run " SMALL_TUBE
                                 "-o parts.nc --resume && ncdump -h parts.nc");
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_contains(result.out, "double f(time, k, x)");
    assert_contains(result.out, "double v(k)");
    EACH (ending, ((const char *const[]){"nc", "gauges.nc", NULL})) {
        size_t count = 0, other = 0;
        const double *whole = read_variable(scratch(str("whole.%s", *ending)), "f", &count),
                     *parts = read_variable(scratch(str("parts.%s", *ending)), "f", &other);
        cr_assert(count == other && max_difference(whole, parts, count) == 0);
    }
    assert_contains(shell("$R run " SMALL_TUBE "parameters.N=18 -o parts.nc --resume").err,
                    "parameters.N is 16 in the file");
}

Test(family_results, a_kept_file_of_format_3_is_resumed)
{
    const outcome result =
        shell("cp $ROOT/tests/data/family-3.* . && $R run " SMALL_TUBE "-o family-3.nc --resume");
    cr_assert_eq(result.status, 0, "%s", result.err);
    size_t count = 0;
    const double *all = read_variable(scratch("family-3.nc"), "f", &count);
    rfv_solver *solver = solve("bgk-sod", "parameters.N=16|grid.nx=8|time.end=0.06");
    cr_assert_eq(count, 3 * state_size(solver));
    cr_assert_lt(max_difference(all + state_size(solver), field(solver, 0), state_size(solver)),
                 1e-3);
    rfv_solver_destroy(solver);
}

Test(family_commands, plot_draws_phase_space_and_moments)
{
    const outcome result = shell("$R run " SMALL_TUBE
                                 "-o a.nc && $R plot a.nc -o a.svg && $R plot a.gauges.nc -o g.svg "
                                 "&& $R plot a.nc -o a.gif && cat a.svg");
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_contains(result.out, "f, t = 0.12");
    assert_contains(result.out, ">speed<");
    assert_contains(result.out, ">rho<");
    assert_contains(shell("$R run d2q9-family grid.nx=4 -o b.nc && $R plot b.nc --variables f").err,
                    "only a family in 1D can be drawn");
}

/* Sound has the speed sqrt(5/3), the viscosity is tau p, and Prandtl's number is 1. */
Test(family_commands, check_finds_eulers_speeds_and_navier_stokes)
{
    const outcome gas = shell("$R check bgk-couette parameters.N=48");
    cr_assert_eq(gas.status, 0, "%s", gas.out);
    assert_contains(gas.out, "equilibrium speeds    -1.291, 0, 0, 1.291");
    assert_contains(gas.out, "= tau (1.3333 (mx)_xx)");
    assert_contains(gas.out, "= tau (-2.5 (rho)_xx + 1.6667 (E)_xx)");
    assert_contains(shell("$R check d2q9-family").out,
                    "tau (0.66667 (mx)_xx + 0.33333 (mx)_yy + 0.33333 (my)_xy)");
    assert_contains(shell("$R check bgk-sod parameters.N=16 equations.keep=").out,
                    "write under [equations]: keep = rho, m, E");
    const outcome json = shell("$R check su-olson --json");
    cr_assert_eq(json_value(json.out, "members"), 32);
    assert_contains(json.out, "0.16666");
}

Test(family_commands, converge_goes_from_free_flight_to_the_fluid)
{
    const outcome result =
        shell("$R converge bgk-sod parameters.N=16 boundary.all=periodic initial.T=1 "
              "'initial.rho=2 + sin(2*pi*x)' --grids 64,128 --tau inf,0 --expect-order 2 --latex");
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_contains(result.out, "{f} & $\\infty$ & 64");
}

Test(family_commands, another_number_of_members_compiles_nothing)
{
    const outcome result =
        shell("printf '[ -e done ] && exit 1; exec cc \"$@\"' > cc.sh && export CC='sh cc.sh' "
              "XDG_CACHE_HOME=$PWD && $R run bgk-sod grid.nx=4 && touch done && "
              "$R run bgk-sod grid.nx=4 parameters.N=1024");
    cr_assert_eq(result.status, 0, "%s", result.err);
}
