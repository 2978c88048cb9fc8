/* How a grid is cut into tiles. The cut never depends on the threads, so
 * sums taken tile by tile have the same bits for any number of them. */
#ifndef SOLVER_TILES_H
#define SOLVER_TILES_H

#include "kernels/interface.h"
#include "solver/grid.h"

typedef struct {
    int cells[2];
    int size[2]; /* of a tile; the last on each axis may be smaller */
    int count[2];
} tiling;

tiling tile_grid(const grid *g, int halo, bool has_widest_vectors);
tiling tile_for_members(const grid *g); /* for a law with families */
int tile_count(const tiling *tiles);
box tile_at(const tiling *tiles, int index);

/* As many of `threads` as the grid can keep busy, if each cell counts `members` times. */
int useful_threads(const tiling *tiles, int members, int threads);

#endif
