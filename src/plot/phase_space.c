#include "plot/phase_space.h"

#include "base/memory.h"

#include <string.h>

/* An image has even rows. With this many for each member, Gauss's uneven nodes still show. */
enum { ROWS_PER_MEMBER = 8, MOST_ROWS = 1024 };

rfv_status map_phase_space(canvas *c, const result_view *view, const netcdf_field *family,
                           const double *values, panel *p, rfv_error *error)
{
    const size_t members = family->axes.members, width = (size_t)view->grid.cells[0];
    double speeds[MAX_MEMBERS];
    bool rises =
        members <= MAX_MEMBERS && read_number_attribute(&view->input, family->variable.id, "speeds",
                                                        speeds, members) == members;
    for (size_t n = 1; n < members && rises; n++)
        rises = speeds[n] > speeds[n - 1];
    p->y_label = rises ? "speed" : "member";
    p->map = (field_map){values,
                         {(int)width, (int)members},
                         {view->grid.lower[0], 0.5},
                         {view->grid.upper[0], (double)members + 0.5},
                         .fills_panel = true};
    if (!rises)
        return RFV_OK;
    const size_t rows =
        ROWS_PER_MEMBER * members < MOST_ROWS ? ROWS_PER_MEMBER * members : MOST_ROWS;
    const double lowest = speeds[0] - (speeds[1] - speeds[0]) / 2,
                 highest = speeds[members - 1] + (speeds[members - 1] - speeds[members - 2]) / 2;
    double *image = own(c, allocate_doubles(rows * width));
    if (!image)
        return OUT_OF_MEMORY(error);
    for (size_t row = 0, member = 0; row < rows; row++) {
        const double speed = lowest + ((double)row + 0.5) * (highest - lowest) / (double)rows;
        while (member + 1 < members && speed > (speeds[member] + speeds[member + 1]) / 2)
            member++;
        memcpy(image + row * width, values + member * width, width * sizeof *image);
    }
    p->map.values = image;
    p->map.cells[1] = (int)rows;
    p->map.lower[1] = lowest;
    p->map.upper[1] = highest;
    return RFV_OK;
}
