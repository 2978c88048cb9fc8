#include "verify/core/stages.h"
#include "verify/report/markup.h"

void write_junit(const harness *h, const char *path)
{
    FILE *to = create_file(path);
    fprintf(to,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n<testsuite name=\"relaxfv "
            "verify\" tests=\"%d\" failures=\"%d\" errors=\"0\">\n",
            h->checks->rows, failed_checks(h));
    for (int row = 0; row < h->checks->rows; row++) {
        const cell *c = h->checks->cells[row];
        put_escaped(to, "<testcase classname=\"", c[CHECK_GROUP].words, "\"");
        put_escaped(to, " name=\"", c[CHECK_NAME].words, "\">");
        if (!check_passed(h, row))
            fprintf(to, "<failure message=\"measured %g, must be %s %g\"/>",
                    c[CHECK_MEASURED].number, c[CHECK_RELATION].words, c[CHECK_BOUND].number);
        fputs("</testcase>\n", to);
    }
    fputs("</testsuite>\n</testsuites>\n", to);
    finish_file(to, path);
}
