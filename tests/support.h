/* Shared by the tests. Settings are written as one string, split at '|'. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <criterion/criterion.h>
#include <relaxfv/relaxfv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define FORMAT(n) __attribute__((format(printf, n, (n) + 1)))
#define EACH(item, list) for (const char *const *item = (list); *item; item++)

#define assert_near(a, b, tolerance)                                                               \
    cr_assert(fabs((a) - (b)) <= (tolerance), "%s = %.17g, not %.17g", #a, (double)(a), (double)(b))
#define assert_contains(haystack, needle)                                                          \
    cr_assert(strstr(haystack, needle), "'%s' is not in: %s", needle, haystack)

extern const char *const all_schemes[], *const second_order_schemes[], *const all_forms[],
                                                                           *const all_limiters[];

/* Whether FEW_SCHEMES is set, so that costly tests leave out some of their repetitions. */
bool takes_few_schemes(void);
/* For a test that compiles its model once for each scheme: all schemes, or then only those that are
 * named. */
const char *const *costly_schemes(const char *names);

/* A string that lives until the test ends. */
FORMAT(1) char *str(const char *format, ...);

/* `shipped` names a shipped case, or a path (absolute, or within the project), to start from; or is
 * NULL. A setting that ends in .c is the path of a model file. */
rfv_case *make_case(const char *shipped, const char *settings);
rfv_solver *make_solver(const char *shipped, const char *settings);
/* A solver that has run to its end. */
rfv_solver *solve(const char *shipped, const char *settings);
/* The message with which the case is refused. */
const char *refusal(const char *shipped, const char *settings);

/* All of a solver's warnings, each on a line. */
const char *warnings_of(rfv_solver *solver);

/* The L1 error and order, on the finer of two grids, of the variable where the order is least. */
typedef struct {
    double error, order;
} accuracy;
accuracy measure_accuracy(const char *shipped, const char *settings);

size_t cell_count(const rfv_solver *solver);
size_t state_size(const rfv_solver *solver);
const double *field(const rfv_solver *solver, int variable);
double max_difference(const double *a, const double *b, size_t count);
double largest_relative_drift(rfv_solver *solver);
void assert_same_bits(rfv_solver *a, rfv_solver *b, const char *what);

/* Seeded, uniform on [0, 1). */
double random_unit(uint64_t *seed);

/* A path in a folder that is removed when the test ends. */
char *scratch(const char *name);
char *write_scratch(const char *name, const char *content);
char *write_scratch_bytes(const char *name, const void *bytes, size_t size);
char *read_file(const char *path, size_t *size);

typedef struct {
    int status;
    char *out, *err;
} outcome;

/* Runs a shell command in the scratch folder, where $R is the program. */
FORMAT(1) outcome shell(const char *format, ...);
double json_value(const char *json, const char *key);

/* A whole variable of a NetCDF file. */
double *read_variable(const char *path, const char *name, size_t *count);

#endif
