/* Convergence studies of one case, one for each tau, printed. */
#ifndef CLI_STUDY_TABLES_H
#define CLI_STUDY_TABLES_H

#include "cli/cli.h"

enum { NORMS = 3 };
extern const char *const norm_names[NORMS];

typedef struct {
    const rfv_solver_info *info;
    int count;
    double taus[MAX_LIST_ITEMS];
    rfv_study *studies[MAX_LIST_ITEMS];
} study_sweep;

void print_studies(const study_sweep *sweep);
void print_studies_json(const study_sweep *sweep);
void print_studies_csv(const study_sweep *sweep);
void print_studies_latex(const study_sweep *sweep);

#endif
