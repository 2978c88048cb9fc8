/* Each of the first rows is tried as the heading, under each delimiter. */
#include "data/table_heading.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_TITLE_ROWS = 100 };

typedef struct {
    heading_trial trial;
    char delimiter;
    int rows_tried;
    heading_candidate best;
    int rival_line; /* of a heading as good as the best, that reads otherwise */
    rfv_status status;
} heading_search;

static bool is_plain_heading(const heading_candidate *c)
{
    return !c->has_remark &&
           (is_wholly_known(&c->heading) || (c->own_delimiter != ' ' && !c->has_word_of_titles));
}

/* Positive if `a` is the likelier heading. */
static int compare_candidates(const heading_candidate *a, const heading_candidate *b)
{
    const table_heading *first = &a->heading, *second = &b->heading;
    if (first->names.line == second->names.line && first->known != second->known && !a->is_title &&
        !b->is_title)
        return first->known - second->known;
    if (first->fits != second->fits)
        return first->fits - second->fits;
    if (!first->fits || first->names.line == second->names.line) {
        const int more = a->wanted_found != b->wanted_found ? a->wanted_found - b->wanted_found
                                                            : first->known - second->known;
        return more ? more : first->names.line > second->names.line ? 1 : -1;
    }
    if (is_plain_heading(a) != is_plain_heading(b))
        return is_plain_heading(a) - is_plain_heading(b);
    if (is_wholly_known(first) != is_wholly_known(second))
        return is_wholly_known(first) - is_wholly_known(second);
    return b->is_comment - a->is_comment;
}

static bool weigh_row(void *context, const csv_row *row)
{
    heading_search *s = context;
    const rfv_status status = try_heading(&s->trial, row, s->delimiter);
    const heading_candidate *c = &s->trial.candidate;
    const int order = c->heading.known ? compare_candidates(c, &s->best) : -1;
    if (order > 0) {
        s->best = *c;
        s->rival_line = 0;
    } else if (order == 0 && memcmp(c->heading.columns, s->best.heading.columns,
                                    sizeof c->heading.columns) != 0) {
        s->rival_line = row->line;
    }
    s->status = status == RFV_NO_MEMORY ? status : RFV_OK;
    return s->status == RFV_OK && ++s->rows_tried < MAX_TITLE_ROWS;
}

static rfv_status refuse_bare_table(const data_request *request, rfv_error *error)
{
    text example = {0};
    const char *first = NULL;
    for (int k = 0; k < request->variables; k++)
        if (request->wanted[k]) {
            first = first ? first : request->names[k];
            text_print(&example, " %s", request->names[k]);
        }
    describe_failure(error, RFV_BAD_INPUT,
                     "no column is headed %s; a table needs a header line such as '# x%s%s', and a "
                     "matrix without one can give only one variable, as %d row%s of %d values",
                     first, request->grid->dimensions == 2 ? " y" : "",
                     example.failed ? "" : example.chars, request->grid->cells[1],
                     request->grid->cells[1] == 1 ? "" : "s", request->grid->cells[0]);
    free(example.chars);
    return RFV_BAD_INPUT;
}

/* A title such as "initial u" can fit two columns by chance, while the true heading above or below
 * it has a mistake. Returns the number of a line that may be that heading, or 0. */
static int find_spoilt_heading(const heading_search *s, const char *content)
{
    const table_heading *h = &s->best.heading;
    int number = 1;
    for (const char *line = content; line < h->rows; line = next_line(line), number++) {
        const line_words words = survey_words(s->trial.request, line);
        if (line != h->names.text && (s->best.is_comment || line > h->names.text) &&
            words.has_wanted && words.known >= h->known && !words.has_word_of_titles)
            return number;
    }
    return 0;
}

static rfv_status search(heading_search *s, const char *content, rfv_error *error)
{
    for (const char *delimiter = TABLE_DELIMITERS; *delimiter; delimiter++) {
        s->delimiter = *delimiter;
        s->rows_tried = 0;
        TRY(read_csv_rows(content, 1, *delimiter, weigh_row, s, error));
        if (s->status != RFV_OK)
            return OUT_OF_MEMORY(error);
    }
    if (s->best.heading.known == 0)
        return refuse_bare_table(s->trial.request, error);
    if (!s->best.heading.fits)
        return REFUSE(error, "%s", s->best.fault.message);
    if (!s->rival_line && !is_plain_heading(&s->best))
        s->rival_line = find_spoilt_heading(s, content);
    s->best.heading.fits = s->rival_line == 0;
    return s->rival_line
               ? REFUSE(error, "either this line or line %d may name the columns; remove one",
                        s->rival_line)
               : RFV_OK;
}

rfv_status find_heading(const data_request *request, const char *content, table_heading *found,
                        rfv_error *error)
{
    heading_search *s = calloc(1, sizeof *s);
    if (!s)
        return OUT_OF_MEMORY(error);
    s->trial.request = request;
    const rfv_status status = search(s, content, error);
    *found = s->best.heading;
    free(s);
    return status;
}
