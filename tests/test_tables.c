/* [tables]: reading them, and what formulas and steps do with them. */
#include "support.h"

#include "data/series_file.h"
#include "formula/tables.h"

#include <math.h>

#define FEED                                                                                       \
    "model.name=jin-xin|model.form=classical|model.a=0|model.tau=0|grid.nx=50|initial.u=0|"        \
    "initial.v=0|time.end=1|boundary.all=imposed|boundary.right.v=0|"                              \
    "boundary.left.v=flow(t)|"
#define DECAY "equations.dt(u) + dx(u)=-rate(u)|grid.nx=40|initial.u=2|time.end=1|"

static const char *read_rows(const char *content, const char *argument, const char *value,
                             measured_series *found)
{
    rfv_error error = {0};
    const series_request request = {
        write_scratch("t.csv", content), "flow", {argument, value}, DATE_ORDERS, false, &error};
    if (read_series(&request, found, &error) == RFV_OK)
        return "";
    return str("%s", error.message);
}

Test(tables, files_as_loggers_and_spreadsheets_write_them)
{
    const char *const files[][3] = {
        {"0,1.5\n90,2\n86490,-3\n"},
        {"Station 7; 2024\n\nt (s);Q [m3/s]\n0;1,5\n\n90;2\n86490;-3\nTotal;0,5\n"},
        {"# made by a script\n# t Q\n0 1.5D0\n90\t2\n# gap\n86490 -3\n"},
        {",t,Q\n0,0,1.5\n1,90,2\n2,86490,-3\n"},
        {"time,Q\n2024-02-28T23:59:00Z,1.5\n2024-02-29T01:00:30+01:00,2\n2024-03-01 00:00:30 "
         "UTC,-3\n"},
        {"Datum;Zeit;Pegel\n28.02.2023;23:59;1,5\n01.03.2023;00:00:30;2\n02.03.2023;00:00:30;-3\n"},
        {"12/31/99 11:59 PM,1.5\n1/1/00 12:00:30 AM,2\n1/2/00 12:00:30 AM,-3\n"},
        {"12/01/2024 10:00,1.5\n12/01/2024 10:01:30,2\n13/01/2024 10:01:30,-3\n"},
        {"\"Jan 5, 2024 6:00\",1.5\n\"Jan 5, 2024 6:01:30\",2\n\"Jan 6, 2024 6:01:30\",-3\n"},
        {"date time level\n5-Jan-2024 06:00:00.25 1.5\n5-Jan-2024 06:01:30.25 2\n6-Jan-2024 "
         "06:01:30.25 -3\n"},
        {"20240105060000 1.5\n20240105060130 2\n20240106060130 -3\n"},
        {"6:00,1.5\n6:01:30,2\n30:01:30,-3\n"},
        {"\"TOA5\",\"site\"\n\"TIMESTAMP\",\"RECORD\",\"Level\"\n\"TS\",\"RN\",\"m\"\n\"\",\"\","
         "\"Avg\"\n"
         "\"2024-01-05 06:00:00\",0,1.5\n\"2024-01-05 06:01:30\",1,2\n\"2024-01-06 "
         "06:01:30\",2,-3\n",
         "timestamp", "level"},
        {"agency\tsite\tdatetime\tQ (cfs)\n5s\t15s\t20d\t14n\nUS\t01\t2024-01-05 "
         "06:00\t1.5\nUS\t01\t2024-01-05 06:01:30\t2\n"
         "US\t01\t2024-01-06 06:01:30\t-3\n",
         "datetime", "Q"},
        {"time a level\n2024-01-05 06:00 7 1.5\n2024-01-05 06:01:30 7 2\n2024-01-06 06:01:30 7 "
         "-3\n",
         NULL, "level"},
        {"1.5,x,0\n2,,90\n-3,y,86490\n", "3", "1"}};
    for (int n = 0; n < COUNT(files); n++) {
        measured_series found;
        const char *message = read_rows(files[n][0], files[n][1], files[n][2], &found);
        cr_assert_str_empty(message, "%s: %s", files[n][0], message);
        cr_assert_eq(found.rows, 3, "%s", files[n][0]);
        cr_assert_eq(max_difference(found.arguments, (double[]){0, 90, 86490}, 3), 0, "%s",
                     files[n][0]);
        cr_assert_eq(max_difference(found.values, (double[]){1.5, 2, -3}, 3), 0, "%s", files[n][0]);
        free(found.arguments);
        free(found.values);
    }
}

