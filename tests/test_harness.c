/* relaxfv verify, as a program. That it catches faults is shown by `make mutants`. */
#include "support.h"

Test(slow_harness, passes_and_writes_its_files)
{
    const outcome result = shell("$R verify --quick -o deep/er");
    cr_assert_eq(result.status, 0, "%s", result.out);
    cr_assert_str_empty(result.err);
    assert_contains(result.out, " passed, 0 failed");
    cr_assert_gt(strtol(strstr(result.out, "\nchecks: ") + strlen("\nchecks: "), NULL, 10), 1700);
    assert_contains(read_file(scratch("deep/er/junit.xml"), NULL), "failures=\"0\"");
    const char *page = read_file(scratch("deep/er/report.html"), NULL);
    cr_assert(strstr(page, "checks passed") && strstr(page, "Figure 13.") &&
              strstr(page, "data:image/png;base64,iVBOR"));
    cr_assert_null(strstr(page, "://")); /* letters alone turn up in the pictures' base64 */
    cr_assert_eq(read_variable(scratch("deep/er/verify.nc"), "error_tables_paper", NULL)[0],
                 1.1297e-03);
    assert_contains(page, str("%.3e", read_variable(scratch("deep/er/verify.nc"),
                                                    "error_tables_as_fitted", NULL)[0]));
    cr_assert_eq(shell("$R verify -o deep/er/junit.xml").status, 2);
}

/* The program finds its data beside itself. */
Test(slow_harness, needs_no_other_program_and_fails_when_a_match_on_record_is_lost)
{
    const outcome result =
        shell("mkdir bin && cp $R bin && cp -r $ROOT/data . && "
              "sed -i 's/^\\(1,u,imex-rk2,1024,printed\\),.*/\\1,1.2/; /^1,u,ucs2,32,inferred/d' "
              "data/paper-ratios.csv && PATH=/nowhere CC= bin/relaxfv verify --quick -o out/side");
    cr_assert_eq(result.status, 1, "%s", result.err);
    assert_contains(result.out, "FAIL the paper's matches: change of the ratio: 1,u,imex-rk2,1024");
    assert_contains(result.out,
                    "FAIL the paper's matches: change of the ratio: 1,u,ucs2,32,inferred");
    assert_contains(result.out, " passed, 2 failed");
    assert_contains(result.err, "apt-get install gnuplot-nox");
    assert_contains(result.err, "are not checked");
    assert_contains(read_file(scratch("out/side/junit.xml"), NULL), "<failure");
    const char *page = read_file(scratch("out/side/report.html"), NULL);
    cr_assert(strstr(page, "checks failed") && strstr(page, "Left out: walls"));
}
