#include "support.h"

#include <netcdf.h>
#include <stdarg.h>
#include <sys/wait.h>
#include <unistd.h>

const char *const all_schemes[] = {"cs-ebt2", "ucs2", "imex-rk2", "imex-weno5", "hancock", NULL};
const char *const second_order_schemes[] = {"cs-ebt2", "ucs2", "imex-rk2", "hancock", NULL};
const char *const all_forms[] = {"murthy", "classical", NULL};
const char *const all_limiters[] = {"minmod",    "mc",       "uno",   "none",
                                    "mc-smooth", "superbee", "sharp", NULL};

/* Each test is a process of its own; this list keeps its strings from counting as leaks. */
static void **kept;
static size_t kept_count;

static void *keep(void *memory)
{
    cr_assert(memory);
    if ((kept_count & (kept_count - 1)) == 0) /* AddressSanitizer copies it at each growth */
        kept = reallocarray(kept, 2 * kept_count + 1, sizeof *kept);
    cr_assert(kept);
    return kept[kept_count++] = memory;
}

static char *format_list(const char *format, va_list arguments)
{
    char *text = NULL;
    cr_assert(vasprintf(&text, format, arguments) >= 0);
    return keep(text);
}

char *str(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

bool takes_few_schemes(void)
{
    const char *few = getenv("FEW_SCHEMES");
    return few && *few;
}

const char *const *costly_schemes(const char *names)
{
    const char **chosen = keep(calloc(COUNT(all_schemes), sizeof *chosen));
    int count = 0;
    EACH (scheme, all_schemes)
        if (!takes_few_schemes() || strstr(names, *scheme))
            chosen[count++] = *scheme;
    cr_assert_gt(count, 0, "%s", names);
    return chosen;
}

rfv_case *make_case(const char *shipped, const char *settings)
{
    rfv_case *c = NULL;
    rfv_error error;
    const rfv_status status =
        shipped ? rfv_case_read(str(*shipped == '/'        ? "%s"
                                    : strchr(shipped, '/') ? PROJECT_ROOT "/%s"
                                                           : PROJECT_ROOT "/data/cases/%s.ini",
                                    shipped),
                                &c, &error)
                : rfv_case_create(&c, &error);
    cr_assert_eq(status, RFV_OK, "%s", error.message);
    for (char *rest = str("%s", settings); rest;) {
        const char *assignment = strsep(&rest, "|");
        const char *suffix = strrchr(assignment, '.');
        if (suffix && strcmp(suffix, ".c") == 0)
            cr_assert_eq(rfv_case_use_model_file(
                             c,
                             *assignment == '/' ? assignment : str(PROJECT_ROOT "/%s", assignment),
                             NULL, NULL, &error),
                         RFV_OK, "%s", error.message);
        else if (*assignment)
            cr_assert_eq(rfv_case_set(c, assignment, &error), RFV_OK, "%s", error.message);
    }
    return c;
}

rfv_solver *make_solver(const char *shipped, const char *settings)
{
    rfv_case *c = make_case(shipped, settings);
    rfv_solver *solver = NULL;
    rfv_error error;
    cr_assert_eq(rfv_solver_create(c, &solver, &error), RFV_OK, "%s: %s", settings, error.message);
    rfv_case_destroy(c);
    return solver;
}

rfv_solver *solve(const char *shipped, const char *settings)
{
    rfv_solver *solver = make_solver(shipped, settings);
    rfv_error error;
    cr_assert_eq(rfv_solver_run(solver, NULL, &error), RFV_OK, "%s %s: %s", shipped ? shipped : "",
                 settings, error.message);
    return solver;
}

const char *refusal(const char *shipped, const char *settings)
{
    rfv_case *c = make_case(shipped, settings);
    rfv_solver *solver = NULL;
    rfv_error error;
    cr_assert_eq(rfv_solver_create(c, &solver, &error), RFV_BAD_INPUT, "%.300s was not refused",
                 settings);
    cr_assert_null(solver);
    rfv_case_destroy(c);
    return str("%s", error.message);
}

const char *warnings_of(rfv_solver *solver)
{
    const char *all = "";
    for (int n = 0; rfv_solver_warning(solver, n); n++)
        all = str("%s%s\n", all, rfv_solver_warning(solver, n));
    return all;
}

accuracy measure_accuracy(const char *shipped, const char *settings)
{
    rfv_case *c = make_case(shipped, settings);
    rfv_study *study = NULL;
    rfv_error error;
    cr_assert_eq(rfv_study_run(c,
                               &(rfv_study_options){.size = sizeof(rfv_study_options), .levels = 2},
                               &study, &error),
                 RFV_OK, "%s: %s", settings, error.message);
    const rfv_study_level *level = rfv_study_level_at(study, 1);
    accuracy worst = {NAN, NAN};
    for (int k = 0; k < RFV_MAX_VARIABLES; k++)
        if (isnan(worst.order) || level->order[k][RFV_L1] < worst.order)
            worst = (accuracy){level->error[k][RFV_L1], level->order[k][RFV_L1]};
    cr_assert_leq(level->drift, 1e-13, "%s", settings);
    rfv_study_destroy(study);
    rfv_case_destroy(c);
    return worst;
}

size_t cell_count(const rfv_solver *solver)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    return (size_t)info->cells[0] * info->cells[1];
}