Test(tables, a_doubtful_file_is_refused_with_its_line)
{
    const char *const files[][4] = {
        {"t,Q\n01/02/2024,1\n02/02/2024,2\n",
         ":3: the date '02/02/2024' may have its day or its month first"},
        {"t,Q\n2024-02-28,1\n2024-02-30,2\n", ":3: there is no such date"},
        {"t,Q\n0,1\n1,\n2,3\n", ":3: the value is missing"},
        {"t,Q\n0,NaN\n1,2\n2,3\n", ":2: the value is missing ('NaN')"},
        {"t,Q\n0,1\n1,-9999\n2,3\n", ":3: the value is missing ('-9999')"},
        {"t,Q\n#DIV/0!,1\n1,2\n2,3\n", ":2: this row has no argument"},
        {"t,Q\n0,1\n2,2\n2,3\n", ":4: the arguments must rise, but '2' repeats that on line 3"},
        {"23:00,1\n23:30,2\n0:00,3\n",
         ":3: the arguments must rise, but '0:00' comes before that on line 2; past midnight"},
        {"t,Q\n0,1\n1,2,5\n", ":3: this row has 3 fields"},
        {"t\tQ\n0\t1,200\n1\t2\n", ":2: a number such as 1,234"},
        {"2024-01-01 00:00Z,1\n2024-01-01 01:00,2\n",
         ":2: '2024-01-01 01:00' and the first row must both name a time zone"},
        {"t,a,b\n0,1,2\n1,2,3\n", ":2: it has more than two columns"},
        {"t,a,b\n0,1,2\n1,2,3\n", ":1: no column is headed 'c'; its headings are 't', 'a', 'b'",
         "t", "c"},
        {"t,a,a\n0,1,2\n1,2,3\n", "several columns are headed 'a'", "t", "a"},
        {"t,Q\n0,1\n", "at least two rows"},
        {"", "no row starts with a number"}};
    for (int n = 0; n < COUNT(files); n++) {
        measured_series found;
        assert_contains(read_rows(files[n][0], files[n][2], files[n][3], &found), files[n][1]);
        free(found.arguments);
        free(found.values);
    }
}

Test(tables, a_lookup_agrees_with_a_plain_search)
{
    uint64_t seed = 3;
    for (int rows = 2; rows < 200; rows += 7) {
        double arguments[200] = {-1}, values[200] = {0};
        for (int row = 1; row < rows; row++) {
            arguments[row] = arguments[row - 1] + pow(1e-6, random_unit(&seed));
            values[row] = random_unit(&seed);
        }
        table_set set = {0};
        cr_assert_eq(add_table(&set, "f", rows, arguments, values, RFV_OUTSIDE_HOLDS, NULL),
                     RFV_OK);
        const double handle = rfv_handle_of(set.list);
        for (int row = 0; row + 1 < rows; row++) {
            cr_assert_eq(rfv_table_value(arguments[row + 1], handle), values[row + 1]);
            assert_near(rfv_table_value((arguments[row] + arguments[row + 1]) / 2, handle),
                        (values[row] + values[row + 1]) / 2, 1e-8);
        }
        cr_assert(rfv_table_value(1e300, handle) == values[rows - 1] &&
                  rfv_table_slope(-2, handle) == 0 && isnan(rfv_table_value(NAN, handle)));
        free_tables(&set);
    }
}

static double volume_of(const char *content, const char *settings)
{
    rfv_solver *solver =
        solve(NULL, str(FEED "tables.flow=%s|%s", write_scratch("flow.csv", content), settings));
    const double volume = rfv_solver_invariant(solver, 0)->inflow;
    rfv_solver_destroy(solver);
    return volume;
}

