/* Each of the first rows is tried as the heading, under each delimiter, against the first row of
 * values below it. */
#include "io/table_heading.h"

#include "base/text.h"
#include "io/table_numbers.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_TITLE_ROWS = 100 };

/* A single column fits every delimiter, and the semicolon leaves its decimal commas whole. */
static const char delimiters[] = ";,\t| ";

typedef struct {
    table_heading heading;
    char own_delimiter;
    bool is_comment, has_remark, has_word_of_titles;
    int wanted_found;
    rfv_error fault; /* if it does not fit */
} candidate;

typedef struct {
    const data_request *request;
    char delimiter;
    int rows_tried;
    candidate trial, best;
    int rival_line; /* of a heading as good as the best, that reads otherwise */
    csv_row values, other;
    rfv_status status;
} heading_search;

bool is_wholly_known(const table_heading *h)
{
    return h->known + h->has_index >= h->names.width;
}

/* A spreadsheet's #DIV/0! in a full row is no comment. */
bool is_comment_row(const csv_row *row, int width)
{
    const char *first = row->fields[0];
    return *first && strchr(COMMENT_MARKS, *first) &&
           (row->count < width || *first != '#' || !is_name_character(first[1]) ||
            is_digit(first[1]));
}

rfv_status refuse_width(const table_heading *h, int values, rfv_error *error)
{
    return REFUSE(error, "a row has %d value%s under %d heading%s%s", values,
                  values == 1 ? "" : "s", h->names.width, h->names.width == 1 ? "" : "s",
                  values > h->names.width && h->delimiter == ','
                      ? "; decimal commas need semicolons between the columns"
                      : "; the header line needs one name for each column");
}

/* Returns the quantity that two columns claim equally, or -1. */
static int match_names(const data_request *request, candidate *c)
{
    table_heading *h = &c->heading;
    name_match best[MAX_QUANTITIES] = {NO_MATCH};
    bool is_repeated[MAX_QUANTITIES] = {false};
    h->known = c->wanted_found = 0;
    memset(h->columns, -1, sizeof h->columns);
    for (int column = 0; column < h->names.count; column++) {
        name_match match = NO_MATCH;
        const int quantity = quantity_of_name(request, h->names.fields[column], &match);
        h->known += quantity >= 0;
        if (quantity < 0 || match < best[quantity])
            continue;
        c->wanted_found += best[quantity] == NO_MATCH && is_wanted(request, quantity);
        is_repeated[quantity] = match == best[quantity];
        best[quantity] = match;
        h->columns[quantity] = column + h->has_index;
    }
    for (int quantity = 0; quantity < MAX_QUANTITIES; quantity++)
        if (is_repeated[quantity] && (quantity < AXES || is_wanted(request, quantity)))
            return quantity;
    return -1;
}

static rfv_status check_names(const data_request *request, candidate *c)
{
    const int repeated = match_names(request, c), *columns = c->heading.columns;
    for (int quantity = AXES; quantity < AXES + request->variables; quantity++)
        if (is_wanted(request, quantity) && columns[quantity] < 0) {
            const char *name = name_of_quantity(request, quantity);
            return REFUSE(&c->fault, "no column is headed %s; add one, or set initial.%s", name,
                          name);
        }
    if (repeated >= 0)
        return REFUSE(&c->fault, "two columns are headed %s", name_of_quantity(request, repeated));
    if (request->grid->dimensions == 2 && (columns[0] < 0) != (columns[1] < 0))
        return REFUSE(&c->fault, "give columns for both x and y, or for neither");
    return RFV_OK;
}

static int count_numbers(const csv_row *row)
{
    int count = 0;
    for (int n = 0; n < row->count; n++)
        count += is_table_number(row->fields[n]);
    return count;
}

/* Whether a row, as it has been split, could be one of the heading's. */
static bool is_viable(const heading_search *s, const csv_row *row)
{
    const table_heading *h = &s->trial.heading;
    for (int n = 0; n < row->count; n++)
        if (*row->fields[n] && strchr(row->fields[n], '\0')[-1] == ',')
            return false;
    for (int quantity = 0; quantity < MAX_QUANTITIES; quantity++) {
        const int column = h->columns[quantity];
        if (column >= 0 && (quantity < AXES || is_wanted(s->request, quantity)) &&
            (column >= row->count || !is_table_number(row->fields[column])))
            return false;
    }
    return row->count <= h->names.width && row->width >= h->names.width;
}

