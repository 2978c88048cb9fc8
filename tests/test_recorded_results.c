/* Every shipped case with every scheme must keep its result to round-off. A change that means to
 * alter one writes the record anew:
 *
 *     RECORD=$PWD/tests/data/recorded-results.txt make test-c TESTS='--filter slow_record/ship*'
 */
#include "support.h"

#include <glob.h>

/* Few steps on small grids, so that no case amplifies the rounding of another processor. */
enum { STEPS = 24, CELLS_IN_1D = 120, CELLS_IN_2D = 36 };
static const double tolerance = 1e-11;

/* The time, and then for each variable or family the means of its size and of two seeded multiples.
 * There are none if the scheme refuses the case. */
static int summarise(const char *name, const char *scheme, double *numbers)
{
    const char *text = read_file(str("%s/data/cases/%s.ini", PROJECT_ROOT, name), NULL);
    const bool is_planar = strstr(text, "dy(") || strstr(name, "-2d");
    /* The momentum of a pulse of 1e-6 is known only to the rounding of the pressure, 1e-10 of it.
     * The first steps into very cold matter amplify rounding as much. */
    const char *milder = strcmp(name, "atmosphere") == 0      ? "parameters.eta=0.1|"
                         : strcmp(name, "marshak-thick") == 0 ? "initial.T=0.5|"
                                                              : "";
    rfv_case *c = make_case(name, str("%sscheme.name=%s|grid.nx=%d|%s", milder, scheme,
                                      is_planar ? CELLS_IN_2D : CELLS_IN_1D,
                                      is_planar ? str("grid.ny=%d", CELLS_IN_2D - 4) : ""));
    rfv_solver *solver = NULL;
    rfv_error error;
    const rfv_status status = rfv_solver_create(c, &solver, &error);
    rfv_case_destroy(c);
    if (status != RFV_OK) {
        assert_contains(error.message, str("%s cannot treat", scheme));
        return 0;
    }
    cr_assert_eq(rfv_solver_step(solver, STEPS, &error), RFV_OK, "%s, %s: %s", name, scheme,
                 error.message);
    int count = 0;
    uint64_t seed = 1;
    numbers[count++] = rfv_solver_describe(solver)->time;
    const rfv_column *column = NULL;
    for (int k = 0; (column = rfv_solver_column(solver, k)) && !column->is_field; k++)
        for (int n = 0; n < 3; n++) {
            const double *values = field(solver, column->first_plane);
            const size_t size = (size_t)column->planes * cell_count(solver);
            double sum = 0;
            for (size_t at = 0; at < size; at++)
                sum += n ? (2 * random_unit(&seed) - 1) * values[at] : fabs(values[at]);
            numbers[count++] = sum / (double)size;
        }
    rfv_solver_destroy(solver);
    return count;
}

static void compare(const char *record, const char *label, const double *numbers, int count)
{
    char *at = strstr(record, label);
    cr_assert_eq(at != NULL, count > 0, "%s is refused, or not on record", label);
    at = at ? at + strlen(label) : NULL;
    for (int n = 0; at && n < count; n++) {
        const double recorded = strtod(at, &at), size = numbers[n ? n - (n - 1) % 3 : 0];
        cr_expect(fabs(numbers[n] - recorded) <= tolerance * size,
                  "%s: number %d is %.15g, but was %.15g", label, n, numbers[n], recorded);
    }
}

Test(slow_record, shipped_cases_keep_their_results)
{
    FILE *renewed = getenv("RECORD") ? fopen(getenv("RECORD"), "w") : NULL;
    const char *record = read_file(PROJECT_ROOT "/tests/data/recorded-results.txt", NULL);
    glob_t cases;
    cr_assert_eq(glob(PROJECT_ROOT "/data/cases/*.ini", 0, NULL, &cases), 0);
    for (size_t index = 0; index < cases.gl_pathc; index++) {
        const char *file = strrchr(cases.gl_pathv[index], '/') + 1,
                   *name = str("%.*s", (int)(strlen(file) - strlen(".ini")), file);
        const bool is_compiled = strstr(read_file(cases.gl_pathv[index], NULL), "[equations]");
        EACH (scheme, is_compiled && !renewed ? costly_schemes("cs-ebt2 hancock") : all_schemes) {
            double numbers[1 + 3 * RFV_MAX_VARIABLES];
            const int count = summarise(name, *scheme, numbers);
            const char *label = str("[%s %s]", name, *scheme);
            if (!renewed) {
                compare(record, label, numbers, count);
                continue;
            }
            fputs(count ? label : "", renewed);
            for (int n = 0; n < count; n++)
                fprintf(renewed, " %.14g%s", numbers[n], n == count - 1 ? "\n" : "");
        }
    }
    globfree(&cases);
    cr_assert(!renewed || fclose(renewed) == 0);
}
