/* Every result of the harness is a cell of a sheet. The terminal, the NetCDF file and the report
 * all show these sheets, so they cannot disagree. */
#ifndef VERIFY_CORE_SHEET_H
#define VERIFY_CORE_SHEET_H

#include <stdbool.h>

enum { MAX_COLUMNS = 20 };

typedef enum { WORDS, WHOLE, PLAIN, FIXED, FINE, SCIENTIFIC } cell_format;

typedef struct {
    const char *name; /* in the NetCDF file */
    const char *heading;
    cell_format format;
} column;

typedef struct {
    double number; /* NaN shows as a dash */
    const char *words;
} cell;

#define NUMBER(value)                                                                              \
    {                                                                                              \
        .number = (double)(value)                                                                  \
    }
#define TEXT(value)                                                                                \
    {                                                                                              \
        .words = (value)                                                                           \
    }

typedef enum { MAP_SCHEME, MAP_PROBLEM, MAP_TAU, MAP_ERROR, MAP_ORDER, MAP_NOMINAL } map_column;

typedef struct {
    const char *name, *title;
    column columns[MAX_COLUMNS]; /* ends at the first without a name */
    bool is_map;       /* has the columns of map_column, and is shown as a grid of colours */
    const char *stage; /* that made it */
    int rows;
    cell (*cells)[MAX_COLUMNS];
    int *turns; /* of each row */
} sheet;

int column_count(const sheet *s);

/* Rows stand in the order of their turns, whichever thread adds them first. This sets the calling
 * thread's. */
void take_turn(int turn);
void free_rows(sheet *s);

/* The words must outlive the sheet. */
void add_row(sheet *s, const cell row[MAX_COLUMNS]);
#define ADD_ROW(s, ...) add_row(s, (const cell[MAX_COLUMNS]){__VA_ARGS__})

typedef struct {
    char chars[512];
} cell_text;

cell_text format_cell(const sheet *s, int row, int index);
void print_sheet(const sheet *s);

#endif
