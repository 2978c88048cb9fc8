/* relaxfv converge */
#include "base/names.h"
#include "cli/progress.h"
#include "cli/study_tables.h"
#include "explain/explanation.h"

#include <stdio.h>
#include <string.h>

enum { LEVELS, GRIDS, TAUS, EXPECT, TOLERANCE, NORM, MANUFACTURED, MODEL, JSON, CSV, LATEX };

typedef struct {
    int grids[MAX_LIST_ITEMS], levels;
    bool has_grids;
    item_list taus;
    double expected, tolerance; /* NaN for no expectation */
    int norm;
    void (*print)(const study_sweep *sweep);
} request;

static rfv_status read_grids(const arguments *given, request *r, rfv_error *error)
{
    if (given->values[LEVELS] && given->values[GRIDS])
        return REFUSE(error, "give --levels or --grids, not both");
    if (given->values[LEVELS])
        return read_whole_number("--levels", given->values[LEVELS], &r->levels, error);
    r->has_grids = given->values[GRIDS] != NULL;
    item_list list = {0};
    if (r->has_grids)
        TRY(read_list("--grids", given->values[GRIDS], &list, error));
    for (; r->levels < list.count; r->levels++)
        TRY(read_whole_number("--grids", list.items[r->levels], &r->grids[r->levels], error));
    return RFV_OK;
}

static rfv_status read_expectation(const arguments *given, request *r, rfv_error *error)
{
    if (!given->values[EXPECT])
        return given->values[TOLERANCE] || given->values[NORM]
                   ? REFUSE(error, "--tolerance and --norm go with --expect-order")
                   : RFV_OK;
    if (r->levels == 1)
        return REFUSE(error, "--expect-order needs at least two grids");
    if (given->values[TOLERANCE])
        TRY(read_real_number("--tolerance", given->values[TOLERANCE], &r->tolerance, error));
    if (given->values[NORM])
        TRY(choose_name("norm", given->values[NORM], norm_names, NORMS, &r->norm, error));
    return read_real_number("--expect-order", given->values[EXPECT], &r->expected, error);
}

static rfv_status read_request(const arguments *given, request *r, rfv_error *error)
{
    const char *const *values = given->values;
    *r = (request){.expected = NAN, .tolerance = 0.1};
    if (!!values[JSON] + !!values[CSV] + !!values[LATEX] > 1)
        return REFUSE(error, "give only one of --json, --csv and --latex");
    r->print = values[JSON]    ? print_studies_json
               : values[CSV]   ? print_studies_csv
               : values[LATEX] ? print_studies_latex
                               : print_studies;
    if (values[TAUS])
        TRY(read_list("--tau", values[TAUS], &r->taus, error));
    for (int n = 0; n < r->taus.count; n++)
        if (strcmp(r->taus.items[n], "inf") != 0) /* which the case takes or refuses */
            TRY(read_real_number("--tau", r->taus.items[n], &(double){0}, error));
    TRY(read_grids(given, r, error));
    return read_expectation(given, r, error);
}

/* Compares each variable's order on the two finest grids with the expected one. A variable whose
 * error is round-off has no order. */
static bool meets_expectation(const request *r, const study_sweep *sweep, int s)
{
    const rfv_study_level *finest = rfv_study_level_at(sweep->studies[s], 0);
    for (int n = 1; rfv_study_level_at(sweep->studies[s], n); n++)
        finest = rfv_study_level_at(sweep->studies[s], n);
    bool measured = false, met = true;
    char at_tau[48] = "";
    if (sweep->info->has_tau)
        snprintf(at_tau, sizeof at_tau, "at tau = %g ", sweep->taus[s]);
    for (int k = 0; k < count_named_variables(sweep->info); k++) {
        const double order = finest->order[k][r->norm];
        measured |= !isnan(order);
        if (order < r->expected - r->tolerance) {
            met = false;
            fprintf(stderr, "relaxfv: check failed: %sthe %s order of %s is %.2f, below %g - %g\n",
                    at_tau, norm_names[r->norm], sweep->info->model->variables[k].name, order,
                    r->expected, r->tolerance);
        }
    }
    if (!measured)
        fprintf(stderr,
                "relaxfv: check failed: %severy error is round-off, so there is no order "
                "to check\n",
                at_tau);
    return measured && met;
}

