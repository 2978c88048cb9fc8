/* Finding matrices in text: one on its own, as savetxt writes it, or several, each under its name,
 * as Octave's save does. */
#ifndef DATA_MATRIX_BLOCKS_H
#define DATA_MATRIX_BLOCKS_H

#include "data/table_names.h"

typedef enum { ORDER_UNSTATED, ROWS_ALONG_X, ROWS_ALONG_Y } matrix_order;

typedef struct {
    const char *text; /* of its first row; NULL if there is no such matrix */
    int line;
    size_t rows, columns; /* those of the first row */
    matrix_order order;   /* from a name such as u(y,x) */
    const char *fault;    /* why it cannot be read, or NULL */
} matrix_block;

typedef struct {
    matrix_block of[MAX_QUANTITIES];
    int count;     /* of all that have rows and a name, whatever it is */
    size_t widest; /* the most columns of any */
    bool is_bare;  /* the one matrix has no name, and is taken for the one wanted variable */
} matrix_blocks;

/* Returns whether every wanted variable has one. */
bool find_matrices(const data_request *request, const char *content, matrix_blocks *found);

/* Splits a row at semicolons, or else at blanks, or else at commas. */
typedef struct {
    const char *at, *end;
    char delimiter;
    char field[CSV_FIELD_SIZE];
} matrix_row;

matrix_row open_matrix_row(const char *line);
/* Returns false after the last. */
bool next_matrix_field(matrix_row *row);
bool is_matrix_row(const char *line);

#endif
