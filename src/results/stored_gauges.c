#include "results/stored_gauges.h"

#include "base/names.h"
#include "data/netcdf_packing.h"

#include <string.h>

static bool is_series(const netcdf_variable *v)
{
    return holds_numbers(v) && v->rank == 2 && find_dimension(v, "time") >= 0 &&
           find_dimension(v, "gauge") >= 0;
}

int list_series(const netcdf_input *in, netcdf_word *names)
{
    int count = 0;
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0 && count < MAX_STORED_SERIES;
         v = variable_at(in, v.id + 1))
        if (is_series(&v))
            memcpy(names[count++].chars, v.name, sizeof v.name);
    return count;
}

bool holds_gauges(const char *path)
{
    netcdf_input in;
    netcdf_word names[MAX_STORED_SERIES];
    const bool found = open_netcdf_input(&in, path, REQUIRE_ALL_RECORDS, NULL) == RFV_OK &&
                       list_series(&in, names) > 0;
    close_netcdf_input(&in);
    return found;
}

rfv_status find_series(const netcdf_input *in, const char *name, netcdf_variable *v,
                       rfv_error *error)
{
    netcdf_word words[MAX_STORED_SERIES];
    const char *names[MAX_STORED_SERIES];
    const int count = list_series(in, words);
    int index = 0;
    if (count == 0)
        return REFUSE(error, "it holds no gauges, so it cannot be drawn with a file that does");
    for (int n = 0; n < count; n++)
        names[n] = words[n].chars;
    TRY(choose_name("variable", name, names, count, &index, error));
    *v = find_variable(in, names[index]);
    return RFV_OK;
}

rfv_status read_series_times(const netcdf_input *in, const netcdf_variable *v, double **times,
                             rfv_error *error)
{
    const netcdf_variable time = find_variable(in, "time");
    const double rows = count_values(v, find_dimension(v, "gauge"));
    if (!holds_numbers(&time) || count_values(&time, -1) != rows || count_values(v, -1) == 0)
        return REFUSE(error, "it has no times, or no gauges");
    return read_unpacked(in, &time, times, error);
}
