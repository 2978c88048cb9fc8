/* A convergence study, printed. */
#ifndef CLI_STUDY_TABLES_H
#define CLI_STUDY_TABLES_H

#include <relaxfv/relaxfv.h>

void print_study(const rfv_solver_info *info, const rfv_study *study);
void print_study_json(const rfv_solver_info *info, const rfv_study *study);

#endif
