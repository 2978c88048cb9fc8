/* Compiling and loading a model file, whatever its names and wherever the cache lies. */
#include "support.h"

#include <signal.h>

static const char *const run =
    "XDG_CACHE_HOME=$PWD/cache $R run $ROOT/examples/burgers.ini grid.nx=50 --model-file";

/* The example, with its first flux multiplied by a factor that should be 1. */
static const char *variant(const char *name, const char *definitions, const char *factor)
{
    const char *source = read_file(PROJECT_ROOT "/examples/burgers.c", NULL),
               *flux = strstr(source, "static void flux"), *value = strstr(flux, "] = ") + 4;
    return write_scratch(name, str("%.*s%s\n%.*s(%s) * %s", (int)(flux - source), source,
                                   definitions, (int)(value - flux), flux, factor, value));
}

Test(slow_model_files, may_use_the_c_librarys_names)
{
    variant("plain.c", "", "1");
    variant("clashing.c",
            "#include <stdlib.h>\n"
            "double gamma(double c) { return 1; }\n"
            "double step(double c) { return c > -100; }\n"
            "static double y1(double a, double b);\n"
            "static double y1(double a, double b) { return a + b; }\n"
            "static const double y0 = M_PI / M_PI, jn[] = {sizeof \"j0 = {\" > 0, '}' > 0};\n"
            "enum side { j1 = 1, index };\n"
            "double j0(double); /* the library's */\n"
            "static double fmax(double a, double b) { return 1; }\n",
            "gamma(u[0]) * gamma(3) * step(u[0]) * y1(0.25, 0.75) * y0 * jn[1] * (index - j1) * "
            "j0(0 * u[0]) * fmax(5, 6) * atoi(\"1\")");
    const outcome result = shell("%s plain.c -o a.nc && %s clashing.c -o b.nc", run, run);
    cr_assert_eq(result.status, 0, "%s", result.err);
    size_t count = 0;
    const double *plain = read_variable(scratch("a.nc"), "u", &count);
    cr_assert_lt(max_difference(plain, read_variable(scratch("b.nc"), "u", NULL), count), 1e-13);
}

Test(slow_model_files, a_damaged_cache_is_compiled_again)
{
    const char *const damages[] = {
        "truncate -s 20000 $L", "dd if=/dev/zero of=$L bs=4096 seek=2 count=4 conv=notrunc", NULL};
    cr_assert_eq(shell("%s $ROOT/examples/burgers.c -o a.nc", run).status, 0);
    EACH (damage, damages) {
        const outcome result = shell(
            "for L in cache/relaxfv/*.so; do %s; done && %s $ROOT/examples/burgers.c -o b.nc && "
            "cmp a.nc b.nc",
            *damage, run);
        cr_assert_eq(result.status, 0, "%s: %s", *damage, result.err);
    }
}

Test(slow_model_files, load_from_a_cache_that_is_mounted_noexec)
{
    const char *mount = "mount -t tmpfs -o noexec,mode=700 none cache";
    if (shell("mkdir cache; unshare -rm %s", mount).status != 0)
        cr_skip_test("this machine lets no user mount a folder of their own");
    const outcome result = shell(
        "export R ROOT; unshare -rm sh -c '%s && %s $ROOT/examples/burgers.c -o a.nc && ls -i "
        "cache/relaxfv > first && %s $ROOT/examples/burgers.c && ls -i cache/relaxfv | cmp - "
        "first' "
        "&& %s $ROOT/examples/burgers.c -o b.nc && cmp a.nc b.nc",
        mount, run, run, run);
    cr_assert_eq(result.status, 0, "%s", result.err);
}

Test(slow_model_files, compile_while_sigchld_is_ignored)
{
    const char *broken = variant("broken.c", "", "undeclared");
    setenv("XDG_CACHE_HOME", scratch("cache"), 1);
    signal(SIGCHLD, SIG_IGN);
    rfv_case *c = make_case("examples/burgers.ini", "examples/burgers.c");
    rfv_error error;
    cr_assert_eq(rfv_case_use_model_file(c, broken, NULL, NULL, &error), RFV_BAD_INPUT);
    signal(SIGCHLD, SIG_DFL);
    assert_contains(error.message, "undeclared");
    rfv_case_destroy(c);
}

/* The compiler here kills the program, or waits for a second run to have started and ended. */
Test(model_files, folders_of_killed_compilations_are_cleared_and_no_others)
{
    write_scratch("kill.sh", "kill -9 $(cat pid)\n");
    write_scratch("wait.sh", "touch began; while [ ! -e go ]; do sleep 0.05; done; exit 1\n");
    const outcome result = shell(
        "export XDG_CACHE_HOME=$PWD/cache; count() { ls -d cache/relaxfv/relaxfv-* | wc -l; }\n"
        "CC='sh wait.sh' $R run sod & while [ ! -e began ]; do sleep 0.05; done\n"
        "CC='sh kill.sh' sh -c 'echo $$ > pid; exec $R run sod'; count\n"
        "mkdir cache/relaxfv/relaxfv-young1 cache/relaxfv/relaxfv-oldone\n"
        "touch -d '2 days ago' cache/relaxfv/relaxfv-oldone\n"
        "CC=false $R run sod; count; touch go; wait; ls cache/relaxfv");
    cr_assert_str_eq(result.out, "2\n2\nrelaxfv-young1\n");
}

/* Clang takes no numeric escape in the name of a #line directive. */
Test(model_files, the_compiler_names_a_file_as_it_is_spelled)
{
    write_scratch("a \"b\\ \u00e9.c", "#error mine\n");
    write_scratch("cc.sh",
                  "grep -h '^#line' $XDG_CACHE_HOME/relaxfv/*/rfv_model.c >line\nexec cc \"$@\"\n");
    const outcome result = shell("CC='sh cc.sh' %s a*.c", run);
    assert_contains(result.err, "a \"b\\ \u00e9.c:1:");
    cr_assert_str_eq(read_file(scratch("line"), NULL), "#line 1 \"a \\\"b\\\\ \u00e9.c\"\n");
}

Test(slow_model_files, clang_does_without_vector_functions_that_do_not_link)
{
    if (shell("command -v clang").status != 0)
        cr_skip_test("there is no clang");
    write_scratch("cc.sh", "case \"$*\" in *-fveclib*) exit 1 ;; esac\nexec clang \"$@\"\n");
    const outcome result =
        shell("XDG_CACHE_HOME=$PWD/cache CC='sh cc.sh' $R run $ROOT/examples/burgers-typed.ini");
    cr_assert_eq(result.status, 0, "%s", result.err);
}
