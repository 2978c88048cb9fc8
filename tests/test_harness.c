/* relaxfv verify passes on this code, and fails on code with a planted fault. A fault is planted in
 * a copy of the sources, so the library carries no switch for it. */
#include "support.h"

Test(slow_harness, passes_and_writes_its_files)
{
    const outcome result = shell("$R verify --quick -o deep/er");
    cr_assert_eq(result.status, 0, "%s", result.out);
    cr_assert_str_empty(result.err);
    assert_contains(read_file(scratch("deep/er/junit.xml"), NULL), "failures=\"0\"");
    const char *page = read_file(scratch("deep/er/report.html"), NULL);
    cr_assert(strstr(page, "checks passed") && strstr(page, "Figure 13.") &&
              strstr(page, "data:image/png;base64,iVBOR"));
    cr_assert_null(strstr(page, "http"));
    cr_assert_eq(read_variable(scratch("deep/er/verify.nc"), "error_tables_paper", NULL)[0],
                 1.1297e-03);
    assert_contains(page, str("%.3e", read_variable(scratch("deep/er/verify.nc"),
                                                    "error_tables_as_fitted", NULL)[0]));
    cr_assert_eq(shell("$R verify -o deep/er/junit.xml").status, 2);
}

/* Without gnuplot, which also shows that the checks do not need it. */
static void assert_caught(const char *file, const char *edit, const char *failure)
{
    const outcome built =
        shell("cp -rp $ROOT/Makefile $ROOT/mk $ROOT/include $ROOT/src $ROOT/verify $ROOT/data . && "
              "sed -i '%s' %s && ! cmp -s %s $ROOT/%s && "
              "env -u MAKEFLAGS -u RELAXFV_JOBS_SET make build/relaxfv ISAS=baseline CFLAGS='-O3 "
              "-march=native'",
              edit, file, file, file);
    cr_assert_eq(built.status, 0, "the fault could not be planted: %s", built.err);
    const outcome result = shell("PATH=/nowhere build/relaxfv verify --quick -o out");
    cr_assert_eq(result.status, 1, "%s", result.err);
    assert_contains(result.out, failure);
    assert_contains(result.err, "apt-get install gnuplot-nox");
    assert_contains(read_file(scratch("out/junit.xml"), NULL), "<failure");
    assert_contains(read_file(scratch("out/report.html"), NULL), "checks failed");
}

Test(slow_faults, a_first_order_slope)
{
    assert_caught("src/schemes/limiter.h", "s|return (f + b) / 2;|return 0;|",
                  "FAIL order: jin-xin-smooth, murthy, tau = 1e-10, imex-rk2, none, u");
}

Test(slow_faults, a_wrong_radau_weight)
{
    assert_caught("src/schemes/ucs2.h",
                  "s|inner_weight = 0.75, radau_end_weight = 0.25|inner_weight = 0.5, "
                  "radau_end_weight = 0.5|",
                  "FAIL order: jin-xin-smooth, murthy, tau = 1, ucs2, none");
}

Test(slow_faults, a_dropped_coupling_term)
{
    assert_caught("src/schemes/source.h", "s|law->coupling \\* total|0 * total|",
                  "FAIL drift: broadwell, cs-ebt2, periodic");
}

Test(slow_faults, a_leaking_boundary)
{
    assert_caught("src/solver/boundary.c",
                  "s|index < 0 ? index + count : index|index < 0 ? 0 : index|",
                  "FAIL drift: jin-xin, imex-rk2, periodic");
}