/* Leaves out what the study before has already said. */
static void print_new_warnings(const study_sweep *sweep, int s)
{
    for (int n = 0; rfv_study_warning(sweep->studies[s], n); n++) {
        const char *now = rfv_study_warning(sweep->studies[s], n),
                   *before = s > 0 ? rfv_study_warning(sweep->studies[s - 1], n) : NULL;
        if (!before || strcmp(before, now) != 0)
            print_warning(now);
    }
}

/* Adds a study to the sweep, and leaves a solver of its case in `solver`. */
static rfv_status study_case(const request *r, rfv_case *c, study_sweep *sweep, rfv_solver **solver,
                             rfv_error *error)
{
    char label[96] = "";
    if (r->taus.count) {
        snprintf(label, sizeof label, "model.tau=%s", r->taus.items[sweep->count]);
        TRY(rfv_case_set(c, label, error));
    }
    rfv_solver_destroy(*solver);
    TRY(rfv_solver_create(c, solver, error));
    print_warnings(*solver, 0);
    sweep->info = rfv_solver_describe(*solver);
    sweep->taus[sweep->count] = sweep->info->tau;
    progress_bar bar = progress_start(label);
    const rfv_study_options options = {.size = sizeof options,
                                       .levels = r->levels,
                                       .grids = r->has_grids ? r->grids : NULL,
                                       .progress = progress_update,
                                       .context = &bar};
    const rfv_status status = rfv_study_run(c, &options, &sweep->studies[sweep->count], error);
    progress_clear(&bar);
    if (status == RFV_RUN_FAILED && r->taus.count)
        locate_failure(error, "%s", label);
    TRY(status);
    print_new_warnings(sweep, sweep->count++);
    return RFV_OK;
}

static rfv_status converge(const arguments *given, bool *passed, rfv_error *error)
{
    request r;
    TRY(read_request(given, &r, error));
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    study_sweep sweep = {0};
    rfv_status status = load_case(given, given->values[MODEL], &c, error);
    if (status == RFV_OK && given->values[MANUFACTURED])
        status = rfv_case_set(c, "model.manufactured=yes", error);
    while (status == RFV_OK && (sweep.count == 0 || sweep.count < r.taus.count))
        status = study_case(&r, c, &sweep, &solver, error);
    if (sweep.count > 0 && solver) /* what is finished is worth having, even after a failure */
        r.print(&sweep);
    fflush(stdout);
    for (int s = 0; s < sweep.count; s++) {
        if (status == RFV_OK && !isnan(r.expected))
            *passed &= meets_expectation(&r, &sweep, s);
        rfv_study_destroy(sweep.studies[s]);
    }
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
    return status;
}

const command converge_command = {
    .name = "converge",
    .synopsis = "CASE.ini [section.key=value ...]",
    .summary = "measure errors and orders of accuracy on finer and finer grids",
    .examples = "  relaxfv converge jin-xin-smooth --expect-order 2\n"
                "  relaxfv converge broadwell-smooth --grids 64,128,256 --latex\n"
                "  relaxfv converge my-equations.ini --manufactured --expect-order 2\n"
                "  relaxfv converge jin-xin-smooth scheme.name=ucs2 --tau 1,1e-3,1e-6,0 --csv\n",
    .options = {[LEVELS] = {"--levels", NULL, "N",
                            "use the case's grid and N - 1 doublings (default 4; 2D: 3)"},
                [GRIDS] = {"--grids", NULL, "N1,N2,...", "use these values of nx instead"},
                [TAUS] = {"--tau", NULL, "T1,T2,...", "repeat the study at each of these"},
                [EXPECT] = {"--expect-order", NULL, "P",
                            "exit with 1 if an order on the finest grids is below P - TOL"},
                [TOLERANCE] = {"--tolerance", NULL, "TOL", "for --expect-order (default 0.1)"},
                [NORM] = {"--norm", NULL, "l1|l2|max", "for --expect-order (default l1)"},
                [MANUFACTURED] = {"--manufactured", NULL, NULL,
                                  "add the forcing that makes [exact] a solution of [equations]"},
                [MODEL] = MODEL_FILE_OPTION,
                [JSON] = {"--json", NULL, NULL, "print one JSON object"},
                [CSV] = {"--csv", NULL, NULL, "print CSV"},
                [LATEX] = {"--latex", NULL, NULL, "print a LaTeX table"}},
    .run = converge,
};
