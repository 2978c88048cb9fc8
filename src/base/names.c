#include "base/names.h"

#include "base/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { COMPARED_LENGTH = 63 };

int find_name(const char *word, const char *const *names, int count)
{
    int found = -1;
    bool is_ambiguous = false;
    for (int n = 0; n < count; n++) {
        if (!equal_ignoring_case(word, names[n]))
            continue;
        if (strcmp(word, names[n]) == 0)
            return n;
        is_ambiguous |= found >= 0 && strcmp(names[found], names[n]) != 0;
        found = found < 0 ? n : found;
    }
    return is_ambiguous ? -1 : found;
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

int count_slips(const char *a, const char *b)
{
    const int rows = (int)strnlen(a, COMPARED_LENGTH), columns = (int)strnlen(b, COMPARED_LENGTH);
    int slips[COMPARED_LENGTH + 1][COMPARED_LENGTH + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            slips[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            const int replaced =
                slips[i - 1][j - 1] + (lower_case(a[i - 1]) != lower_case(b[j - 1]));
            slips[i][j] = least(replaced, least(slips[i - 1][j], slips[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                slips[i][j] = least(slips[i][j], slips[i - 2][j - 2] + 1);
        }
    return slips[rows][columns];
}

int nearest_name(const char *word, const char *const *names, int count)
{
    int nearest = 0, fewest = INT_MAX;
    for (int n = 0; n < count; n++) {
        /* The start of a name, such as "euler", counts as one slip away from it. */
        const bool begins = strlen(word) > 2 && strncmp(word, names[n], strlen(word)) == 0;
        const int slips = begins ? 1 : count_slips(word, names[n]);
        if (slips < fewest) {
            fewest = slips;
            nearest = n;
        }
    }
    return nearest;
}

rfv_status choose_name(const char *kind, const char *word, const char *const *names, int count,
                       int *index, rfv_error *error)
{
    *index = find_name(word, names, count);
    if (*index >= 0)
        return RFV_OK;
    text list = {0};
    for (int n = 0; n < count; n++)
        text_print(&list, "%s%s", n ? ", " : "", names[n]);
    char *valid = text_take(&list);
    describe_failure(error, RFV_BAD_INPUT, "unknown %s '%.80s'; did you mean '%s'? (valid: %s)",
                     kind, word, names[nearest_name(word, names, count)], valid ? valid : "...");
    free(valid);
    return RFV_BAD_INPUT;
}

bool is_listed(const char *names, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = names; length > 0 && *at; at += strspn(at, " ")) {
        if (strcspn(at, " ") == length && strncmp(at, name, length) == 0)
            return true;
        at += strcspn(at, " ");
    }
    return false;
}
