/* relaxfv list */
#include "base/text.h"
#include "cli/cli.h"
#include "cli/shipped.h"

#include <stdio.h>

static void list_model(const rfv_model *model)
{
    static const char *const roles[] = {
        [RFV_CONSERVED] = "", [RFV_COUPLED] = " (coupled)", [RFV_RELAXED] = " (relaxed)"};
    printf("  %-15s %s; %dD%s\n%18s", model->name, model->summary, model->dimensions,
           model->reflect ? "" : ", no walls", "");
    for (int k = 0; k < RFV_MAX_VARIABLES && model->variables[k].name; k++)
        printf("%s%s%s", k ? ", " : "variables: ", model->variables[k].name,
               roles[model->variables[k].role]);
    putchar('\n');
    for (const rfv_parameter *p = model->parameters;
         p < model->parameters + RFV_MAX_PARAMETERS && p->name; p++)
        printf("%18s%s = %g: %s\n", "", p->name, p->value, p->meaning);
}

/* A shipped case's first line says what it is. */
static void print_case(const shipped_cases *cases, int index)
{
    char line[256] = "";
    FILE *file = fopen(shipped_case_path(cases, index).chars, "re");
    if (file) {
        if (!fgets(line, sizeof line, file))
            line[0] = '\0';
        fclose(file);
    }
    printf("  %-30s %s\n", cases->names[index], line[0] == ';' ? trim(line + 1) : "");
}

static rfv_status list(const arguments *given, bool *passed, rfv_error *error)
{
    if (given->count > 0)
        return REFUSE(error, "list takes no arguments, but got '%.80s'", given->words[0]);
    puts("Models (model.name), each in the forms murthy and classical");
    for (int n = 0; rfv_model_at(n); n++)
        list_model(rfv_model_at(n));
    puts("\nSchemes (scheme.name)");
    printf("  %-15s %s\n", "auto", "chooses the scheme, limiter and CFL number, and says why");
    for (int n = 0; rfv_scheme_at(n); n++) {
        const rfv_scheme_info *s = rfv_scheme_at(n);
        printf("  %-15s %s; CFL up to %g (2D: %g)\n", s->name, s->summary, s->cfl_limit[0],
               s->cfl_limit[1]);
    }
    fputs("\nLimiters (scheme.limiter)\n ", stdout);
    for (int n = 0; rfv_limiter_at(n); n++)
        printf(" %s", rfv_limiter_at(n));
    fputs("\n\nTableaux of imex-weno5 (scheme.tableau)\n ", stdout);
    for (int n = 0; rfv_tableau_at(n); n++)
        printf(" %s", rfv_tableau_at(n)->name);
    fputs(" custom\n  and without a stiff source, ssp-rk3", stdout);
    shipped_cases cases;
    TRY(list_shipped_cases(&cases, error));
    printf("\n\nCases, to run by name or copy from %s\n", cases.folder.chars);
    for (int n = 0; n < cases.count; n++)
        print_case(&cases, n);
    return RFV_OK;
}

const command list_command = {
    .name = "list",
    .synopsis = "",
    .summary = "show the models, schemes, limiters, tableaux and shipped cases",
    .examples = "  relaxfv list\n",
    .run = list,
};
