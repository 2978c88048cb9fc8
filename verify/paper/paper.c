#include "verify/paper/paper.h"

#include "base/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ENTRIES = 512 };
enum { TABLE, KIND, MODEL, QUANTITY, SCHEME, CELLS, VALUE, ORDER, FIELDS };

static const char *const table_cases[] = {
    "jin-xin-smooth",     "jin-xin-smooth",      "jin-xin-pulse",      "shallow-water-sine",
    "shallow-water-sine", "shallow-water-pulse", "broadwell-smooth",   "broadwell-smooth",
    "broadwell-smooth",   "broadwell-riemann",   "euler-heat-riemann", "jin-xin-2d-smooth",
    "jin-xin-2d-smooth",  "jin-xin-2d-smooth",   "jin-xin-2d-smooth"};

static bool parse_entry(char *line, paper_entry *entry)
{
    const char *fields[FIELDS];
    for (int n = 0; n < FIELDS; n++) {
        if (!line)
            return false;
        fields[n] = trim(strsep(&line, ","));
    }
    *entry = (paper_entry){.is_error = strcmp(fields[KIND], "error") == 0,
                           .model = fields[MODEL],
                           .quantity = fields[QUANTITY],
                           .scheme = fields[SCHEME],
                           .digits = fields[VALUE],
                           .order = NAN};
    double table = 0, cells = 0;
    if (!parse_number(fields[TABLE], &table) || table < 1 || table > COUNT_OF(table_cases) ||
        !parse_number(fields[CELLS], &cells) || cells < 1 || cells > 1e6)
        return false;
    entry->table = (int)table;
    entry->cells = (int)cells;
    return parse_number(fields[VALUE], &entry->value) &&
           (!*fields[ORDER] || parse_number(fields[ORDER], &entry->order));
}

paper_tables read_paper_tables(harness *h)
{
    const char *path = words(h, "%s/paper-tables.csv", h->options.data_folder);
    FILE *file = fopen(path, "re");
    if (!file)
        MUST(REFUSE(&error, "%s: cannot read: %s", path, strerror(errno)));
    paper_tables paper = {.entries = keep(h, calloc(MAX_ENTRIES, sizeof(paper_entry)))};
    char line[256];
    for (int number = 1; fgets(line, sizeof line, file); number++)
        if (number > 1 && (paper.count == MAX_ENTRIES ||
                           !parse_entry(keep(h, strdup(line)), &paper.entries[paper.count++])))
            MUST(REFUSE(&error, "%s:%d: this is not an entry of the paper's tables", path, number));
    fclose(file);
    return paper;
}

const char *case_of_entry(const paper_entry *entry)
{
    return table_cases[entry->table - 1];
}

bool is_same_run(const paper_entry *a, const paper_entry *b)
{
    return a->cells == b->cells && strcmp(a->scheme, b->scheme) == 0 &&
           strcmp(case_of_entry(a), case_of_entry(b)) == 0;
}

int variable_of_entry(const paper_entry *entry)
{
    for (int n = 0; rfv_model_at(n); n++)
        for (int k = 0;
             strcmp(rfv_model_at(n)->name, entry->model) == 0 && rfv_model_at(n)->variables[k].name;
             k++)
            if (strcmp(rfv_model_at(n)->variables[k].name, entry->quantity) == 0)
                return k;
    return 0;
}

bool is_left_out(const harness *h, const paper_entry *entry)
{
    return h->options.quick && strstr(entry->model, "2d") && entry->cells > 100;
}
