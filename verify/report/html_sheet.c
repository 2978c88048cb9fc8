#include "verify/report/html_sheet.h"

#include "base/names.h"
#include "verify/report/markup.h"

#include <string.h>

enum { MAX_UNFOLDED_ROWS = 50 };

static bool same_cell(const sheet *s, int row, int other, int index)
{
    return strcmp(format_cell(s, row, index).chars, format_cell(s, other, index).chars) == 0;
}

static const char *class_of(const sheet *s, int row, int index)
{
    static const char *const good[] = {"pass", "agrees", "holds"}, *const notable[] = {
                                                                       "fitted", "smaller",
                                                                       "differs", "unstable",
                                                                       "reversed"};
    const char *chars = s->cells[row][index].words;
    if (s->columns[index].format != WORDS)
        return "n";
    return strcmp(chars, "FAIL") == 0                          ? "bad"
           : find_name(chars, good, COUNT_OF(good)) >= 0       ? "good"
           : find_name(chars, notable, COUNT_OF(notable)) >= 0 ? "note"
                                                               : "";
}

/* All rows, or with `group` from 0 up, those that share that row's first cell. */
static void write_rows(FILE *to, const sheet *s, int group)
{
    fputs("<div class=scroll><table><thead><tr>", to);
    for (int n = group >= 0; n < column_count(s); n++)
        put_escaped(to, s->columns[n].format == WORDS ? "<th>" : "<th class=n>",
                    s->columns[n].heading, "</th>");
    fputs("</tr></thead>\n", to);
    for (int row = 0; row < s->rows; row++) {
        if (group >= 0 && !same_cell(s, row, group, 0))
            continue;
        fputs("<tr>", to);
        for (int n = group >= 0; n < column_count(s); n++) {
            fprintf(to, "<td class=\"%s\">", class_of(s, row, n));
            put_escaped(to, "", format_cell(s, row, n).chars, "</td>");
        }
        fputs("</tr>\n", to);
    }
    fputs("</table></div>\n", to);
}

static bool starts_group(const sheet *s, int row)
{
    for (int earlier = row - 1; earlier >= 0; earlier--)
        if (same_cell(s, row, earlier, 0))
            return false;
    return true;
}

static void write_map_cell(FILE *to, const cell *c)
{
    const double loss = c[MAP_NOMINAL].number - c[MAP_ORDER].number;
    fprintf(to, "<td class=%s>%.2f<small>%.0e</small></td>",
            loss <= 0.25   ? "full"
            : loss <= 0.75 ? "dip"
                           : "deep",
            c[MAP_ORDER].number, c[MAP_ERROR].number);
}

/* A grid for each scheme, with a row for each problem. Such rows follow one another in the sheet.
 */
static void write_map(FILE *to, const sheet *s)
{
    for (int row = 0; row < s->rows; row++) {
        if (row == 0 || !same_cell(s, row, row - 1, MAP_SCHEME)) {
            put_escaped(to, "<div class=scroll><table class=map><thead><tr><th>",
                        s->cells[row][MAP_SCHEME].words, "; tau =</th>");
            for (int next = row; next < s->rows && same_cell(s, next, row, MAP_PROBLEM) &&
                                 same_cell(s, next, row, MAP_SCHEME);
                 next++)
                fprintf(to, "<th>%.0e</th>", s->cells[next][MAP_TAU].number);
            fputs("</tr></thead>\n", to);
        }
        const bool ends_scheme = row + 1 == s->rows || !same_cell(s, row, row + 1, MAP_SCHEME);
        if (same_cell(s, row, 0, MAP_TAU))
            put_escaped(to, "<tr><th>", s->cells[row][MAP_PROBLEM].words, "</th>");
        write_map_cell(to, s->cells[row]);
        if (ends_scheme || same_cell(s, row + 1, 0, MAP_TAU))
            fputs(ends_scheme ? "</tr></table></div>\n" : "</tr>\n", to);
    }
}

void write_html_sheet(FILE *to, const sheet *s)
{
    put_escaped(to, "<h3>", s->title, "</h3>\n");
    if (s->is_map) {
        write_map(to, s);
    } else if (s->rows <= MAX_UNFOLDED_ROWS) {
        write_rows(to, s, -1);
    } else {
        for (int row = 0; row < s->rows; row++) {
            if (!starts_group(s, row))
                continue;
            const bool numbered = s->columns[0].format != WORDS;
            put_escaped(to, "<details><summary>", numbered ? s->columns[0].heading : "", " ");
            put_escaped(to, "", format_cell(s, row, 0).chars, numbered ? ": " : "");
            put_escaped(to, "", numbered ? format_cell(s, row, 1).chars : "", "</summary>\n");
            write_rows(to, s, row);
            fputs("</details>\n", to);
        }
    }
}
