/* Variables' names are identifiers, so of all the characters special to CSV or LaTeX they can hold
 * only the underscore, and Greek letters. */
#include "cli/study_tables.h"

#include "base/json.h"
#include "base/text.h"
#include "cli/cli.h"
#include "explain/explanation.h"

#include <stdio.h>
#include <string.h>

const char *const norm_names[NORMS] = {"l1", "l2", "max"};

static const char *reference_of(const rfv_study *study)
{
    return rfv_study_is_exact(study) ? "exact" : "self";
}

static void print_variable(const char *name, const rfv_study *study, int k)
{
    printf("\n%-8s %7s %11s %6s %11s %6s %11s %6s %9s\n", name, "nx", "L1", "order", "L2", "order",
           "max", "order", "drift");
    for (int n = 0; rfv_study_level_at(study, n); n++) {
        const rfv_study_level *level = rfv_study_level_at(study, n);
        printf("%16d", level->cells[0]);
        for (int norm = 0; norm < NORMS; norm++)
            printf(isnan(level->order[k][norm]) ? " %11.4e      -" : " %11.4e %6.2f",
                   level->error[k][norm], level->order[k][norm]);
        printf(" %9.1e\n", level->drift);
    }
}

void print_studies(const study_sweep *sweep)
{
    const rfv_solver_info *info = sweep->info;
    for (int s = 0; s < sweep->count; s++) {
        fputs(s ? "\n" : "", stdout);
        print_model(info, sweep->taus[s]);
        printf(", %s, t = %g; errors against %s\n", rfv_study_scheme(sweep->studies[s]),
               info->end_time,
               rfv_study_is_exact(sweep->studies[s]) ? "the exact solution"
                                                     : "a grid twice as fine (self-convergence)");
        for (int k = 0; k < count_named_variables(info); k++)
            print_variable(info->model->variables[k].name, sweep->studies[s], k);
    }
}

static void write_by_norm(json_writer *w, const char *key, const rfv_solver_info *info,
                          const double values[][NORMS])
{
    json_open(w, key, '{');
    for (int k = 0; k < count_named_variables(info); k++) {
        json_open(w, info->model->variables[k].name, '{');
        for (int norm = 0; norm < NORMS; norm++)
            json_number(w, norm_names[norm], values[k][norm]);
        json_close(w, '}');
    }
    json_close(w, '}');
}

void print_studies_json(const study_sweep *sweep)
{
    json_writer w = {.write = print_text};
    json_open(&w, NULL, '{');
    json_string(&w, "model", sweep->info->model->name);
    json_string(&w, "scheme", rfv_study_scheme(sweep->studies[sweep->count - 1]));
    json_open(&w, "levels", '[');
    for (int s = 0; s < sweep->count; s++)
        for (int n = 0; rfv_study_level_at(sweep->studies[s], n); n++) {
            const rfv_study_level *level = rfv_study_level_at(sweep->studies[s], n);
            json_open(&w, NULL, '{');
            json_number(&w, "tau", sweep->taus[s]);
            json_string(&w, "scheme", rfv_study_scheme(sweep->studies[s]));
            json_string(&w, "reference", reference_of(sweep->studies[s]));
            json_number(&w, "nx", level->cells[0]);
            json_number(&w, "ny", level->cells[1]);
            json_number(&w, "relative_drift", level->drift);
            write_by_norm(&w, "error", sweep->info, level->error);
            write_by_norm(&w, "order", sweep->info, level->order);
            json_close(&w, '}');
        }
    json_close(&w, ']');
    json_close(&w, '}');
}

void print_studies_csv(const study_sweep *sweep)
{
    puts("tau,reference,variable,nx,ny,l1,l1_order,l2,l2_order,max,max_order,relative_drift");
    for (int s = 0; s < sweep->count; s++)
        for (int k = 0; k < count_named_variables(sweep->info); k++)
            for (int n = 0; rfv_study_level_at(sweep->studies[s], n); n++) {
                const rfv_study_level *level = rfv_study_level_at(sweep->studies[s], n);
                printf("%s,%s,%s,%d,%d", format_number(sweep->taus[s]).chars,
                       reference_of(sweep->studies[s]), sweep->info->model->variables[k].name,
                       level->cells[0], level->cells[1]);
                for (int norm = 0; norm < NORMS; norm++)
                    printf(isnan(level->order[k][norm]) ? ",%.9e," : ",%.9e,%.6f",
                           level->error[k][norm], level->order[k][norm]);
                printf(",%.3e\n", level->drift);
            }
}

/* As a command, since pdfLaTeX takes no Greek text. A capital that looks Latin has no command. */
static void print_greek_letter(const char *letter)
{
    static const char *const spellings =
        "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa "
        "λlambda μmu µmu νnu ξxi οmathrm{o} πpi ρrho ϱvarrho ςvarsigma σsigma τtau υupsilon "
        "φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi "
        "ΨPsi ΩOmega Αmathrm{A} Βmathrm{B} Εmathrm{E} Ζmathrm{Z} Ηmathrm{H} Ιmathrm{I} Κmathrm{K} "
        "Μmathrm{M} Νmathrm{N} Οmathrm{O} Ρmathrm{P} Τmathrm{T} Χmathrm{X}";
    const char *found = strstr(spellings, (const char[]){letter[0], letter[1], '\0'});
    if (found)
        printf("$\\%.*s$", (int)strcspn(found + 2, " "), found + 2);
}

static void print_latex_row(const char *name, double tau, const rfv_study_level *level, int k)
{
    fputs(name ? "\\hline\n\\texttt{" : "&", stdout);
    for (const char *letter = name; letter && *letter; letter += *letter & 0x80 ? 2 : 1)
        if (*letter & 0x80)
            print_greek_letter(letter);
        else
            printf(*letter == '_' ? "\\%c" : "%c", *letter);
    if (name)
        printf(isinf(tau) ? "} & $\\infty$" : "} & %g", tau);
    printf(" & %d", level->cells[0]);
    for (int norm = 0; norm < NORMS; norm++)
        printf(isnan(level->order[k][norm]) ? " & %.3e & --" : " & %.3e & $%.2f$",
               level->error[k][norm], level->order[k][norm]);
    puts(" \\\\");
}

void print_studies_latex(const study_sweep *sweep)
{
    puts("\\begin{tabular}{lrrrrrrrr}\n\\hline\nvariable & $\\tau$ & $N$ & $L^1$ & order & $L^2$ & "
         "order & $L^\\infty$ & order \\\\");
    for (int s = 0; s < sweep->count; s++)
        for (int k = 0; k < count_named_variables(sweep->info); k++)
            for (int n = 0; rfv_study_level_at(sweep->studies[s], n); n++)
                print_latex_row(n ? NULL : sweep->info->model->variables[k].name, sweep->taus[s],
                                rfv_study_level_at(sweep->studies[s], n), k);
    puts("\\hline\n\\end{tabular}");
}
