/* Tables in random ordinary styles: each is read exactly or refused, never misread. */
#include "support.h"

enum { MAX_CELLS = 36, MAX_COLUMNS = 8 };
typedef enum { X, Y, U, V, W, EXTRA, NOTE, QUANTITIES } quantity;

static uint64_t seed = 2026;

static int pick(int count)
{
    return (int)(random_unit(&seed) * count);
}

#define ONE_OF(...) ((const char *[]){__VA_ARGS__})[pick(COUNT(((const char *[]){__VA_ARGS__})))]

static void shuffle(int *items, int count)
{
    for (int n = count - 1; n > 0; n--) {
        const int other = pick(n + 1), kept = items[n];
        items[n] = items[other];
        items[other] = kept;
    }
}

typedef struct {
    int dimensions, cells[2], count;
    bool wanted[QUANTITIES];
    double values[QUANTITIES][MAX_CELLS];
    int number_style;
    bool decimal_commas;
    bool is_tricky; /* it may be refused */
    FILE *file;
} table;

static void make_up_values(table *t)
{
    *t = (table){.dimensions = 1 + pick(2), .number_style = pick(5)};
    t->cells[0] = 2 + pick(5);
    t->cells[1] = t->dimensions == 2 ? 2 + pick(5) : 1;
    t->count = t->cells[0] * t->cells[1];
    for (int cell = 0; cell < t->count; cell++) {
        const int row = cell / t->cells[0];
        t->values[X][cell] = (cell % t->cells[0] + 0.5) / t->cells[0];
        t->values[Y][cell] = (row + 0.5) / t->cells[1];
        for (int k = U; k <= EXTRA; k++)
            t->values[k][cell] = t->number_style == 4 ? 10 * k + 97 * pick(9) + cell
                                                      : (random_unit(&seed) - 0.5) *
                                                            pow(10, pick(5) ? pick(7) - 3 : -120);
    }
    t->wanted[U + pick(1 + t->dimensions)] = true;
    for (int k = U; k <= U + t->dimensions && pick(2); k++)
        t->wanted[k] = true;
}

static void write_number(const table *t, double value)
{
    const char *const formats[] = {"%.17g", "%.18e", "%.16E", "%.16E", "%.17g"};
    char digits[40];
    snprintf(digits, sizeof digits, formats[t->number_style], value);
    char *exponent = strchr(digits, 'E'), *point = strchr(digits, '.');
    if (point && t->decimal_commas)
        *point = ',';
    if (exponent && t->number_style == 3)
        *exponent = 'D';
    if (exponent && strlen(exponent) == 5 && !t->decimal_commas) /* as Fortran does */
        memmove(exponent, exponent + 1, 5);
    fputs(digits, t->file);
}

static void write_titles(table *t, const char *mark)
{
    for (int left = pick(3) * pick(2); left > 0; left--) {
        const bool is_tricky = pick(3) == 0;
        t->is_tricky |= is_tricky;
        fprintf(
            t->file, "%s%s\n", mark,
            is_tricky
                ? ONE_OF("u at the start", "x and u", "u and v", "initial u", "u, v and w",
                         "v against x", "u in m/s", "the initial v", "v is the flux of u")
                : ONE_OF("Run 7", "written by a script", "", "time = 0.5", "2026-01-02, 12:00"));
    }
}

static void write_name(table *t, quantity q, int units, bool is_blank)
{
    static const char *const names[] = {"x", "y", "u", "v", "w", "p", "note"};
    const char *name = q <= Y && units < 0 ? (q == X ? "X_c" : "Y_c") : names[q];
    const char *const styles[] = {"%s",    "%s [m]", "%s (m/s)", "%s[kg m-3]", "\"%s [m, mean]\"",
                                  "%s(-)", "%s m"};
    t->is_tricky |= units == 6;
    fprintf(t->file, styles[units > 0 && (q != NOTE || is_blank) ? units : 0], name);
}

