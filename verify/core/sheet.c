#include "verify/core/sheet.h"

#include "verify/core/fatal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int column_count(const sheet *s)
{
    int count = 0;
    while (count < MAX_COLUMNS && s->columns[count].name)
        count++;
    return count;
}

static _Thread_local int this_turn;

void take_turn(int turn)
{
    this_turn = turn;
}

void free_rows(sheet *s)
{
    free(s->cells);
    free(s->turns);
}

void add_row(sheet *s, const cell row[MAX_COLUMNS])
{
#pragma omp critical(relaxfv_rows)
    {
        s->cells = present(reallocarray(s->cells, (size_t)s->rows + 1, sizeof *s->cells));
        s->turns = present(reallocarray(s->turns, (size_t)s->rows + 1, sizeof *s->turns));
        int place = s->rows++;
        for (; place > 0 && s->turns[place - 1] > this_turn; place--) {
            memcpy(s->cells[place], s->cells[place - 1], sizeof *s->cells);
            s->turns[place] = s->turns[place - 1];
        }
        memcpy(s->cells[place], row, sizeof *s->cells);
        s->turns[place] = this_turn;
    }
}

cell_text format_cell(const sheet *s, int row, int index)
{
    static const char *const formats[] = {[WHOLE] = "%.0f",
                                          [PLAIN] = "%.3g",
                                          [FIXED] = "%.2f",
                                          [FINE] = "%.4f",
                                          [SCIENTIFIC] = "%.3e"};
    const cell c = s->cells[row][index];
    cell_text out = {"-"};
    if (s->columns[index].format == WORDS)
        snprintf(out.chars, sizeof out.chars, "%s", c.words);
    else if (!isnan(c.number))
        snprintf(out.chars, sizeof out.chars, formats[s->columns[index].format], c.number);
    return out;
}

void print_sheet(const sheet *s)
{
    const int count = column_count(s);
    int widths[MAX_COLUMNS] = {0};
    for (int n = 0; n < count; n++) {
        widths[n] = (int)strlen(s->columns[n].heading);
        for (int row = 0; row < s->rows; row++)
            widths[n] = (int)fmax(widths[n], (double)strlen(format_cell(s, row, n).chars));
        if (s->columns[n].format == WORDS)
            widths[n] = n + 1 < count ? -widths[n] : 0;
    }
    printf("\n%s\n", s->title);
    for (int row = -1; row < s->rows; row++) {
        for (int n = 0; n < count; n++)
            printf("  %*s", widths[n],
                   row < 0 ? s->columns[n].heading : format_cell(s, row, n).chars);
        putchar('\n');
    }
}
