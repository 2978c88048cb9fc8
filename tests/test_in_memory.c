/* Cases, initial data and results that never touch the disk. */
#include "support.h"

static const rfv_array *array_named(const rfv_result *result, const char *name)
{
    const rfv_array *found = NULL;
    for (int n = 0; (found = rfv_result_array(result, n)) && strcmp(found->name, name) != 0;)
        n++;
    cr_assert_not_null(found, "%s", name);
    return found;
}

static void assert_like_file(const rfv_result *result, const char *path)
{
    const rfv_array *a = NULL;
    const char *header = shell("ncdump -h %s", path).out;
    int count = 0;
    for (; (a = rfv_result_array(result, count)); count++) {
        size_t size = 1, stored = 0;
        const char *shape = "";
        for (int axis = 0; axis < a->rank; axis++) {
            size *= a->lengths[axis];
            shape = str("%s%s%s", shape, axis ? ", " : "", a->dimensions[axis]);
        }
        const double *values = read_variable(path, a->name, &stored);
        cr_assert_eq(size, stored, "%s", a->name);
        cr_assert_eq(memcmp(values, a->values, size * sizeof *values), 0, "%s", a->name);
        assert_contains(header, str("double %s(%s) ;", a->name, shape));
    }
    for (; (header = strstr(header, "\tdouble ")); header++)
        count--;
    cr_assert_eq(count, 0);
    cr_assert_str_eq(rfv_result_attribute(result, 0)->text, "relaxfv " RFV_VERSION);
    cr_assert_null(rfv_result_attribute(result, 99));
}

Test(results, have_the_bits_of_the_file_even_after_a_stop)
{
    const char *const cases[][2] = {{"sod", "grid.nx=50|output.every=0.07"},
                                    {"p1-radiation", "grid.nx=20|time.end=1|output.every=0.25"},
                                    {"jin-xin-2d-smooth", "grid.nx=12|grid.ny=7"}};
    for (int n = 0; n < COUNT(cases); n++) {
        rfv_solver *solver = make_solver(cases[n][0], cases[n][1]);
        rfv_monitor monitor = {.cancel = true};
        rfv_output *output = NULL;
        rfv_result *result = NULL;
        const char *path = scratch("both.nc");
        cr_assert_eq(rfv_output_create(path, solver, &output, NULL), RFV_OK);
        cr_assert_eq(rfv_result_create(solver, &result, NULL), RFV_OK);
        rfv_solver_watch(solver, rfv_monitor_update, &monitor);
        cr_assert_eq(rfv_solver_record(solver, output, result, NULL), RFV_CANCELLED);
        cr_assert(monitor.fraction > 0 && monitor.fraction < 0.5);
        cr_assert_eq(array_named(result, "stopped")->values[1], 1);
        assert_like_file(result, path);
        monitor.cancel = false;
        cr_assert_eq(rfv_solver_record(solver, output, result, NULL), RFV_OK);
        cr_assert_eq(monitor.fraction, 1);
        cr_assert_eq(rfv_output_close(output, NULL), RFV_OK);
        rfv_solver_destroy(solver);
        assert_like_file(result, path);
        rfv_result_destroy(result);
    }
}

Test(results, grow_by_hand_and_refuse_what_does_not_belong)
{
    rfv_solver *solver = make_solver("jin-xin-smooth", "grid.nx=100000|output.every=1e-7"),
               *other = make_solver("jin-xin-smooth", "grid.nx=9");
    rfv_result *result = NULL;
    rfv_error error;
    cr_assert_eq(rfv_result_create(solver, &result, NULL), RFV_OK);
    cr_assert_eq(rfv_solver_record(solver, NULL, result, &error), RFV_BAD_INPUT);
    assert_contains(error.message, "output.every: keeping 350000");
    for (int n = 1; n < 20; n++) {
        cr_assert_eq(rfv_solver_step(solver, 2, NULL), RFV_OK);
        cr_assert_eq(rfv_result_append(result, solver, NULL), RFV_OK);
    }
    const rfv_array *steps = array_named(result, "steps");
    cr_assert_eq(steps->lengths[0], 20);
    for (int n = 0; n < 20; n++)
        cr_assert_eq(steps->values[n], 2 * n);
    cr_assert_eq(rfv_result_append(result, solver, &error), RFV_BAD_INPUT);
    assert_contains(error.message, "already has a record");
    cr_assert_eq(rfv_result_append(result, other, &error), RFV_BAD_INPUT);
    assert_contains(error.message, "another case");
    rfv_result_destroy(result);
    rfv_solver_destroy(solver);
    rfv_solver_destroy(other);
}

static const double ramp[] = {1, 2, 3, 4, 5, 6};

/* Takes over the case. Gives the refusal's message, or NULL. */
static const char *start_from_ramp(rfv_case *c, const char *key, int rank, const size_t *lengths,
                                   rfv_solver **solver)
{
    rfv_error error;
    const bool started = rfv_case_use_array(c, key, ramp, rank, lengths, &error) == RFV_OK &&
                         rfv_solver_create(c, solver, &error) == RFV_OK;
    rfv_case_destroy(c);
    return started ? NULL : str("%s", error.message);
}

