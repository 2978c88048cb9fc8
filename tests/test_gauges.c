/* [gauges]: their values, their file through kills and resumptions, and their figure. */
#include "support.h"

#include <math.h>

static const rfv_array *array_named(const rfv_result *result, const char *name)
{
    int n = 0;
    while (strcmp(rfv_result_array(result, n)->name, name) != 0)
        n++;
    return rfv_result_array(result, n);
}

/* The largest error of the first row, against sin(2 pi x + 1) cos(2 pi y + 2). */
static double error_at_gauges(const char *sides, int cells)
{
    rfv_solver *solver = make_solver("jin-xin-2d-smooth",
                                     str("boundary.all=%s|grid.nx=%d|grid.ny=%d|initial.u=sin(2*pi*"
                                         "x + 1)*cos(2*pi*y + 2)|gauges.corner=0, 1|"
                                         "gauges.side=1, 0.3|gauges.low=0.4, 0|gauges.1b=0.7, a/2",
                                         sides, cells, cells + cells / 2));
    rfv_result *result = NULL;
    cr_assert_eq(rfv_result_create(solver, &result, NULL), RFV_OK);
    double worst = 0;
    for (int n = 0; n < 4; n++)
        worst =
            fmax(worst, fabs(array_named(result, "u_gauge")->values[n] -
                             sin(2 * M_PI * array_named(result, "gauge_x")->values[n] + 1) *
                                 cos(2 * M_PI * array_named(result, "gauge_y")->values[n] + 2)));
    rfv_solver_destroy(solver);
    rfv_result_destroy(result);
    return worst;
}

Test(gauges, interpolate_to_second_order_up_to_the_sides)
{
    const char *const kinds[] = {"periodic", "transmissive", NULL};
    EACH (sides, kinds) {
        const double coarse = error_at_gauges(*sides, 40), fine = error_at_gauges(*sides, 160);
        cr_assert(coarse < 0.02 && coarse > 12 * fine, "%s: %g, %g", *sides, coarse, fine);
    }
}

Test(gauges, have_every_step_in_the_file_and_in_memory_also_when_the_host_steps)
{
    rfv_solver *solver =
        make_solver("jin-xin-smooth", "scheme.name=hancock|gauges.a=0.3|gauges.b=0.9");
    rfv_output *output = NULL;
    rfv_result *result = NULL, *dropped = NULL;
    cr_assert(!rfv_output_create(scratch("out.nc"), solver, &output, NULL) &&
              !rfv_result_create(solver, &result, NULL) &&
              !rfv_result_create(solver, &dropped, NULL) && !rfv_solver_step(solver, 7, NULL) &&
              !rfv_output_append(output, solver, NULL));
    rfv_result_destroy(dropped);
    cr_assert_eq(rfv_solver_record(solver, output, result, NULL), RFV_OK);
    const rfv_solver_info info = *rfv_solver_describe(solver);
    rfv_solver_destroy(solver);
    cr_assert_eq(rfv_output_close(output, NULL), RFV_OK);
    size_t rows = 0;
    const double *times = read_variable(scratch("out.gauges.nc"), "time", &rows),
                 *u = read_variable(scratch("out.gauges.nc"), "u", NULL);
    cr_assert(rows == (size_t)info.steps + 1 &&
              rows == array_named(result, "gauge_time")->lengths[0]);
    cr_assert_eq(max_difference(u, array_named(result, "u_gauge")->values, 2 * rows), 0);
    for (size_t n = 0; n < rows; n++)
        assert_near(u[2 * n + 1], sin(2 * M_PI * (0.9 - 0.7 * times[n])), 2e-3);
    rfv_result_destroy(result);
}

/* So many gauges fill the log between two records, so their file runs ahead of the result's. */
#define LONG_RUN                                                                                   \
    "$R run jin-xin-smooth grid.nx=3000 time.end=2 output.every=0.5 $(seq -f gauges.g%%g=0.5 40)"

