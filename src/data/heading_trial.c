#include "data/heading_trial.h"

#include "base/text.h"
#include "data/table_numbers.h"

#include <string.h>

bool is_wholly_known(const table_heading *h)
{
    return h->known + h->has_index >= h->names.width;
}

/* A spreadsheet's #DIV/0! in a full row is no comment. */
bool is_comment_row(const csv_row *row, int width)
{
    const char *first = row->fields[0];
    return starts_comment(first) && (row->count < width || *first != '#' ||
                                     !is_name_character(first[1]) || is_digit(first[1]));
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
static int match_names(const data_request *request, heading_candidate *c)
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

static rfv_status check_names(const data_request *request, heading_candidate *c)
{
    const int repeated = match_names(request, c), *columns = c->heading.columns;
    for (int quantity = AXES; quantity < AXES + request->variables; quantity++)
        if (is_wanted(request, quantity) && columns[quantity] < 0) {
            const char *name = name_of_quantity(request, quantity);
            return REFUSE(&c->fault, "no column is headed %s; add one, or set %s.%s", name,
                          section_of(request, quantity - AXES), name);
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

/* Returns whether a row, as it has been split, could be a row of values under the heading. */
static bool is_viable(const heading_trial *t, const csv_row *row)
{
    const table_heading *h = &t->candidate.heading;
    for (int n = 0; n < row->count; n++)
        if (*row->fields[n] && strchr(row->fields[n], '\0')[-1] == ',')
            return false;
    for (int quantity = 0; quantity < MAX_QUANTITIES; quantity++) {
        const int column = h->columns[quantity];
        if (column >= 0 && (quantity < AXES || is_wanted(t->request, quantity)) &&
            (column >= row->count || !is_table_number(row->fields[column])))
            return false;
    }
    return row->count <= h->names.width && row->width >= h->names.width;
}

/* Chooses the delimiter of the rows. It need not be the heading's: NumPy's savetxt writes the
 * header as its user typed it. */
static rfv_status choose_delimiter(heading_trial *t)
{
    table_heading *h = &t->candidate.heading;
    const char *row = t->values.text;
    const int line = t->values.line;
    const bool is_split = t->values.count > 1;
    bool viable = is_viable(t, &t->values);
    if (viable && is_split && h->delimiter != ',')
        return RFV_OK;
    for (const char *delimiter = TABLE_DELIMITERS; *delimiter; delimiter++) {
        TRY(read_first_row(row, line, *delimiter, &t->other, &t->candidate.fault));
        const bool may_be_decimal =
            *delimiter == ',' && t->other.count == 2 && !memchr(row, '.', strcspn(row, "\n")) &&
            row[strcspn(row, ",") + 1] != ' ' && !(is_wholly_known(h) && h->names.width == 2);
        bool is_split_otherwise = false;
        for (int n = 0; n < t->other.count && *delimiter == ','; n++)
            is_split_otherwise |= strpbrk(t->other.fields[n], " \t;|") != NULL;
        if (t->other.count < 2 || is_split_otherwise || may_be_decimal ||
            *delimiter == h->delimiter)
            continue;
        const bool also_viable = is_viable(t, &t->other);
        if (viable && also_viable && (h->delimiter == ',' || *delimiter == ','))
            return REFUSE(&t->candidate.fault,
                          "the commas in line %d may part columns or be decimal marks; use one "
                          "delimiter throughout, and decimal points",
                          line);
        if ((also_viable && !viable) || (!is_split && count_numbers(&t->other) == t->other.count)) {
            t->values = t->other;
            h->delimiter = *delimiter;
            viable = also_viable;
        }
    }
    return RFV_OK;
}

/* Returns whether the row below the heading holds units, and can be skipped. That loses no data, as
 * every cell must still get a row. It would be wrong only if that row were the true heading. */
static bool is_units_row(const heading_trial *t)
{
    const table_heading *h = &t->candidate.heading;
    const csv_row *row = &t->values;
    int named = 0;
    for (int quantity = 0; quantity < MAX_QUANTITIES; quantity++)
        if (h->columns[quantity] >= 0 && h->columns[quantity] < row->count &&
            is_table_number(row->fields[h->columns[quantity]]))
            return false;
    bool has_unit = false;
    for (int n = 0; n < row->count; n++) {
        const int quantity = quantity_of_name(t->request, row->fields[n], NULL);
        named += is_wanted(t->request, quantity);
        has_unit |= quantity < 0 && strpbrk(row->fields[n], "[(/");
    }
    const bool is_plain = !t->candidate.is_comment && t->candidate.own_delimiter != ' ';
    return (named < t->candidate.wanted_found || (has_unit && is_wholly_known(h))) &&
           (has_unit || is_plain || is_wholly_known(h));
}

/* Leaves t->values empty if there is none. */
static rfv_status find_first_row(heading_trial *t)
{
    table_heading *h = &t->candidate.heading;
    t->values.next = h->names.next;
    t->values.line = h->names.line;
    for (bool may_be_units = true;;) {
        h->delimiter = t->candidate.own_delimiter;
        TRY(read_first_row(t->values.next, t->values.line + 1, h->delimiter, &t->values,
                           &t->candidate.fault));
        h->rows = t->values.text;
        h->first_line = t->values.line;
        if (t->values.count == 0)
            return RFV_OK;
        if (is_comment_row(&t->values, h->names.width))
            continue;
        TRY(choose_delimiter(t));
        if (!may_be_units || !is_units_row(t))
            return RFV_OK;
        may_be_units = false;
    }
}

/* Returns whether a line that was split at blanks is more likely a sentence than a heading. */
static bool is_title(const data_request *request, const heading_candidate *c)
{
    const csv_row *names = &c->heading.names;
    if (c->own_delimiter != ' ' || is_wholly_known(&c->heading))
        return false;
    for (int n = 0; n < names->count; n++)
        if ((is_word_of_titles(names->fields[n]) &&
             quantity_of_name(request, names->fields[n], NULL) < 0) ||
            has_delimiter(names->fields[n]))
            return true;
    const char *first_name =
        names->text + (c->is_comment ? strspn(names->text, COMMENT_MARKS " \t") : 0);
    return memchr(first_name, '\t', strcspn(first_name, "\n")) != NULL;
}

/* Returns whether words of no meaning follow the names, as in "x u v at the start". */
static bool ends_in_remark(const heading_trial *t)
{
    const csv_row *names = &t->candidate.heading.names;
    for (int n = 0; n < names->count; n++)
        if ((quantity_of_name(t->request, names->fields[n], NULL) >= 0) != (n < t->values.width))
            return false;
    if (t->values.width == 1) /* a comma in it may separate the named columns */
        return !strchr(t->values.fields[0], ',');
    return t->candidate.heading.delimiter == ' ' || t->candidate.is_comment;
}

static rfv_status fit_width(heading_trial *t)
{
    heading_candidate *c = &t->candidate;
    table_heading *h = &c->heading;
    const csv_row *row = &t->values;
    const int surplus = h->names.width - row->width;
    /* In "#<tab>x<tab>u" the comment mark heads no column, but in "#,x,u" it may. */
    if (c->is_comment && !*h->names.fields[0] && h->names.width == row->count + 1)
        remove_fields(&h->names, 0, 1);
    else
        c->has_remark = surplus > 0 && ends_in_remark(t);
    if (c->has_remark)
        h->names.count = h->names.width = row->width;
    /* pandas indents the heading past its index. */
    h->has_index = surplus == -1 && h->delimiter == ' ' && !c->is_comment &&
                   *h->names.text == ' ' && strncmp(row->text, "0 ", 2) == 0;
    h->names.width += h->has_index;
    match_names(t->request, c);
    /* With a delimiter of their own, rows may leave out their last fields. */
    const bool may_be_short = h->delimiter != ' ' && h->delimiter == c->own_delimiter;
    const int overflow = row->width > MAX_CSV_COLUMNS ? row->width : row->count;
    if (overflow > h->names.width || (row->width < h->names.width && !may_be_short))
        return refuse_width(h, overflow, &c->fault);
    if (is_title(t->request, c))
        return REFUSE(&c->fault,
                      "this line reads as a title; the header line needs one name for each column");
    return RFV_OK;
}

static rfv_status fit_heading(heading_trial *t)
{
    TRY(check_names(t->request, &t->candidate));
    TRY(find_first_row(t));
    if (t->values.count == 0)
        return REFUSE(&t->candidate.fault, "no values follow this heading");
    if (count_numbers(&t->values) == 0)
        return REFUSE(&t->candidate.fault,
                      "line %d should hold this heading's values, but starts with '%s'",
                      t->values.line, t->values.fields[0]);
    return fit_width(t);
}

rfv_status try_heading(heading_trial *t, const csv_row *row, char delimiter)
{
    heading_candidate *c = &t->candidate;
    *c = (heading_candidate){.heading = {.names = *row, .delimiter = delimiter},
                             .own_delimiter = delimiter,
                             .is_comment = starts_comment(row->fields[0]),
                             .has_word_of_titles =
                                 survey_words(t->request, row->text).has_word_of_titles};
    if (row->width <= MAX_CSV_COLUMNS)
        c->heading.names.width = row->count;
    tidy_names(t->request, &c->heading.names, delimiter);
    const rfv_status status = fit_heading(t);
    c->heading.fits = status == RFV_OK;
    c->heading.may_be_title = delimiter == ' ' && !is_wholly_known(&c->heading);
    c->is_title = is_title(t->request, c);
    return status;
}
