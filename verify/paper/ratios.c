/* Our values over the paper's, against those on record in paper-ratios.csv. A run writes its own
 * beside its report, so the record is renewed by copying a full run's. */
#include "verify/core/stages.h"
#include "verify/paper/paper.h"
#include "verify/paper/verdict.h"

#include <errno.h>
#include <string.h>

enum { TABLE, KEY, FACTOR, RATIO };

static const double tolerated_change = 0.02;

void open_ratios(harness *h)
{
    new_sheet(h,
              (sheet){"paper_ratios", "Ours over the printed value",
                      .columns = {[TABLE] = {"table", "table", WHOLE},
                                  [KEY] = {"entry", "table, quantity, scheme, N, reading", WORDS},
                                  [FACTOR] = {"factor", "matches within", FIXED},
                                  [RATIO] = {"ratio", "ratio", PLAIN}}});
}

void note_ratio(harness *h, const paper_entry *entry, const char *reading, double ratio)
{
    const char *key = words(h, "%d,%s,%s,%d,%s", entry->table, entry->quantity, entry->scheme,
                            entry->cells, reading);
    ADD_ROW(find_sheet(h, "paper_ratios"), NUMBER(entry->table), TEXT(key),
            NUMBER(entry->is_error ? ERROR_FACTOR : INVARIANT_FACTOR), NUMBER(ratio));
}

/* Sets the recorded ratio of each row that has one. */
static void read_record(harness *h, const sheet *ratios, double *recorded)
{
    const char *path = words(h, "%s/paper-ratios.csv", h->options.data_folder);
    FILE *file = fopen(path, "re");
    if (!file)
        MUST(REFUSE(&error, "%s: cannot read: %s", path, strerror(errno)));
    char line[256];
    for (int number = 1; fgets(line, sizeof line, file); number++) {
        char *last_comma = strrchr(line, ',');
        double ratio = NAN;
        if (!last_comma || (number > 1 && !parse_number(trim(last_comma + 1), &ratio)))
            MUST(REFUSE(&error, "%s:%d: this line does not end in a ratio", path, number));
        *last_comma = '\0';
        for (int row = 0; row < ratios->rows; row++)
            if (strcmp(ratios->cells[row][KEY].words, line) == 0)
                recorded[row] = ratio;
    }
    fclose(file);
}

static void write_record(harness *h, const sheet *ratios)
{
    const char *path = words(h, "%s/paper-ratios.csv", h->options.output_folder);
    FILE *to = create_file(path);
    fputs("table,quantity,scheme,n,reading,ratio\n", to);
    for (int row = 0; row < ratios->rows; row++)
        if (isfinite(ratios->cells[row][RATIO].number))
            fprintf(to, "%s,%.5g\n", ratios->cells[row][KEY].words,
                    ratios->cells[row][RATIO].number);
    finish_file(to, path);
}

void check_paper_ratios(harness *h)
{
    const sheet *ratios = find_sheet(h, "paper_ratios");
    double *recorded = kept_doubles(h, (size_t)ratios->rows);
    read_record(h, ratios, recorded);
    write_record(h, ratios);
    for (int row = 0; row < ratios->rows; row++) {
        const cell *c = ratios->cells[row];
        const bool matched = matches(recorded[row], c[FACTOR].number),
                   still_matches = matches(c[RATIO].number, c[FACTOR].number);
        if (matched || still_matches) /* a match that is not on record fails too */
            check(h, "the paper's matches: change of the ratio", c[KEY].words,
                  matched && !still_matches ? INFINITY : fabs(c[RATIO].number / recorded[row] - 1),
                  AT_MOST, tolerated_change);
    }
}
