/* Large grids of any shape give a large workstation enough to share out. */
#include "solver/tiles.h"
#include "support.h"

Test(tiles, cover_the_grid_once_and_suffice_for_64_threads)
{
    const int shapes[][3] = {{100000, 1, 3}, {512, 512, 3},  {512, 512, 6},    {65536, 4, 4},
                             {4, 65536, 4},  {1, 100000, 3}, {1024, 1024, 20}, {100000, 1, 40}};
    for (int trial = 0; trial < 2 * COUNT(shapes); trial++) {
        const int n = trial / 2;
        const grid g = {.dimensions = shapes[n][1] > 1 ? 2 : 1,
                        .cells = {shapes[n][0], shapes[n][1]}};
        const tiling tiles = tile_grid(&g, shapes[n][2], trial % 2);
        size_t cells = 0;
        for (int index = 0; index < tile_count(&tiles); index++) {
            const box tile = tile_at(&tiles, index);
            cr_assert(box_size(tile, 0) > 0 && box_size(tile, 1) > 0 &&
                      box_size(tile, 0) + 2 * shapes[n][2] + 2 * LANES <= PITCH);
            cells += (size_t)box_size(tile, 0) * box_size(tile, 1);
        }
        cr_assert_eq(cells, grid_size(&g));
        cr_assert_geq(tile_count(&tiles), 64, "%d x %d: %d", g.cells[0], g.cells[1],
                      tile_count(&tiles));
    }
}
