#include "base/names.h"
#include "base/process.h"
#include "cli/cli.h"
#include "cli/shipped.h"
#include "explain/explanation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static rfv_status read_named_case(const char *name, rfv_case **loaded, rfv_error *error)
{
    shipped_cases cases;
    if (access(name, F_OK) == 0 || strchr(name, '/') ||
        list_shipped_cases(&cases, NULL) != RFV_OK || cases.count == 0)
        return rfv_case_read(name, loaded, error);
    const char *names[MAX_SHIPPED_CASES];
    for (int n = 0; n < cases.count; n++)
        names[n] = cases.names[n];
    const int index = find_name(name, names, cases.count);
    if (index < 0 && strchr(name, '.'))
        return rfv_case_read(name, loaded, error);
    if (index < 0)
        return REFUSE(error, "%.200s: no such file or shipped case; did you mean '%s'?", name,
                      names[nearest_name(name, names, cases.count)]);
    return rfv_case_read(shipped_case_path(&cases, index).chars, loaded, error);
}

static void show_messages(void *context, const char *messages)
{
    fputs(messages, stderr);
}

static void tell_of_compiling(void)
{
    fputs("relaxfv: compiling the model for this scheme; later runs will find it in the cache\n",
          stderr);
}

rfv_status load_case(const arguments *given, const char *model_file, rfv_case **loaded,
                     rfv_error *error)
{
    if (given->count == 0)
        return REFUSE(error, "name a case file, or one of the cases that `relaxfv list` shows");
    if (isatty(STDERR_FILENO))
        compiler_alarm = (process_alarm){tell_of_compiling, .seconds = 1};
    TRY(read_named_case(given->words[0], loaded, error));
    for (int n = 1; n < given->count; n++)
        TRY(rfv_case_set(*loaded, given->words[n], error));
    return model_file ? rfv_case_use_model_file(*loaded, model_file, show_messages, NULL, error)
                      : RFV_OK;
}

rfv_status load_solver(const arguments *given, const char *model_file, rfv_solver **solver,
                       rfv_error *error)
{
    rfv_case *c = NULL;
    rfv_status status = load_case(given, model_file, &c, error);
    if (status == RFV_OK)
        status = rfv_solver_create(c, solver, error);
    rfv_case_destroy(c);
    return status;
}

void print_warning(const char *message)
{
    fprintf(stderr, "relaxfv: warning: %s\n", message);
}

int print_warnings(rfv_solver *solver, int first)
{
    for (; rfv_solver_warning(solver, first); first++)
        print_warning(rfv_solver_warning(solver, first));
    return first;
}

void print_text(void *context, const char *chars)
{
    fputs(chars, stdout);
}

void print_model(const rfv_solver_info *info, double tau)
{
    text told = {0};
    tell_model(&told, info, tau);
    fputs(told.failed ? info->model->name : told.chars, stdout);
    free(told.chars);
}