size_t state_size(const rfv_solver *solver)
{
    return cell_count(solver) * rfv_solver_describe(solver)->variables;
}

const double *field(const rfv_solver *solver, int variable)
{
    return rfv_solver_state(solver) + variable * cell_count(solver);
}

double max_difference(const double *a, const double *b, size_t count)
{
    double largest = 0;
    for (size_t n = 0; n < count; n++)
        largest = isnan(a[n] - b[n]) ? INFINITY : fmax(largest, fabs(a[n] - b[n]));
    return largest;
}

double largest_relative_drift(rfv_solver *solver)
{
    double largest = 0;
    for (int n = 0; rfv_solver_invariant(solver, n); n++) {
        const rfv_invariant *line = rfv_solver_invariant(solver, n);
        cr_assert(isfinite(line->drift));
        largest = fmax(largest, line->magnitude > 0 ? fabs(line->drift) / line->magnitude
                                                    : line->relative_drift);
    }
    return largest;
}

void assert_same_bits(rfv_solver *a, rfv_solver *b, const char *what)
{
    cr_assert(memcmp(rfv_solver_state(a), rfv_solver_state(b), state_size(a) * sizeof(double)) == 0,
              "fields differ: %s", what);
    for (int n = 0; rfv_solver_invariant(a, n); n++) {
        const rfv_invariant *p = rfv_solver_invariant(a, n), *q = rfv_solver_invariant(b, n);
        cr_assert(p->total == q->total && p->inflow == q->inflow && p->drift == q->drift,
                  "ledgers differ: %s", what);
    }
}

double random_unit(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
    return (double)(*seed >> 11) / 9007199254740992.0;
}

static char folder[] = "/tmp/relaxfv-test-XXXXXX";
static pid_t folder_owner;

static void remove_folder(void)
{
    char command[64];
    snprintf(command, sizeof command, "rm -rf %s", folder);
    if (getpid() == folder_owner && system(command) != 0)
        perror(folder);
}

char *scratch(const char *name)
{
    if (!folder_owner) {
        cr_assert(mkdtemp(folder));
        folder_owner = getpid();
        atexit(remove_folder);
    }
    return str("%s/%s", folder, name);
}

char *write_scratch_bytes(const char *name, const void *bytes, size_t size)
{
    char *path = scratch(name);
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    return path;
}

char *write_scratch(const char *name, const char *content)
{
    return write_scratch_bytes(name, content, strlen(content));
}

char *read_file(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rb");
    cr_assert(file, "cannot read %s", path);
    fseek(file, 0, SEEK_END);
    const size_t length = ftell(file);
    rewind(file);
    char *bytes = keep(calloc(length + 1, 1));
    cr_assert_eq(fread(bytes, 1, length, file), length);
    fclose(file);
    if (size)
        *size = length;
    return bytes;
}

outcome shell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_list(format, arguments);
    va_end(arguments);
    setenv("R", PROGRAM, 1);
    setenv("ROOT", PROJECT_ROOT, 1);
    const int status = system(str("cd %s && (%s\n) >.out 2>.err", scratch(""), command));
    cr_assert(WIFEXITED(status));
    return (outcome){WEXITSTATUS(status), read_file(scratch(".out"), NULL),
                     read_file(scratch(".err"), NULL)};
}

double json_value(const char *json, const char *key)
{
    const char *label = str("\"%s\": ", key), *at = strstr(json, label);
    cr_assert(at, "no %s in %s", key, json);
    return strtod(at + strlen(label), NULL);
}

double *read_variable(const char *path, const char *name, size_t *count)
{
    int file = 0, id = 0, rank = 0, dimensions[8];
    cr_assert_eq(nc_open(path, NC_NOWRITE, &file), NC_NOERR, "cannot open %s", path);
    cr_assert_eq(nc_inq_varid(file, name, &id), NC_NOERR, "no variable %s", name);
    nc_inq_var(file, id, NULL, NULL, &rank, dimensions, NULL);
    size_t size = 1, length = 0;
    for (int n = 0; n < rank; n++) {
        nc_inq_dimlen(file, dimensions[n], &length);
        size *= length;
    }
    double *values = keep(calloc(size + 1, sizeof *values));
    cr_assert_eq(nc_get_var_double(file, id, values), NC_NOERR);
    nc_close(file);
    if (count)
        *count = size;
    return values;
}
