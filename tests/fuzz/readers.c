/* libFuzzer targets for the readers; READER in the environment picks one. See `make fuzz`. */
#include "base/text_file.h"
#include "case/sections.h"
#include "case/state_evaluator.h"
#include "data/data_formats.h"
#include "data/series_file.h"
#include "equations/model_writer.h"
#include "formula/printer.h"
#include "results/stored_records.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char path[64];

static const char *as_file(const uint8_t *data, size_t size)
{
    static int descriptor = -1;
    if (descriptor < 0)
        descriptor = memfd_create("fuzz", 0);
    if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, data, size, 0) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    return path;
}

/* Runs a case if it is small and names no file, and frees it. Its resolved text must read back. */
static void try_case(rfv_case *c, bool may_average)
{
    rfv_error error;
    settings s;
    rfv_solver *solver = NULL;
    const bool resolved = settings_resolve(&s, c, &error) == RFV_OK;
    if (resolved && !s.data_file && grid_size(&s.problem.grid) <= 64 &&
        (s.point_values || may_average) && rfv_solver_create(c, &solver, &error) == RFV_OK)
        rfv_solver_step(solver, 1, &error);
    rfv_case *again = NULL;
    if (resolved && !s.data_file && rfv_case_create(&again, &error) == RFV_OK &&
        case_parse(again, s.text, &error) != RFV_OK)
        abort();
    rfv_case_destroy(again);
    rfv_solver_destroy(solver);
    settings_free(&s);
    rfv_case_destroy(c);
}

static rfv_case *small_case(void)
{
    char content[] = "[model]\nname=jin-xin\ntau=0.1\n[grid]\nnx=3\n[initial]\nu=1\nv=0\nsampling="
                     "point\n[time]\nend=1\n";
    rfv_case *c = NULL;
    if (rfv_case_create(&c, NULL) != RFV_OK || case_parse(c, content, NULL) != RFV_OK)
        abort();
    return c;
}

static void read_case(const uint8_t *data, size_t size)
{
    rfv_case *c = NULL;
    if (rfv_case_read(as_file(data, size), &c, &(rfv_error){0}) == RFV_OK)
        try_case(c, false);
}

static void read_overrides(const uint8_t *data, size_t size)
{
    rfv_case *c = small_case();
    char *lines = strndup((const char *)data, size);
    for (char *rest = lines; rest;)
        rfv_case_set(c, strsep(&rest, "\n"), &(rfv_error){0});
    free(lines);
    try_case(c, false);
}

static void read_formula(const uint8_t *data, size_t size)
{
    rfv_case *c = small_case();
    char *assignment = NULL;
    if (asprintf(&assignment, "initial.u=%.*s", (int)size, (const char *)data) < 0)
        abort();
    rfv_case_set(c, assignment, NULL);
    free(assignment);
    if (size % 8 == 0 && size <= 24)
        rfv_case_set(c, "initial.sampling=average", NULL);
    try_case(c, true);
}

static void evaluate_once(state_formulas *f)
{
    static double row[RFV_MAX_VARIABLES * PITCH];
    state_evaluator *e = NULL;
    if (check_state_formulas(f, "initial", NULL) == RFV_OK && open_evaluator(f, &e, NULL) == RFV_OK)
        evaluate_state(e, 0, (double[]){0.25, 0.75}, 2, 0.5, 0, row);
    close_evaluator(e);
}

/* Up to the model's C, which has to be free of the user's text. */
static void read_equations(const uint8_t *data, size_t size)
{
    rfv_case *c = NULL;
    rfv_error error;
    if (rfv_case_read(as_file(data, size), &c, &error) != RFV_OK)
        return;
    typed_model *m = calloc(1, sizeof *m);
    key_reader r = {.source = c, .error = &error};
    text source = {0};
    problem p = {.grid = {1, {1, 1}, {0, 0}, {1, 1}}};
    if (m)
        m->law = &p.law;
    if (m && is_typed(c) && open_tree(&m->system.tree, &error) == RFV_OK &&
        declare_names(&r, m) == RFV_OK && read_equations_section(&r, m) == RFV_OK &&
        count_columns(&r, m) == RFV_OK && write_model(&m->system, &source, &error) == RFV_OK) {
        if (strchr(source.chars, 'Z') || strchr(source.chars, '\\'))
            abort();
        const node_names names = {m->names.names, m->names.values, m->names.count};
        free(print_formula(&m->system.tree, &names, m->system.terms[0].residual));
        p.variables = m->system.variables;
        state_formulas f = {.problem = &p, .source = c, .has_time = true, .has_defaults = size % 2};
        const char *keys[MAX_NAMES];
        if (enter_section(&r, "initial", keys, list_quantities(&r, &p, keys)) == RFV_OK &&
            read_given_definitions(&r, "", false, &f) == RFV_OK) {
            for (int k = 0; k < p.variables; k++)
                f.entries[k] = find_key(&r, keys[k]);
            evaluate_once(&f);
        }
    }
    free(source.chars);
    free(r.resolved.chars);
    free_typed_model(m);
    rfv_case_destroy(c);
}

static void read_data(const data_format *format, const uint8_t *data, size_t size)
{
    double state[12];
    for (int dimensions = 1; dimensions <= 2; dimensions++) {
        const grid g = {
            dimensions, {dimensions == 1 ? 4 : 2, dimensions == 1 ? 1 : 3}, {0, 0}, {1, 1}};
        const data_request request = {as_file(data, size),
                                      &g,
                                      2,
                                      {"u", "v"},
                                      {true, size % 2},
                                      state,
                                      NULL,
                                      check_last_record,
                                      0,
                                      size % 3 == 0,
                                      size % 5 == 0};
        grid own = g;
        format->read(&request, &(rfv_error){0});
        format->find_grid(&request, &own, &(rfv_error){0});
        format->list_columns(&request);
    }
}

static void read_table(const uint8_t *data, size_t size)
{
    static const char *const columns[][2] = {{NULL, NULL}, {"t", "Q"}, {NULL, "Q"}, {"2", "1"}};
    rfv_error error;
    measured_series found;
    const series_request request = {
        as_file(data, size),    "f",           {columns[size % 4][0], columns[size % 4][1]},
        (date_order)(size % 3), size % 5 == 0, &error};
    const bool is_read = read_series(&request, &found, &error) == RFV_OK;
    for (int row = 1; is_read && row < found.rows; row++)
        if (!(found.arguments[row] > found.arguments[row - 1] && isfinite(found.values[row])))
            abort();
    free(found.arguments);
    free(found.values);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *reader = getenv("READER");
    if (!reader)
        abort();
    if (strcmp(reader, "case") == 0)
        read_case(data, size);
    else if (strcmp(reader, "override") == 0)
        read_overrides(data, size);
    else if (strcmp(reader, "formula") == 0)
        read_formula(data, size);
    else if (strcmp(reader, "equations") == 0)
        read_equations(data, size);
    else if (strcmp(reader, "csv") == 0)
        read_data(&text_format, data, size);
    else if (strcmp(reader, "table") == 0)
        read_table(data, size);
    else if (size > 0 && data[0] == 'C') /* NetCDF-4 files go straight to HDF5, which is not ours */
        read_data(&netcdf_format, data, size);
    return 0;
}
