/* Limits, failing allocations, and case files as people save them. */
#include "support.h"

#include <dirent.h>
#include <iconv.h>
#include <locale.h>
#include <stdatomic.h>

/* The linker sends the project's allocations here. */
static atomic_long allocations_left = -1;

static bool may_allocate(void)
{
    return atomic_fetch_sub(&allocations_left, 1) != 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses)
#define WRAP(type, name, parameters, ...)                                                          \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters                                                                  \
    {                                                                                              \
        return may_allocate() ? __real_##name(__VA_ARGS__) : NULL;                                 \
    }
WRAP(void *, malloc, (size_t size), size)
WRAP(void *, calloc, (size_t count, size_t size), count, size)
WRAP(void *, realloc, (void *old, size_t size), old, size)
WRAP(void *, aligned_alloc, (size_t alignment, size_t size), alignment, size)
WRAP(char *, strdup, (const char *text), text)
WRAP(char *, strndup, (const char *text, size_t size), text, size)
// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)

static rfv_status use_everything(const char *path, const char *data, const char *result,
                                 rfv_error *error)
{
    rfv_case *c = NULL;
    rfv_study *study = NULL;
    rfv_status status = rfv_case_read(path, &c, error);
    status =
        status
            ? status
            : rfv_study_run(c, &(rfv_study_options){.size = sizeof(rfv_study_options), .levels = 1},
                            &study, error);
    status = status ? status : rfv_case_use_tableau(c, rfv_tableau_at(4), error);
    status = status ? status : rfv_case_set(c, data, error);
    status = status ? status : rfv_case_set(c, "boundary.left.u=t", error);
    for (int resume = 0; resume < 2; resume++) {
        rfv_solver *solver = NULL;
        rfv_output *output = NULL;
        status = status ? status : rfv_solver_create(c, &solver, error);
        status = status ? status
                        : (resume ? rfv_output_resume : rfv_output_create)(result, solver, &output,
                                                                           error);
        status = status ? status : rfv_solver_run(solver, output, error);
        rfv_output_close(output, NULL);
        rfv_solver_destroy(solver);
    }
    rfv_study_destroy(study);
    rfv_case_destroy(c);
    return status;
}

static rfv_status use_memory_alone(const char *path, const char *data, const char *result,
                                   rfv_error *error)
{
    static const char text[] =
        "[model]\nname=jin-xin\ntau=1\n[grid]\nnx=2\n[initial]\nfile=lost.csv\n"
        "[time]\nend=0.1\n";
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_result *kept = NULL;
    rfv_status status = rfv_case_parse(text, strlen(text), path, &c, error);
    status = status ? status : rfv_case_use_data_copy(c, strchr(data, '=') + 1, error);
    status = status ? status
                    : rfv_case_use_array(c, "initial.u", (double[]){1, 2}, 1, (size_t[]){2}, error);
    status = status ? status : rfv_solver_create(c, &solver, error);
    status = status ? status : rfv_result_create(solver, &kept, error);
    status = status ? status : rfv_case_set(c, "initial.u=1", error);
    status = status ? status : rfv_solver_record(solver, NULL, kept, error);
    status = status ? status : rfv_solver_step(solver, 1, error);
    status = status ? status : rfv_result_append(kept, solver, error);
    status = status
                 ? status
                 : rfv_solver_explain(solver, RFV_AS_JSON, &(const char *){0}, &(bool){0}, error);
    rfv_result_destroy(kept);
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
    return status;
}

static rfv_status use_a_family(const char *path, const char *data, const char *result,
                               rfv_error *error)
{
    static const char text[] =
        "[model]\ntau=1\n[indices]\nk=1..2\n[definitions]\nv[k]=gauss_node(k,2)\nr=sum(k,f[k])\n"
        "m=sum(k,v[k]*f[k])\n[equations]\ndt(f[k])+v[k]*dx(f[k])=(r/2-f[k])/tau\n[grid]\nnx=2\n"
        "[boundary]\nleft=imposed\nleft.f[k]=1\nleft.m=0\nright=wall\n"
        "[initial]\nr=1\nf[k]=equilibrium\nsampling=point\n[time]\nend=0.1\n";
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_result *kept = NULL;
    rfv_status status = rfv_case_parse(text, strlen(text), path, &c, error);
    status = status ? status : rfv_solver_create(c, &solver, error);
    status = status ? status : rfv_result_create(solver, &kept, error);
    status = status ? status : rfv_solver_record(solver, NULL, kept, error);
    status = status
                 ? status
                 : rfv_solver_explain(solver, RFV_AS_JSON, &(const char *){0}, &(bool){0}, error);
    rfv_result_destroy(kept);
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
    return status;
}

static int open_descriptors(void)
{
    DIR *folder = opendir("/proc/self/fd");
    int count = 0;
    while (folder && readdir(folder))
        count++;
    if (folder)
        closedir(folder);
    return count;
}

