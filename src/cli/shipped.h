/* The cases and tables that come with the program. */
#ifndef CLI_SHIPPED_H
#define CLI_SHIPPED_H

#include "base/path.h"

/* The folder that holds cases/, found from where the program is. */
rfv_status find_data_folder(path_text *folder, rfv_error *error);

enum { MAX_SHIPPED_CASES = 64, MAX_CASE_NAME = 64 };

typedef struct {
    path_text folder;
    int count;
    char names[MAX_SHIPPED_CASES][MAX_CASE_NAME]; /* sorted, without ".ini" */
} shipped_cases;

rfv_status list_shipped_cases(shipped_cases *cases, rfv_error *error);
path_text shipped_case_path(const shipped_cases *cases, int index);

#endif