Test(gauges, survive_kills_with_no_gap_or_double)
{
    cr_assert_eq(shell(LONG_RUN " -o whole.nc").status, 0);
    const char *const signals[] = {"KILL", "TERM", NULL};
    EACH (signal, signals)
        for (int megabytes = 1; megabytes < 4; megabytes += 2) {
            const outcome result =
                shell("rm -f cut.*; " LONG_RUN " -o cut.nc & run=$!; "
                      "while kill -0 $run && [ \"$(stat -c %%s cut.gauges.nc || echo 0)\" -lt "
                      "%d000000 ]; do :; done; "
                      "kill -%s $run; wait $run; " LONG_RUN " -o cut.nc --resume 2>said && "
                      "cmp whole.gauges.nc cut.gauges.nc && cmp whole.nc cut.nc && ! grep . said",
                      megabytes, *signal);
            cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
        }
}

Test(gauges, a_resume_cuts_their_file_back_and_speaks_of_one_that_is_lost_or_foreign)
{
    const char *run = "$R run jin-xin-smooth gauges.a=0.5 output.every=0.1 time.end";
    outcome result =
        shell("%s=0.3 -o whole.nc && %s=0.1 -o cut.nc && cp whole.gauges.nc cut.gauges.nc && "
              "%s=0.3 -o cut.nc --resume && cmp whole.gauges.nc cut.gauges.nc",
              run, run, run);
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
    assert_contains(result.out, "wrote cut.nc and cut.gauges.nc");
    result = shell("%s=0.3 model.a=0.1 -o other.nc && cp other.gauges.nc cut.gauges.nc && %s=0.4 "
                   "-o cut.nc --resume",
                   run, run);
    assert_contains(result.err, "model.a is 0.1 in the file");
    cr_assert_eq(shell("cmp other.gauges.nc cut.gauges.nc").status, 0);
    assert_contains(shell("rm cut.gauges.nc; %s=0.4 -o cut.nc --resume", run).err,
                    "lacks the steps from t = 0 to 0.3");
}

Test(gauges, mistakes_are_named)
{
    assert_contains(refusal("jin-xin-smooth", "gauges.far=1.01"),
                    "x = 1.01 lies outside the domain, which runs from 0 to 1");
    assert_contains(refusal("jin-xin-2d-smooth", "gauges.far=0.5, -1"), "y = -1 lies outside");
    assert_contains(refusal("jin-xin-smooth", "gauges.a=0,5"), "one number");
    assert_contains(refusal("jin-xin-2d-smooth", "gauges.a=0.5"), "is given as x, y");
    assert_contains(refusal("jin-xin-smooth", "gauges.two words=0.5"), "one word");
    assert_contains(refusal("sod", "gauges.a=0.5|definitions.p_gauge=p - 1|output.also=p_gauge"),
                    "'p_gauge' is taken");
}

Test(gauges, are_drawn)
{
    const outcome result =
        shell("$R run jin-xin-smooth $(seq -f gauges.g%%g=0.5 13) gauges.bridge=0.1 -o a.nc && "
              "$R plot a.gauges.nc --variables v -o a.svg");
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_contains(read_file(scratch("a.svg"), NULL), ">bridge<");
    assert_contains(shell("$R plot a.gauges.nc a.nc").err, "a.nc: it holds no gauges");
    assert_contains(shell("$R plot a.gauges.nc --ledger").err, "gauges are drawn over all times");
}

Test(gauges, a_kept_file_of_format_3_is_resumed)
{
    const outcome result =
        shell("cp $ROOT/tests/data/gauged-3.* . && $R run jin-xin-smooth grid.nx=8 gauges.a=0.3 "
              "time.end=0.5 -o gauged-3.nc --resume");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_str_empty(result.err);
    size_t before = 0, after = 0;
    const double *old = read_variable(PROJECT_ROOT "/tests/data/gauged-3.gauges.nc", "u", &before),
                 *all = read_variable(scratch("gauged-3.gauges.nc"), "u", &after);
    cr_assert_gt(after, before);
    cr_assert_eq(max_difference(old, all, before), 0);
}