/* savetxt's header has the delimiter that its user typed, whatever the rows have. */
static rfv_status choose_delimiter(heading_search *s)
{
    table_heading *h = &s->trial.heading;
    const char *row = s->values.text;
    const int line = s->values.line;
    const bool is_split = s->values.count > 1;
    bool viable = is_viable(s, &s->values);
    if (viable && is_split && h->delimiter != ',')
        return RFV_OK;
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        TRY(read_first_row(row, line, *delimiter, &s->other, &s->trial.fault));
        const bool may_be_decimal =
            *delimiter == ',' && s->other.count == 2 && !memchr(row, '.', strcspn(row, "\n")) &&
            row[strcspn(row, ",") + 1] != ' ' && !(is_wholly_known(h) && h->names.width == 2);
        bool is_split_otherwise = false;
        for (int n = 0; n < s->other.count && *delimiter == ','; n++)
            is_split_otherwise |= strpbrk(s->other.fields[n], " \t;|") != NULL;
        if (s->other.count < 2 || is_split_otherwise || may_be_decimal ||
            *delimiter == h->delimiter)
            continue;
        const bool also_viable = is_viable(s, &s->other);
        if (viable && also_viable && (h->delimiter == ',' || *delimiter == ','))
            return REFUSE(&s->trial.fault,
                          "the commas in line %d may part columns or be decimal marks; use one "
                          "delimiter throughout, and decimal points",
                          line);
        if ((also_viable && !viable) || (!is_split && count_numbers(&s->other) == s->other.count)) {
            s->values = s->other;
            h->delimiter = *delimiter;
            viable = also_viable;
        }
    }
    return RFV_OK;
}

/* Skipping a row of words loses nothing, as every cell must still get its own, unless it is the
 * true heading and this one a title. */
static bool is_units_row(const heading_search *s)
{
    const table_heading *h = &s->trial.heading;
    const csv_row *row = &s->values;
    int named = 0;
    for (int quantity = 0; quantity < MAX_QUANTITIES; quantity++)
        if (h->columns[quantity] >= 0 && h->columns[quantity] < row->count &&
            is_table_number(row->fields[h->columns[quantity]]))
            return false;
    bool has_unit = false;
    for (int n = 0; n < row->count; n++) {
        const int quantity = quantity_of_name(s->request, row->fields[n], NULL);
        named += is_wanted(s->request, quantity);
        has_unit |= quantity < 0 && strpbrk(row->fields[n], "[(/");
    }
    const bool is_plain = !s->trial.is_comment && s->trial.own_delimiter != ' ';
    return (named < s->trial.wanted_found || (has_unit && is_wholly_known(h))) &&
           (has_unit || is_plain || is_wholly_known(h));
}

/* Leaves s->values empty if there is none. */
static rfv_status find_first_row(heading_search *s)
{
    table_heading *h = &s->trial.heading;
    s->values.next = h->names.next;
    s->values.line = h->names.line;
    for (bool may_be_units = true;;) {
        h->delimiter = s->trial.own_delimiter;
        TRY(read_first_row(s->values.next, s->values.line + 1, h->delimiter, &s->values,
                           &s->trial.fault));
        h->rows = s->values.text;
        h->first_line = s->values.line;
        if (s->values.count == 0)
            return RFV_OK;
        if (is_comment_row(&s->values, h->names.width))
            continue;
        TRY(choose_delimiter(s));
        if (!may_be_units || !is_units_row(s))
            return RFV_OK;
        may_be_units = false;
    }
}

/* A line that is split at blanks may be a sentence, or be meant to be split otherwise. */
static bool is_title(const candidate *c)
{
    const csv_row *names = &c->heading.names;
    if (c->own_delimiter != ' ' || is_wholly_known(&c->heading))
        return false;
    for (int n = 0; n < names->count; n++)
        if (is_word_of_titles(names->fields[n]) || has_delimiter(names->fields[n]))
            return true;
    const char *first_name =
        names->text + (c->is_comment ? strspn(names->text, COMMENT_MARKS " \t") : 0);
    return memchr(first_name, '\t', strcspn(first_name, "\n")) != NULL;
}

static bool is_plain_heading(const candidate *c)
{
    return !c->has_remark &&
           (is_wholly_known(&c->heading) || (c->own_delimiter != ' ' && !c->has_word_of_titles));
}