Test(tables, steps_end_on_their_rows_so_the_volume_is_exact)
{
    EACH (scheme, all_schemes) {
        const char *name = str("scheme.name=%s", *scheme);
        assert_near(volume_of("0,0\n0.3141,1\n0.7,0.25\n1,1\n", name),
                    0.15705 + 0.3859 * 0.625 + 0.1875, 1e-13);
        assert_near(volume_of("0,0\n0.5,0\n0.5001,100\n0.5002,0\n1,0\n", name), 0.01, 1e-10);
        assert_near(
            volume_of("0,0\n1,3\n3,0\n",
                      str("%s|tables.flow.outside=repeat|boundary.left.v=flow(2 - 12*t)", name)),
            1.5, 1e-12);
    }
    assert_near(volume_of("0.25,1\n0.5,3\n", "tables.flow.outside=hold"), 2.25, 1e-13);
    assert_near(volume_of("0,1\n0.3,\n1,3\n", "tables.flow.missing=skip"), 2, 1e-13);
    const char *dated = "01/02/2024,1\n02/02/2024,3\n";
    assert_near(volume_of(dated, "tables.flow.dates=day-first|boundary.left.v=flow(86400*t)"), 2,
                1e-13);
    assert_near(volume_of(dated, "tables.flow.dates=month-first|boundary.left.v=flow(86400*t)"),
                1 + 1. / 31, 1e-13);
}

Test(tables, a_dense_one_costs_no_steps_for_its_noise_but_its_spike_is_seen)
{
    enum { ROWS = 20001 };
    static double rows[2][ROWS];
    uint64_t seed = 5;
    for (int spike = 0; spike < 2; spike++) {
        for (int n = 0; n < ROWS; n++) {
            rows[0][n] = n / (ROWS - 1.0);
            rows[1][n] =
                spike ? 2e4 * (n == 7777)
                      : 2 * fmax(0, 2 * rows[0][n] - 1) + 0.5 + 0.01 * (random_unit(&seed) - 0.5);
        }
        rfv_case *c = make_case(NULL, FEED "scheme.name=hancock");
        rfv_solver *solver = NULL;
        cr_assert_eq(rfv_case_use_array(c, "tables.flow", rows[0], 2, (size_t[]){2, ROWS}, NULL),
                     RFV_OK);
        cr_assert(!rfv_solver_create(c, &solver, NULL) && !rfv_solver_run(solver, NULL, NULL));
        assert_near(rfv_solver_invariant(solver, 0)->inflow, 1, 2e-3);
        cr_assert_leq(rfv_solver_describe(solver)->steps, 56 + 6 * spike);
        rfv_solver_destroy(solver);
        rfv_case_destroy(c);
    }
}

Test(tables, act_in_the_equations_and_other_values_compile_nothing)
{
    write_scratch("a.csv", "0,0\n1,1\n3,3\n");
    write_scratch("b.csv", "0,0\n4,8\n");
    write_scratch(
        "decay.ini",
        "[tables]\nrate = a.csv\n[equations]\ndt(u) + dx(u) = -rate(u)/tau\n[model]\ntau = 1\n"
        "[grid]\nnx = 100\n[initial]\nu = 2\n[time]\nend = 1\n");
    const outcome result = shell("$R run decay.ini -o a.nc && $R run decay.ini tables.rate=b.csv "
                                 "tables.rate.outside=hold -o b.nc");
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_near(read_variable(scratch("a.nc"), "u", NULL)[100], 2 * exp(-1), 1e-5);
    assert_near(read_variable(scratch("b.nc"), "u", NULL)[100], 2 * exp(-2), 1e-5);
    const outcome cached = shell(
        "export XDG_CACHE_HOME=$PWD/own; $R run decay.ini >/dev/null && ls own/relaxfv >before && "
        "$R run decay.ini tables.rate=b.csv tables.rate.outside=hold >/dev/null && ls own/relaxfv "
        "| cmp - before");
    cr_assert_eq(cached.status, 0, "%s%s", cached.out, cached.err);
    assert_contains(shell("$R check decay.ini").out, "rate(u)");
}

