/* The library, as a program uses it. */
#include "support.h"

#include <pthread.h>

static bool stop_half_way(void *calls, double fraction)
{
    ++*(int *)calls;
    return fraction < 0.5;
}

Test(library, a_cancelled_run_goes_on_to_the_same_bits)
{
    rfv_solver *whole = solve("euler-heat-riemann", ""),
               *broken = make_solver("euler-heat-riemann", "");
    int calls = 0;
    rfv_solver_watch(broken, stop_half_way, &calls);
    cr_assert_eq(rfv_solver_run(broken, NULL, NULL), RFV_CANCELLED);
    assert_near(rfv_solver_describe(broken)->time, 0.15, 0.005);
    cr_assert_eq(2 * calls, rfv_solver_describe(broken)->steps);
    rfv_solver_watch(broken, NULL, NULL);
    cr_assert_eq(rfv_solver_run(broken, NULL, NULL), RFV_OK);
    assert_same_bits(whole, broken, "cancelled");
    cr_assert_eq(rfv_solver_advance(broken, 0.1, NULL), RFV_BAD_INPUT);
    rfv_solver_destroy(whole);
    rfv_solver_destroy(broken);
}

Test(library, steps_are_counted_and_paired)
{
    rfv_solver *solver = make_solver("jin-xin-smooth", "grid.nx=100");
    cr_assert_eq(rfv_solver_step(solver, 5, NULL), RFV_OK);
    cr_assert_eq(rfv_solver_describe(solver)->steps, 6);
    assert_near(rfv_solver_describe(solver)->time, 6 * 0.0045, 1e-15);
    cr_assert_eq(rfv_solver_step(solver, -1, NULL), RFV_BAD_INPUT);
    rfv_solver_destroy(solver);
}

Test(library, a_state_can_be_set_and_a_bad_one_changes_nothing)
{
    rfv_solver *source = make_solver("jin-xin-smooth", "grid.nx=32|model.tau=0.1"),
               *solver = solve("jin-xin-smooth", "grid.nx=32|model.tau=0.1|initial.u=5");
    double state[64], exact[64];
    memcpy(state, field(source, 0), sizeof state);
    cr_assert_eq(rfv_solver_set_state(solver, state, NULL), RFV_OK);
    state[35] = NAN;
    rfv_error error;
    cr_assert_eq(rfv_solver_set_state(solver, state, &error), RFV_BAD_INPUT);
    assert_contains(error.message, "v is nan in cell 3");
    cr_assert(rfv_solver_advance(solver, 0.7, NULL) == RFV_OK &&
              rfv_solver_advance(source, 0.35, NULL) == RFV_OK);
    cr_assert_lt(max_difference(field(solver, 0), field(source, 0), 64), 1e-13);
    cr_assert_leq(largest_relative_drift(solver), 1e-14);
    cr_assert(rfv_solver_exact(solver, 0.7, state, NULL) == RFV_OK &&
              rfv_solver_exact(source, 0.35, exact, NULL) == RFV_OK);
    cr_assert_lt(max_difference(state, exact, 64), 1e-13);
    rfv_solver_destroy(source);
    rfv_solver_destroy(solver);
}

Test(library, the_nyquist_mode_is_a_cosine)
{
    rfv_solver *solver = make_solver("jin-xin-smooth", "grid.nx=4|model.tau=0");
    double state[8] = {1, -1, 1, -1};
    cr_assert(rfv_solver_set_state(solver, state, NULL) == RFV_OK &&
              rfv_solver_exact(solver, 0.1, state, NULL) == RFV_OK);
    assert_near(state[0], cos(4 * M_PI * 0.07), 1e-14);
    rfv_solver_destroy(solver);
}

typedef struct {
    rfv_case *c;
    const char *path;
    rfv_solver *solver;
    double exact[2 * 4000];
    bool done;
} errand;

static void *run_errand(void *context)
{
    errand *e = context;
    rfv_output *output = NULL;
    e->done = rfv_solver_create(e->c, &e->solver, NULL) == RFV_OK &&
              rfv_output_create(e->path, e->solver, &output, NULL) == RFV_OK &&
              rfv_solver_run(e->solver, output, NULL) == RFV_OK &&
              rfv_solver_exact(e->solver, 0.01, e->exact, NULL) == RFV_OK;
    e->done &= rfv_output_close(output, NULL) == RFV_OK;
    return NULL;
}

Test(library, solvers_run_at_once_in_different_threads)
{
    static errand errands[4];
    pthread_t threads[4];
    for (int n = 0; n < 4; n++)
        errands[n] =
            (errand){make_case("jin-xin-smooth", "grid.nx=4000|time.end=0.01|output.every=0.001"),
                     scratch(str("%d.nc", n))};
    run_errand(&errands[0]);
    for (int n = 1; n < 4; n++)
        pthread_create(&threads[n], NULL, run_errand, &errands[n]);
    for (int n = 3; n >= 0; n--) {
        if (n > 0)
            pthread_join(threads[n], NULL);
        cr_assert(errands[n].done);
        cr_assert_eq(max_difference(errands[n].exact, errands[0].exact, 8000), 0);
        cr_assert_eq(shell("cmp 0.nc %d.nc", n).status, 0);
        rfv_solver_destroy(errands[n].solver);
        rfv_case_destroy(errands[n].c);
    }
}

Test(slow_library, exports_exactly_what_the_headers_declare)
{
    const char *declared =
        shell("cc -E -P -I$ROOT/include $ROOT/include/relaxfv/relaxfv.h | tr '\\n;' ' \\n' | grep "
              "visibility | grep -o 'rfv_[a-z_]*(' | tr -d '(' | sort")
            .out;
    assert_contains(declared, "rfv_solver_create\n");
    cr_assert_str_eq(shell("nm -D --defined-only -j $(dirname $R)/librelaxfv.so | sort").out,
                     declared);
    cr_assert_str_eq(shell("nm -g --defined-only -j $(dirname $R)/librelaxfv.a | grep -v "
                           "':$\\|^$' | sort")
                         .out,
                     declared);
}

Test(slow_manual, the_library_page_works_in_c_and_c_plus_plus)
{
    const outcome result =
        shell("L=$(dirname $R); printf 'Name: r\\nDescription: r\\nVersion: 0\\nCflags: "
              "-I%%s\\nLibs: -L%%s -Wl,-rpath,%%s -lrelaxfv\\n' $ROOT/include $L $L > relaxfv.pc; "
              "export PKG_CONFIG_PATH=$PWD; sh $ROOT/tests/from_docs.sh $ROOT/docs/library.md && "
              "ncdump -h pulse.nc >/dev/null && "
              "c++ -Wall -Wextra -Werror -x c++ pulse.c $(pkg-config --cflags --libs relaxfv) && "
              "./a.out");
    cr_assert_eq(result.status, 0, "%s", result.err);
    const double ours = strtod(result.out + strlen("u = "), NULL),
                 exact = strtod(strstr(result.out, "exactly") + 8, NULL);
    cr_assert(ours > 0.4 && fabs(ours - exact) < 0.011, "%s", result.out);
}
