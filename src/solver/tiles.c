#include "solver/tiles.h"

#include <omp.h>

enum {
    MAX_TILE_ROWS = 48, /* so that a step's patches fit a second-level cache */
    ROWS_PER_HALO = 4,  /* with fewer, recomputing the halo outweighs having more tiles */
    WANTED_TILES = 64,  /* one for each core of a large workstation */
    NARROW_WIDTH = 128, /* in 2D, so that the rows in use fit a first-level cache */
    MIN_TILE_ROWS = 16,
    CROWDING = 4,
    CROWDED_CELLS_PER_THREAD = 65536,
    WIDTH_PER_HALO = 16,
    MIN_CELLS_PER_THREAD = 1024 /* a step of fewer is over before another thread has woken */
};

static int divide_up(int a, int b)
{
    return (a + b - 1) / b;
}

static tiling cut_grid(const grid *g, int halo, int width)
{
    tiling tiles = {.cells = {g->cells[0], g->cells[1]}};
    tiles.size[0] = LANES * divide_up(divide_up(g->cells[0], divide_up(g->cells[0], width)), LANES);
    tiles.count[0] = divide_up(g->cells[0], tiles.size[0]);

    int rows = g->cells[1] / divide_up(WANTED_TILES, tiles.count[0]);
    rows = rows < MAX_TILE_ROWS ? rows : MAX_TILE_ROWS;
    rows = rows > ROWS_PER_HALO * halo ? rows : ROWS_PER_HALO * halo;
    rows = rows > MIN_TILE_ROWS ? rows : MIN_TILE_ROWS;
    tiles.size[1] = divide_up(g->cells[1], divide_up(g->cells[1], rows));
    tiles.count[1] = divide_up(g->cells[1], tiles.size[1]);
    return tiles;
}

tiling tile_grid(const grid *g, int halo, bool has_widest_vectors)
{
    const int room = (PITCH - 2 * LANES - 2 * halo) / LANES * LANES;
    const tiling wide = cut_grid(g, halo, room < TILE_WIDTH ? room : TILE_WIDTH);
    /* Narrow tiles fit the first-level cache, but recompute more halo. That pays only with AVX-512,
     * which outruns the second-level cache, and a shallow halo; or if wide tiles would be too
     * few. */
    const bool prefers_wide = !has_widest_vectors || WIDTH_PER_HALO * halo > NARROW_WIDTH;
    const bool stays_wide =
        g->dimensions == 1 || (prefers_wide && tile_count(&wide) >= WANTED_TILES);
    return stays_wide ? wide : cut_grid(g, halo, NARROW_WIDTH);
}

tiling tile_for_members(const grid *g)
{
    tiling tiles = {.cells = {g->cells[0], g->cells[1]}};
    tiles.count[0] = divide_up(g->cells[0], MEMBER_TILE_WIDTH);
    /* With the cell on each side, a row is then whole vectors. */
    tiles.size[0] = LANES * divide_up(divide_up(g->cells[0], tiles.count[0]) + 2, LANES) - 2;
    const int rows = g->cells[1] / divide_up(WANTED_TILES, tiles.count[0]);
    tiles.size[1] =
        divide_up(g->cells[1], divide_up(g->cells[1], rows > MIN_TILE_ROWS ? rows : MIN_TILE_ROWS));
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

int useful_threads(const tiling *tiles, int members, int threads)
{
    const long long cells = (long long)tiles->cells[0] * tiles->cells[1] * members;
    if (threads > tile_count(tiles))
        threads = tile_count(tiles);
    if (threads > cells / MIN_CELLS_PER_THREAD)
        threads = (int)(cells / MIN_CELLS_PER_THREAD);
    /* Far more threads than processors spend a short step waking each other. */
    const long long crowd = (long long)CROWDING * omp_get_num_procs(),
                    well_fed = cells / CROWDED_CELLS_PER_THREAD;
    if (threads > crowd && threads > well_fed)
        threads = (int)(crowd > well_fed ? crowd : well_fed);
    return threads > 1 ? threads : 1;
}