Test(tables, an_argument_outside_is_an_error_wherever_it_arises)
{
    const char *table = write_scratch("short.csv", "1,1\n3,3\n");
    const char *const refusals[][2] = {
        {FEED "boundary.left.v=f(t + 2.5)",
         "the argument 3.5 is outside the table f, which runs from 1 to 3"},
        {FEED "boundary.left.v=f(4)", "the argument 4 is outside the table f"},
        {FEED "boundary.left.v=0|initial.u=f(3*x)", "is outside the table f"},
        {FEED "boundary.all=fixed|boundary.left.v=f(t)",
         "on the left side at t = 0: the argument 0 is outside"},
        {FEED "boundary.left.v=f", "needs its argument in parentheses"},
        {FEED "boundary.left.v=f(1, 2)", "f has too many arguments"},
        {FEED "boundary.left.v=f(1)|tables.f.outside=wrap", "unknown choice 'wrap'"},
        {FEED "boundary.left.v=f(1)|tables.g.outside=hold", "there is no table g"},
        {FEED "boundary.left.v=1", "no formula calls f"}};
    for (int n = 0; n < COUNT(refusals); n++)
        assert_contains(refusal(NULL, str("tables.f=%s|%s", table, refusals[n][0])),
                        refusals[n][1]);
    rfv_solver_destroy(solve(NULL, str("tables.f=%s|" FEED
                                       "boundary.left.v=t > 0.5 ? f(2*t) : 0|initial.u=f(1 + 2*x)",
                                       table)));

    rfv_error error;
    rfv_solver *solver = make_solver(NULL, str(DECAY "tables.rate=%s", table));
    cr_assert_eq(rfv_solver_run(solver, NULL, &error), RFV_RUN_FAILED);
    assert_contains(error.message, "in cell 0 (x = 0.0125): the argument 0.9");
    assert_near(rfv_solver_describe(solver)->time, log(2), 0.01);
    rfv_solver_destroy(solver);
    assert_contains(refusal(NULL, str(DECAY "tables.rate=%s|initial.u=5", table)),
                    "the argument 5 is outside the table rate");
    assert_contains(
        shell("$R run sod tables.f=short.csv 'definitions.w=f(rho)' output.also=w -o w.nc").err,
        "definitions.w=f(rho): the argument 0.125 is outside");
    assert_contains(shell("$R run flood-wave tables.f=short.csv 'boundary.right.q=f(h)'").err,
                    "on the right side: the argument");
}

Test(tables, a_bed_is_averaged_exactly)
{
    rfv_solver *solver =
        make_solver("jin-xin-smooth", str("tables.bed=%s|initial.u=bed(x)|grid.nx=7",
                                          write_scratch("bed.csv", "x;z\n0;1\n0,3141;2\n1;0\n")));
    assert_near(rfv_solver_invariant(solver, 0)->total, 1.5 * 0.3141 + 0.6859, 1e-9);
    rfv_solver_destroy(solver);
}

Test(tables, a_resume_notices_a_change_but_not_a_move)
{
    const char *run = "$R run flood-wave grid.nx=20 -o river.nc";
    cr_assert_eq(shell("cp $ROOT/data/cases/hydrograph.csv copy.csv; sed s/150/151/ copy.csv "
                       ">other.csv; %s time.end=100",
                       run)
                     .status,
                 0);
    assert_contains(shell("%s --resume tables.flow=other.csv", run).err,
                    "the table flow has changed since the run began");
    cr_assert_eq(shell("%s --resume 'tables.flow=copy.csv: t, Q'", run).status, 0);
    assert_contains(shell("$R run flood-wave tables.flow=copy.csv -o copy.csv").err,
                    "would overwrite this input");
    rfv_solver *solver = make_solver("flood-wave", str("tables.flow=%s", scratch("copy.csv")));
    write_scratch("again.ini", rfv_solver_describe(solver)->case_text);
    rfv_solver_destroy(solver);
    cr_assert_eq(shell("$R run again.ini time.end=1").status, 0);
    assert_contains(shell("cp other.csv copy.csv; $R run again.ini").err, "the table has changed");
}
