/* ESRI's ASCII grids, and GeoClaw's topography of types 2 and 3. A header gives the grid, and the
 * values follow row by row from the north. ESRI puts each key before its value, and GeoClaw after.
 */
#ifndef DATA_RASTER_FILE_H
#define DATA_RASTER_FILE_H

#include "data/data_file.h"

/* Whether the text starts with such a header, also if that is commented out. */
bool is_raster(const char *content);
/* On failure, these two give the line. */
rfv_status find_raster_grid(const data_request *request, const char *content, grid *found,
                            int *line, rfv_error *error);
rfv_status read_raster(const data_request *request, const char *content, int *line,
                       rfv_error *error);

#endif