/* As in "x u v at the start". */
static bool ends_in_remark(const heading_search *s)
{
    const csv_row *names = &s->trial.heading.names;
    for (int n = 0; n < names->count; n++)
        if ((quantity_of_name(s->request, names->fields[n], NULL) >= 0) != (n < s->values.width))
            return false;
    if (s->values.width == 1) /* a comma in it may part the columns that the rest names */
        return !strchr(s->values.fields[0], ',');
    return s->trial.heading.delimiter == ' ' || s->trial.is_comment;
}

static rfv_status fit_width(heading_search *s)
{
    candidate *c = &s->trial;
    table_heading *h = &c->heading;
    const csv_row *row = &s->values;
    const int surplus = h->names.width - row->width;
    /* The mark of "#<tab>x<tab>u" heads no column, but that of "#,x,u" may. */
    if (c->is_comment && !*h->names.fields[0] && h->names.width == row->count + 1)
        remove_fields(&h->names, 0, 1);
    else
        c->has_remark = surplus > 0 && ends_in_remark(s);
    if (c->has_remark)
        h->names.count = h->names.width = row->width;
    /* pandas indents the heading past its index. */
    h->has_index = surplus == -1 && h->delimiter == ' ' && !c->is_comment &&
                   *h->names.text == ' ' && strncmp(row->text, "0 ", 2) == 0;
    h->names.width += h->has_index;
    match_names(s->request, c);
    /* With a delimiter of their own, rows may leave out their last fields. */
    const bool may_be_short = h->delimiter != ' ' && h->delimiter == c->own_delimiter;
    const int overflow = row->width > MAX_CSV_COLUMNS ? row->width : row->count;
    if (overflow > h->names.width || (row->width < h->names.width && !may_be_short))
        return refuse_width(h, overflow, &c->fault);
    if (is_title(c))
        return REFUSE(&c->fault,
                      "this line reads as a title; the header line needs one name for each column");
    return RFV_OK;
}

static rfv_status try_heading(heading_search *s)
{
    TRY(check_names(s->request, &s->trial));
    TRY(find_first_row(s));
    if (s->values.count == 0)
        return REFUSE(&s->trial.fault, "no values follow this heading");
    if (count_numbers(&s->values) == 0)
        return REFUSE(&s->trial.fault,
                      "line %d should hold this heading's values, but starts with '%s'",
                      s->values.line, s->values.fields[0]);
    return fit_width(s);
}

/* Positive if `a` is the likelier heading. */
static int compare_candidates(const candidate *a, const candidate *b)
{
    const table_heading *first = &a->heading, *second = &b->heading;
    if (first->names.line == second->names.line && first->known != second->known)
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
    candidate *c = &s->trial;
    *c = (candidate){.heading = {.names = *row, .delimiter = s->delimiter},
                     .own_delimiter = s->delimiter,
                     .is_comment = *row->fields[0] && strchr(COMMENT_MARKS, *row->fields[0])};
    if (row->width <= MAX_CSV_COLUMNS)
        c->heading.names.width = row->count;
    tidy_names(s->request, &c->heading.names, s->delimiter);
    c->has_word_of_titles = survey_words(s->request, row->text).has_word_of_titles;
    const rfv_status status = try_heading(s);
    c->heading.fits = status == RFV_OK;
    c->heading.may_be_title = s->delimiter == ' ' && !is_wholly_known(&c->heading);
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

/* A title such as "initial u" fits two columns by chance, above or below a heading that is at
 * fault. Returns the number of a line that may be that heading, or 0. */
static int find_spoilt_heading(const heading_search *s, const char *content)
{
    const table_heading *h = &s->best.heading;
    int number = 1;
    for (const char *line = content; line < h->rows; line = next_line(line), number++) {
        const line_words words = survey_words(s->request, line);
        if (line != h->names.text && (s->best.is_comment || line > h->names.text) &&
            words.has_wanted && words.known >= h->known && !words.has_word_of_titles)
            return number;
    }
    return 0;
}

static rfv_status search(heading_search *s, const char *content, rfv_error *error)
{
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        s->delimiter = *delimiter;
        s->rows_tried = 0;
        TRY(read_csv_rows(content, 1, *delimiter, weigh_row, s, error));
        if (s->status != RFV_OK)
            return OUT_OF_MEMORY(error);
    }
    if (s->best.heading.known == 0)
        return refuse_bare_table(s->request, error);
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
    s->request = request;
    const rfv_status status = search(s, content, error);
    *found = s->best.heading;
    free(s);
    return status;
}