Test(arrays, mean_what_formulas_at_the_centres_do)
{
    const char *const rows[][4] = {
        {"sod", "grid.nx=6|initial.u=0.5", "initial.rho", "0.5+6*x"},
        {"sod", "grid.nx=6|initial.u=p/4", "initial.P", "0.5+6*x"},
        {"p1-radiation", "grid.nx=6|initial.E=opacity^2", "fields.opacity", "0.5+6*x"},
        {"jin-xin-2d-smooth", "grid.nx=3|grid.ny=2", "initial.u", "3*x+6*y-1"}};
    for (int n = 0; n < COUNT(rows); n++) {
        const bool is_plane = n == 3;
        rfv_solver *given = NULL,
                   *written = make_solver(rows[n][0], str("%s|initial.sampling=point|%s=%s",
                                                          rows[n][1], rows[n][2], rows[n][3]));
        const char *refused =
            start_from_ramp(make_case(rows[n][0], rows[n][1]), rows[n][2], 1 + is_plane,
                            is_plane ? (size_t[]){2, 3} : (size_t[]){6}, &given);
        cr_assert_null(refused, "%s", refused);
        cr_assert_lt(
            max_difference(rfv_solver_state(given), rfv_solver_state(written), state_size(given)),
            1e-13, "%s", rows[n][2]);
        assert_contains(rfv_solver_describe(given)->case_text, "= <array ");
        rfv_solver_destroy(given);
        rfv_solver_destroy(written);
    }
}

Test(arrays, are_refused_by_name)
{
    const char *const rows[][4] = {
        {"sod", "grid.nx=7", "initial.p",
         "initial.p: the array has the shape (6), but the grid has (nx) = (7)"},
        {"jin-xin-2d-smooth", "grid.nx=6|grid.ny=1", "initial.u", "has (ny, nx) = (1, 6)"},
        {"sod", "grid.nx=6", "exact.rho",
         "exact.rho: only the keys of [initial], [fields] and [tables]"},
        {"sod", "grid.nx=6", "initial.nothing", "initial.nothing: unknown key"},
        {"sod", "grid.nx=6|initial.m=rho*u", "initial.u", "initial.u: is one too many"},
        {"p1-radiation", "grid.nx=6|exact.E=opacity|exact.F=0", "fields.opacity", "or an array"},
        {"sod", "grid.nx=6|model.manufactured=yes|exact.rho=1|exact.m=0|exact.E=1", "initial.rho",
         "not from an array"}};
    for (int n = 0; n < COUNT(rows); n++) {
        const char *refused = start_from_ramp(make_case(rows[n][0], rows[n][1]), rows[n][2], 1,
                                              (size_t[]){6}, &(rfv_solver *){0});
        cr_assert_not_null(refused, "%s", rows[n][3]);
        assert_contains(refused, rows[n][3]);
    }
    rfv_error error;
    rfv_case *c = make_case("jin-xin-smooth", "grid.nx=6");
    cr_assert_eq(rfv_case_use_array(c, "initial.u", (double[]){0, 1, INFINITY, 3}, 2,
                                    (size_t[]){2, 2}, &error),
                 RFV_BAD_INPUT);
    cr_assert_str_eq(error.message, "initial.u: the value at [1, 0] is inf");
    cr_assert_eq(rfv_case_use_array(c, "initial.u", ramp, 1, (size_t[]){6}, NULL), RFV_OK);
    cr_assert_eq(rfv_study_run(c, NULL, &(rfv_study *){0}, &error), RFV_BAD_INPUT);
    assert_contains(error.message, "initial.u: a study needs initial formulas");
    rfv_case_destroy(c);
    assert_contains(refusal("jin-xin-smooth", "initial.u=<array 12345678>"), "given in memory");
}

Test(cases, travel_with_a_copy_of_their_data)
{
    size_t size = 0;
    char path[64];
    const char *text = read_file(PROJECT_ROOT "/examples/from-data.ini", &size);
    rfv_case *c = NULL;
    rfv_solver *moved = NULL, *original = make_solver("examples/from-data.ini", "");
    cr_assert_eq(rfv_case_parse(text, size, "/nowhere/c.ini", &c, NULL), RFV_OK);
    cr_assert(rfv_case_data_file(c, path, sizeof path));
    cr_assert_str_eq(path, "/nowhere/from-data.csv");
    cr_assert_not(rfv_case_data_file(c, path, strlen(path)));
    cr_assert_eq(rfv_case_use_data_copy(c, PROJECT_ROOT "/examples/from-data.csv", NULL), RFV_OK);
    cr_assert_eq(rfv_solver_create(c, &moved, NULL), RFV_OK);
    assert_same_bits(original, moved, "moved");
    cr_assert_eq(rfv_case_set(c, "initial.file=/nowhere/other.csv", NULL), RFV_OK);
    cr_assert_eq(rfv_solver_create(c, &(rfv_solver *){0}, NULL), RFV_BAD_INPUT);
    cr_assert_eq(rfv_case_set(c, "initial.file=", NULL), RFV_OK);
    cr_assert_not(rfv_case_data_file(c, path, sizeof path));
    cr_assert_eq(rfv_case_use_data_copy(c, "copy.csv", NULL), RFV_BAD_INPUT);
    rfv_solver_destroy(moved);
    rfv_solver_destroy(original);
    rfv_case_destroy(c);
}