/* Under `make sanitize` this also shows that nothing leaks. */
static void fail_each_allocation(rfv_status (*use)(const char *, const char *, const char *,
                                                   rfv_error *))
{
    const char *path =
        write_scratch("c.ini", "[model]\nname=jin-xin\ntau=1/"
                               "8\n[grid]\nnx=2\n[boundary]\nall=fixed\n[initial]\nu=1\nv="
                               "equilibrium\nsampling=point\n[time]\nend=0.1\n");
    const char *data = str("initial.file=%s", write_scratch("d.csv", "u,v\n1,2\n3,4\n")),
               *result = scratch("out.nc");
    const int descriptors = open_descriptors();
    for (long allowed = 0;; allowed++) {
        rfv_error error = {0};
        allocations_left = allowed;
        const rfv_status status = use(path, data, result, &error);
        const bool one_failed = atomic_exchange(&allocations_left, -1) < 0;
        cr_assert_eq(open_descriptors(), descriptors, "allocation %ld", allowed);
        if (!one_failed) {
            cr_assert(status == RFV_OK && allowed > 100, "%s", error.message);
            break;
        }
        cr_assert(status == RFV_OK || status == RFV_NO_MEMORY, "allocation %ld: %s", allowed,
                  error.message);
    }
}

Test(allocations, each_may_fail)
{
    fail_each_allocation(use_everything);
}

Test(allocations, each_may_fail_in_a_run_without_files)
{
    fail_each_allocation(use_memory_alone);
}

Test(allocations, each_may_fail_with_a_family)
{
    rfv_error error;
    cr_assert_eq(use_a_family("c.ini", NULL, NULL, &error), RFV_OK, "%s",
                 error.message); /* compiles */
    fail_each_allocation(use_a_family);
}

static const char *repeat(const char *piece, int count)
{
    char *all = str("%*s", (int)strlen(piece) * count, "");
    for (int n = 0; n < count; n++)
        memcpy(all + n * strlen(piece), piece, strlen(piece) + 1);
    return all;
}

Test(limits, are_stated_when_passed)
{
    rfv_solver_destroy(
        make_solver("jin-xin-smooth", str("initial.sampling=point|initial.u=%s%s1%s",
                                          repeat("x+", 7000), repeat("(", 200), repeat(")", 200))));
    assert_contains(refusal("jin-xin-smooth", str("initial.u=%s1", repeat("x+", 8000))),
                    "limit of 16000");
    assert_contains(
        refusal("jin-xin-smooth", str("initial.u=%s1%s", repeat("(", 201), repeat(")", 201))),
        "more than 200 deep");
    assert_contains(shell("$R run /dev/zero").err, "limit of 1 MiB");
    assert_contains(shell("(echo [a]; seq -f 'k%%g=1' 2000) > c.ini; $R run c.ini").err,
                    "at most 1024");
}

Test(slow_limits, a_grid_past_the_memory_is_refused_with_the_estimate)
{
    assert_contains(
        shell("ulimit -v 2000000; $R run jin-xin-2d-smooth grid.nx=10000 grid.ny=10000").err,
        "needs about 4.8 GB");
}

static void assert_reads_as_usual(const void *bytes, size_t size)
{
    rfv_case *c = NULL;
    rfv_solver *solver = NULL, *usual = solve("jin-xin-pulse", "grid.nx=20");
    rfv_error error;
    cr_assert(rfv_case_read(write_scratch_bytes("caf\u00e9 1.ini", bytes, size), &c, &error) ==
                      RFV_OK &&
                  rfv_solver_create(c, &solver, &error) == RFV_OK &&
                  rfv_solver_run(solver, NULL, &error) == RFV_OK,
              "%s", error.message);
    assert_same_bits(solver, usual, "a variant");
    rfv_solver_destroy(solver);
    rfv_solver_destroy(usual);
    rfv_case_destroy(c);
}

static char *untidy_case(void)
{
    return str(
        "# A pulse\r\n[ Model ]  ; physics\r\n\tNAME = \"Jin-Xin\"\r\n    Tau\t=\t1d\u221210 # "
        "stiff\r\n  a: '0.7'\r\n\r\n[GRID]\r\nnx=20\r\n[boundary]\rall = \u201CTransmissive\u201D\r"
        "[initial]\n U\u00A0= %s X > 2**-2 AND x < .5 ? 2 : 1\n v = "
        "Equilibrium;rest\n[scheme]\nlimiter=MC-Smooth\n[time]\nend = 0.35",
        repeat("0 + ", 200));
}

Test(case_files, may_be_untidy_and_in_any_unicode_encoding)
{
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", NULL};
    EACH (encoding, encodings)
        for (int marked = strcmp(*encoding, "UTF-32LE") == 0; marked < 2; marked++) {
            char encoded[16384], *from = str("%s%s", marked ? "\uFEFF" : "", untidy_case()),
                                 *to = encoded;
            size_t left = strlen(from), room = sizeof encoded;
            iconv_t converter = iconv_open(*encoding, "UTF-8");
            cr_assert_eq(iconv(converter, &from, &left, &to, &room), 0);
            iconv_close(converter);
            assert_reads_as_usual(encoded, sizeof encoded - room);
        }
}

Test(slow_case_files, read_the_same_in_a_locale_with_decimal_commas)
{
    cr_assert_eq(shell("localedef -i de_DE -f UTF-8 ./commas").status, 0);
    rfv_solver *before = make_solver("euler-heat-smooth", "");
    setenv("LOCPATH", scratch(""), 1);
    cr_assert(setlocale(LC_ALL, "commas"));
    cr_assert_str_eq(str("%.1f", 0.5), "0,5");
    assert_reads_as_usual(untidy_case(), strlen(untidy_case()));
    rfv_solver *after = make_solver("euler-heat-smooth", "");
    cr_assert_str_eq(rfv_solver_describe(after)->case_text, rfv_solver_describe(before)->case_text);
    assert_same_bits(before, after, "German");
    rfv_solver_destroy(before);
    rfv_solver_destroy(after);
}
