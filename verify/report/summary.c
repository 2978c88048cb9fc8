/* The verdicts in brief. */
#include "verify/core/stages.h"
#include "verify/paper/verdict.h"
#include "verify/references/reference.h"

#include <string.h>

static double share_of_bound(const cell *c)
{
    return c[CHECK_MEASURED].number / (c[CHECK_BOUND].number != 0 ? c[CHECK_BOUND].number : 1);
}

static void summarise_group(harness *h, sheet *s, const cell *first)
{
    const bool upper_bound = strcmp(first[CHECK_RELATION].words, "at most") == 0;
    const cell *closest = first;
    int count = 0, failed = 0;
    for (int row = 0; row < h->checks->rows; row++) {
        const cell *c = h->checks->cells[row];
        if (strcmp(c[CHECK_GROUP].words, first[CHECK_GROUP].words) != 0)
            continue;
        count++;
        failed += !check_passed(h, row);
        const double share = share_of_bound(c), record = share_of_bound(closest);
        if (isnan(share) || (upper_bound ? share > record : share < record))
            closest = c;
    }
    ADD_ROW(s, first[CHECK_GROUP], NUMBER(count), NUMBER(failed), closest[CHECK_MEASURED],
            closest[CHECK_RELATION], closest[CHECK_BOUND], TEXT(failed ? "FAIL" : "pass"));
}

static void summarise_checks(harness *h)
{
    sheet *s = new_sheet(h, (sheet){"summary", "Our own correctness",
                                    .columns = {{"group", "checks of", WORDS},
                                                {"count", "checks", WHOLE},
                                                {"failed", "failed", WHOLE},
                                                {"worst", "worst", PLAIN},
                                                {"relation", "must be", WORDS},
                                                {"bound", "bound", PLAIN},
                                                {"verdict", "verdict", WORDS}}});
    for (int row = 0; row < h->checks->rows; row++) {
        bool is_new = true;
        for (int done = 0; done < s->rows; done++)
            is_new &=
                strcmp(s->cells[done][0].words, h->checks->cells[row][CHECK_GROUP].words) != 0;
        if (is_new)
            summarise_group(h, s, h->checks->cells[row]);
    }
}

static int column_named(const sheet *s, const char *name)
{
    int index = 0;
    while (strcmp(s->columns[index].name, name) != 0)
        index++;
    return index;
}

static void summarise_table(sheet *s, const sheet *entries, const char *subject, int table)
{
    const int judged = column_named(entries, "verdict"),
              stability = column_named(entries, "stability"),
              inferred = column_named(entries, "inferred_ratio");
    const double factor = strcmp(subject, "errors") == 0 ? ERROR_FACTOR : INVARIANT_FACTOR;
    int counts[VERDICTS] = {0}, total = 0, unstable = 0, by_inference = 0;
    const char *model = NULL;
    for (int row = 0; row < entries->rows; row++) {
        const cell *c = entries->cells[row];
        if (c[0].number != table)
            continue;
        model = c[1].words;
        total++;
        unstable += *c[stability].words != '\0';
        by_inference += matches(c[inferred].number, factor);
        counts[find_name(c[judged].words, verdict_names, VERDICTS)]++;
    }
    if (total)
        ADD_ROW(s, NUMBER(table), TEXT(model), TEXT(subject), NUMBER(total), NUMBER(counts[AGREES]),
                NUMBER(counts[FITTED]), NUMBER(counts[UNINFORMATIVE]), NUMBER(counts[SMALLER]),
                NUMBER(counts[DIFFERS]), NUMBER(unstable), NUMBER(by_inference));
}

void summarise(harness *h)
{
    summarise_checks(h);
    list_references(h);
    if (!find_sheet(h, "invariant_tables"))
        return;
    sheet *s =
        new_sheet(h, (sheet){"paper", "The paper's tables: how ours compare, entry by entry",
                             .columns = {{"table", "table", WHOLE},
                                         {"model", "model", WORDS},
                                         {"subject", "of", WORDS},
                                         {"entries", "entries", WHOLE},
                                         {"agrees", "agree", WHOLE},
                                         {"fitted", "fitted", WHOLE},
                                         {"uninformative", "uninformative", WHOLE},
                                         {"smaller", "ours smaller", WHOLE},
                                         {"differs", "differ", WHOLE},
                                         {"unstable", "unstable as printed", WHOLE},
                                         {"inferred", "match the inferred reading", WHOLE}}});
    for (int table = 1; table <= PAPER_TABLES; table++) {
        summarise_table(s, find_sheet(h, "error_tables"), "errors", table);
        summarise_table(s, find_sheet(h, "invariant_tables"), "invariants", table);
    }
}
