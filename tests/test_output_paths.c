/* Where a result goes, and what happens to the file that was there. */
#include "support.h"

Test(paths, are_never_urls_and_may_hold_anything)
{
    const outcome result =
        shell("mkdir -p 'file:/caf\u00e9 [1]' && P='file://caf\u00e9 [1]/a#mode=zarr.nc' && $R run "
              "jin-xin-pulse -o \"$P\" && $R run jin-xin-pulse \"initial.file=$P\" && "
              "$R run jin-xin-pulse time.end=1 -o \"$P\" --resume && test -s \"$P\"");
    cr_assert_eq(result.status, 0, "%s", result.err);
}

Test(paths, a_link_is_followed_even_if_it_dangles)
{
    const outcome result =
        shell("mkdir d far && ln -s d/second out.nc && ln -s ../far/real.nc d/second && $R run "
              "jin-xin-pulse -o out.nc >/dev/null && test -L out.nc && test -L d/second && ls far");
    cr_assert_str_eq(result.out, "real.nc\n", "%s", result.err);
    assert_contains(shell("ln -s nowhere/a.nc lost.nc; $R run jin-xin-pulse -o lost.nc").err,
                    "No such file");
    assert_contains(shell("ln -s a b; ln -s b a; $R run jin-xin-pulse -o a").err, "symbolic links");
    cr_assert_eq(shell("test -L lost.nc && test -L a && test -L b").status, 0);
}

Test(paths, a_replaced_file_keeps_its_mode)
{
    cr_assert_str_eq(
        shell("umask 022; touch a.nc a.png; chmod 600 a.nc; chmod 664 a.png; "
              "($R run jin-xin-pulse -o a.nc && $R plot a.nc && ncks a.nc b.nc && chmod 640 b.nc "
              "&& $R run jin-xin-pulse time.end=1 -o b.nc --resume) >/dev/null && stat -c %%a a.nc "
              "a.png b.nc")
            .out,
        "600\n664\n640\n");
}

Test(slow_paths, a_new_file_is_synced_before_it_takes_the_name)
{
    write_scratch("spy.c",
                  "#include <stdio.h>\n"
                  "int fsync(int file) { return fputs(\"sync \", stderr) < 0; }\n"
                  "int rename(const char *from, const char *to) {\n"
                  "    fputs(\"rename \", stderr); return renameat(-100, from, -100, to); }\n");
    cr_assert_str_eq(
        shell(
            "cc -shared -fPIC spy.c -o spy.so && LD_PRELOAD=./spy.so $R run jin-xin-pulse -o a.nc")
            .err,
        "sync rename sync ");
}

Test(streams, a_warning_cannot_land_in_a_result)
{
    const char *run = "$R run jin-xin-pulse scheme.tableau=ars443 output.every=0.05";
    const outcome result =
        shell("%s -o usual.nc && %s time.end=0.25 -o closed.nc 2>&- && %s -o closed.nc "
              "--resume <&- >&- 2>&- && cmp usual.nc closed.nc",
              run, run, run);
    cr_assert_eq(result.status, 0, "%s", result.out);
    assert_contains(result.err, "warning");
}
