/* Every byte of a result is written, and results from before that still work. */
#include "support.h"

static const char *const tube = "sod grid.nx=1000";

static const char *names_in(const char *file)
{
    return shell("ncdump -v invariant_name %s | tail -n 4 | tr -d ' \\n'", file).out;
}

/* glibc fills new memory, and so NetCDF's buffer, with the byte that it is given. */
Test(stray_bytes, a_result_does_not_depend_on_what_was_in_memory)
{
    EACH (cells, ((const char *const[]){"7", "800", "1601", NULL})) {
        const outcome result = shell("for n in 1 2; do MALLOC_PERTURB_=$n $R run %s grid.nx=%s "
                                     "time.end=0.01 -o $n.nc; done; cmp 1.nc 2.nc",
                                     tube, *cells);
        cr_assert_eq(result.status, 0, "%s", result.out);
        cr_assert_str_eq(names_in("1.nc"), "\"rho\",\"m\",\"E\";}");
    }
}

Test(stray_bytes, an_older_result_plots_and_is_mended_by_resuming)
{
    cr_assert_eq(
        shell("cp $ROOT/tests/data/stray-bytes.nc old.nc && $R plot old.nc --ledger -o f.svg")
            .status,
        0);
    cr_assert_str_neq(names_in("old.nc"), "\"rho\",\"m\",\"E\";}");
    assert_contains(read_file(scratch("f.svg"), NULL), ">total of E<");
    EACH (end, ((const char *const[]){"0.01", "0.02", NULL})) {
        cr_assert_eq(shell("$R run %s time.end=%s -o old.nc --resume", tube, *end).status, 0);
        cr_assert_str_eq(names_in("old.nc"), "\"rho\",\"m\",\"E\";}");
    }
    size_t records = 0;
    read_variable(scratch("old.nc"), "time", &records);
    cr_assert_eq(records, 3);
}
