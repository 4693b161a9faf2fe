/* The nodes that one block's particles can reach. Coordinates here count from the corner of the
 * tile. */
#ifndef CUDA_TILE_CUH
#define CUDA_TILE_CUH

#include "../stages/core/grid.h"
#include "../stages/core/halo.h"
#include "../stages/core/motion.h"
#include "kernel.cuh"

INLINE Index tile_coordinates(unsigned n) {
    Index at;
    FOR_AXES(k) {
        at.c[k] = (int)(n % TILE_WIDTH);
        n /= TILE_WIDTH;
    }
    return at;
}

/* Its index in the node arrays. */
INLINE int tile_node(const State *s, int block, Index at) {
    return tile_of(s, block)[tile_offset(at)];
}

/* The first node of a particle's stencil. */
INLINE Index stencil_in_tile(const State *s, int block, int p) {
    const Index origin = block_origin(s, block);
    Index lowest = nearest_node(s, p);
    FOR_AXES(k)
        lowest.c[k] += REACH - 1 - origin.c[k];
    return lowest;
}

#endif
