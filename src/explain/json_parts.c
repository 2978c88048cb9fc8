#include "explain/json_parts.h"

#include "base/text.h"

#include <string.h>

void add_to_text(void *out, const char *chars)
{
    text_add(out, chars, strlen(chars));
}

void write_row(json_writer *w, const char *key, const double *values, int count)
{
    json_open(w, key, '[');
    for (int k = 0; k < count; k++)
        json_number(w, NULL, values[k]);
    json_close(w, ']');
}

void write_by_axis(json_writer *w, const char *key, int dimensions,
                   const double (*values)[RFV_MAX_VARIABLES], int count)
{
    json_open(w, key, '{');
    for (int axis = 0; axis < dimensions && axis < 2; axis++)
        write_row(w, axis ? "y" : "x", values[axis], count);
    json_close(w, '}');
}

void write_matrix(json_writer *w, const char *key, const double (*values)[RFV_MAX_VARIABLES],
                  int rows, int columns)
{
    json_open(w, key, '[');
    for (int k = 0; k < rows; k++)
        write_row(w, NULL, values[k], columns);
    json_close(w, ']');
}

void write_expansion(json_writer *w, int dimensions, double time, const char *const *names,
                     int count, const double (*wave_diffusions)[RFV_MAX_VARIABLES],
                     const double (*diffusion)[2][RFV_MAX_VARIABLES][RFV_MAX_VARIABLES])
{
    static const char *const axis_pairs[2][2] = {{"xx", "xy"}, {"yx", "yy"}};
    json_number(w, "time", time);
    json_open(w, "quantities", '[');
    for (int n = 0; n < count; n++)
        json_string(w, NULL, names[n]);
    json_close(w, ']');
    write_by_axis(w, "wave_diffusions", dimensions, wave_diffusions, count);
    json_open(w, "diffusion", '{');
    for (int outer = 0; outer < dimensions && outer < 2; outer++)
        for (int inner = 0; inner < dimensions && inner < 2; inner++)
            write_matrix(w, axis_pairs[outer][inner], diffusion[outer][inner], count, count);
    json_close(w, '}');
}

void write_test(json_writer *w, const rfv_check *test)
{
    json_open(w, NULL, '{');
    json_string(w, "subject", test->subject);
    if (test->failure)
        json_string(w, "failure", test->failure);
    json_close(w, '}');
}
