#include "cli/shipped.h"

#include "base/names.h"

#include <dirent.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

rfv_status find_data_folder(path_text *folder, rfv_error *error)
{
    /* for a program that is installed, in build/, or in a folder below build/ */
    static const char *const places[] = {"../share/relaxfv", "../data", "../../data"};
    path_text program;
    if (!realpath("/proc/self/exe", program.chars))
        return REFUSE(error, "cannot tell where the program is, so cannot find its cases");
    *strrchr(program.chars, '/') = '\0';
    for (int n = 0; n < COUNT_OF(places); n++) {
        const path_text place = format_path("%s/%s", program.chars, places[n]);
        if (access(format_path("%s/paper-tables.csv", place.chars).chars, R_OK) == 0 &&
            realpath(place.chars, folder->chars))
            return RFV_OK;
    }
    return REFUSE(error, "cannot find the shipped cases in %s/%s", program.chars, places[0]);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

rfv_status list_shipped_cases(shipped_cases *cases, rfv_error *error)
{
    path_text data;
    cases->count = 0;
    TRY(find_data_folder(&data, error));
    cases->folder = format_path("%s/cases", data.chars);
    DIR *folder = opendir(cases->folder.chars);
    if (!folder)
        return REFUSE(error, "cannot read %s", cases->folder.chars);
    for (const struct dirent *entry = readdir(folder); entry && cases->count < MAX_SHIPPED_CASES;
         entry = readdir(folder)) {
        const char *suffix = strrchr(entry->d_name, '.');
        if (suffix && strcmp(suffix, ".ini") == 0)
            snprintf(cases->names[cases->count++], MAX_CASE_NAME, "%.*s",
                     (int)(suffix - entry->d_name), entry->d_name);
    }
    closedir(folder);
    qsort(cases->names, (size_t)cases->count, MAX_CASE_NAME, compare_names);
    return RFV_OK;
}

path_text shipped_case_path(const shipped_cases *cases, int index)
{
    return format_path("%s/%s.ini", cases->folder.chars, cases->names[index]);
}
