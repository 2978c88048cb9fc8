#include "solver/tiles.h"

#include <omp.h>

enum {
    MAX_TILE_ROWS = 64,
    ROWS_PER_HALO = 5,          /* with fewer, recomputing the halo outweighs having more tiles */
    WANTED_TILES = 128,         /* two for each core of a large workstation */
    MIN_CELLS_PER_THREAD = 1024 /* a step of fewer is over before another thread has woken */
};

static int divide_up(int a, int b)
{
    return (a + b - 1) / b;
}

tiling tile_grid(const grid *g, int halo)
{
    tiling tiles = {.cells = {g->cells[0], g->cells[1]}};
    const int room = (PITCH - LANES - 2 * halo) / LANES * LANES;
    const int columns = divide_up(g->cells[0], room < TILE_WIDTH ? room : TILE_WIDTH);
    tiles.size[0] = LANES * divide_up(divide_up(g->cells[0], columns), LANES);
    tiles.count[0] = divide_up(g->cells[0], tiles.size[0]);

    int rows = g->cells[1] / divide_up(WANTED_TILES, tiles.count[0]);
    rows = rows < MAX_TILE_ROWS ? rows : MAX_TILE_ROWS;
    rows = rows > ROWS_PER_HALO * halo ? rows : ROWS_PER_HALO * halo;
    tiles.size[1] = divide_up(g->cells[1], divide_up(g->cells[1], rows));
    tiles.count[1] = divide_up(g->cells[1], tiles.size[1]);
    return tiles;
}

int tile_count(const tiling *tiles)
{
    return tiles->count[0] * tiles->count[1];
}

box tile_at(const tiling *tiles, int index)
{
    const int place[2] = {index % tiles->count[0], index / tiles->count[0]};
    box tile;
    for (int axis = 0; axis < 2; axis++) {
        tile.lo[axis] = place[axis] * tiles->size[axis];
        tile.hi[axis] = place[axis] + 1 < tiles->count[axis] ? tile.lo[axis] + tiles->size[axis]
                                                             : tiles->cells[axis];
    }
    return tile;
}

int useful_threads(const tiling *tiles)
{
    const long long cells = (long long)tiles->cells[0] * tiles->cells[1];
    int threads = omp_get_max_threads();
    if (threads > tile_count(tiles))
        threads = tile_count(tiles);
    if (threads > cells / MIN_CELLS_PER_THREAD)
        threads = (int)(cells / MIN_CELLS_PER_THREAD);
    return threads > 1 ? threads : 1;
}
