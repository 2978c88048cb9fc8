#include "results/invariant_names.h"

#include "base/text.h"
#include "data/netcdf_file.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

/* More than a sum of all variables with their factors takes. */
enum { LONGEST_NAME = 4096 };

int write_invariant_names(const result_layout *layout, const ledger *accounts)
{
    int id = 0, dimensions[2];
    size_t letters = 0;
    NC_TRY(nc_inq_varid(layout->file, "invariant_name", &id));
    NC_TRY(nc_inq_vardimid(layout->file, id, dimensions));
    NC_TRY(nc_inq_dimlen(layout->file, dimensions[1], &letters));
    char *rows = calloc((size_t)layout->invariants, letters);
    if (!rows)
        return NC_ENOMEM;
    for (size_t n = 0; n < (size_t)layout->invariants; n++)
        strncpy(rows + n * letters, accounts->accounts[n].name, letters);
    const int code = nc_put_var_text(layout->file, id, rows);
    free(rows);
    return code;
}

bool has_stray_bytes(const stored_records *r, const ledger *accounts)
{
    const netcdf_variable names = find_variable(r->input, "invariant_name");
    if (names.id < 0 || names.type != NC_CHAR || names.rank != 2 ||
        names.lengths[0] != (size_t)r->invariants)
        return false;
    bool found = false;
    for (int n = 0; n < r->invariants; n++) {
        char row[LONGEST_NAME];
        const size_t length = strlen(accounts->accounts[n].name);
        read_label(r->input, &names, (size_t)n, row, sizeof row);
        if (strncmp(row, accounts->accounts[n].name, length) != 0)
            return false;
        for (size_t at = length; at < sizeof row; at++)
            found |= row[at] != '\0';
    }
    return found;
}

void cut_stray_bytes(char *name, const netcdf_field *variables, int count)
{
    char *end = NULL;
    for (char *at = name; *at && (is_name_character(*at) || *at & 0x80 || strchr("+-*.^()", *at));
         at++)
        for (int k = 0; k < count && (at == name || strchr("+-*", at[-1])); k++) {
            const size_t length = strlen(variables[k].variable.name);
            if (strncmp(at, variables[k].variable.name, length) == 0 && (!end || at + length > end))
                end = at + length;
        }
    if (end)
        *end = '\0';
}