static void write_columns(table *t)
{
    int columns[MAX_COLUMNS], count = 0, rows[MAX_CELLS];
    const bool has_coordinates = pick(2);
    for (int q = X; q < QUANTITIES; q++)
        if (q <= Y ? has_coordinates && q < t->dimensions : t->wanted[q] || pick(3) == 0)
            columns[count++] = q;
    const bool has_other_columns = columns[count - 1] >= W;
    t->is_tricky = has_other_columns && t->count < 4; /* they may hit the cell centres by chance */
    shuffle(columns, count * pick(2));
    for (int n = 0; n < t->count; n++)
        rows[n] = n;
    shuffle(rows, has_coordinates ? t->count : 0);
    const char *between = ONE_OF(",", ", ", ";", "\t", " ", "   ", " | "),
               *between_names = pick(4) ? between : ONE_OF(", ", " ", ",", "\t"),
               *mark = ONE_OF("", "", "# ", "#", "% "), *end = pick(5) ? "\n" : "\r\n";
    const bool is_blank = !between[strspn(between, " ")],
               has_index = !*mark && pick(4) == 0 && between_names == between;
    t->decimal_commas = *between != ',' && pick(6) == 0;
    t->is_tricky |= (between_names != between && (t->decimal_commas || has_other_columns)) ||
                    (has_index && t->decimal_commas);
    write_titles(t, *mark ? mark : ONE_OF("", "# "));
    fprintf(t->file, "%s%s", mark, has_index ? between : *mark && pick(6) == 0 ? "Columns: " : "");
    const int units = pick(2) ? pick(8) - 1 : 0;
    t->is_tricky |= units == 4 && *mark;
    for (int n = 0; n < count; n++) {
        write_name(t, columns[n], units, is_blank);
        fputs(n + 1 < count ? between_names : end, t->file);
    }
    if (*mark)
        write_titles(t, *mark == '#' ? "# " : mark);
    const char *indent = is_blank && !has_index && pick(2) ? "  " : "";
    for (int row = 0; row < t->count; row++) {
        fputs(has_index ? str("%d%s", row, between) : indent, t->file);
        for (int n = 0; n < count; n++) {
            if (columns[n] == NOTE)
                fputs("fine", t->file);
            else
                write_number(t, t->values[columns[n]][rows[row]]);
            fputs(n + 1 < count ? between : end, t->file);
        }
    }
}

static void write_matrix(const table *t, quantity q, bool transposed, bool falling,
                         const char *between)
{
    const int width = t->cells[transposed];
    for (int at = 0; at < t->count; at++) {
        const int i = transposed ? at / width : at % width,
                  j = transposed ? at % width : at / width;
        write_number(t, t->values[q][j * t->cells[0] + (falling ? t->cells[0] - 1 - i : i)]);
        fputs((at + 1) % width ? between : "\n", t->file);
    }
}

static void write_matrices(table *t)
{
    const bool transposed = pick(2), is_stated = t->dimensions == 2 && pick(2),
               has_mesh = pick(3) == 0;
    const bool is_bare =
        t->wanted[U] + t->wanted[V] + t->wanted[W] == 1 && !is_stated && !has_mesh && pick(2);
    const char *between = ONE_OF(" ", ",", ", ", "\t"),
               *name = ONE_OF("# %s%s\n", "# name: %s%s\n# type: matrix\n", "%% %s%s\n");
    const bool falling = has_mesh && pick(2);
    t->is_tricky =
        t->dimensions == 2 && !is_stated && !has_mesh && (transposed || t->cells[0] == t->cells[1]);
    write_titles(t, "# ");
    for (int q = X; q <= W; q++) {
        if (q <= Y ? !has_mesh || q >= t->dimensions : !t->wanted[q])
            continue;
        if (!is_bare)
            fprintf(t->file, name, str("%c", "xyuvw"[q]),
                    !is_stated   ? ""
                    : transposed ? "(x,y)"
                                 : "[y, x]");
        write_matrix(t, q, transposed, falling, between);
        fputs(pick(2) ? "\n\n" : "", t->file);
    }
}

/* Returns whether it was read. */
static bool read_back(const table *t, const char *path)
{
    const char *settings = str("grid.nx=%d|grid.xmax=1|initial.file=%s", t->cells[0], path);
    if (t->dimensions == 2)
        settings = str("%s|grid.ny=%d|grid.ymax=1", settings, t->cells[1]);
    for (int k = U; k <= U + t->dimensions; k++)
        settings = t->wanted[k] ? settings : str("%s|initial.%c=0", settings, "xyuvw"[k]);
    rfv_case *c = make_case(t->dimensions == 2 ? "jin-xin-2d-smooth" : "jin-xin-smooth", settings);
    rfv_solver *solver = NULL;
    rfv_error error;
    const rfv_status status = rfv_solver_create(c, &solver, &error);
    if (status != RFV_OK && (status != RFV_BAD_INPUT || !t->is_tricky))
        cr_assert_fail("%s\n%s\n%s", settings, error.message, read_file(path, NULL));
    for (int k = U; k <= W && solver; k++)
        if (t->wanted[k] && max_difference(field(solver, k - U), t->values[k], t->count) != 0)
            cr_assert_fail("misread: %s\n%s", settings, read_file(path, NULL));
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
    return status == RFV_OK;
}

Test(table_styles, are_read_exactly_or_refused)
{
    const char *asked = getenv("TABLES");
    const int tables = asked ? atoi(asked) : 3000;
    const char *path = scratch("table.txt");
    int read = 0;
    for (int n = 0; n < tables; n++) {
        table t;
        make_up_values(&t);
        t.file = fopen(path, "w");
        cr_assert(t.file);
        (pick(4) ? write_columns : write_matrices)(&t);
        fclose(t.file);
        read += read_back(&t, path);
    }
    cr_assert(read > 0.8 * tables && read < tables, "%d of %d were read", read, tables);
}
