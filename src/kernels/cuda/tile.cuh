/* The nodes that one block's particles can reach, and a copy of their motion in shared memory.
 * Coordinates here count from the corner of the tile. */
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

INLINE int tile_index(Index at) {
    return box_offset(at, TILE_WIDTH);
}

/* Its index in the node arrays. */
INLINE int tile_node(const State *s, int block, Index at) {
    const Place place = {block, at};
    Index margin;
    FOR_AXES(k)
        margin.c[k] = -REACH;
    return node_near(s, place, margin);
}

/* The first node of a particle's stencil. */
INLINE Index stencil_in_tile(const State *s, int block, int p) {
    const Index origin = block_origin(s, block);
    Index lowest = nearest_node(s, p);
    FOR_AXES(k)
        lowest.c[k] += REACH - 1 - origin.c[k];
    return lowest;
}

typedef struct {
    __align__(16) Motion motion[TILE_NODES];
    int is_reached[DIM][TILE_WIDTH];
} MotionTile;

/* For the whole thread block. It leaves out the planes of nodes that no particle reaches. */
INLINE void stage_motion(const State *s, int block, MotionTile *tile) {
    if (threadIdx.x < DIM * TILE_WIDTH)
        ((int *)tile->is_reached)[threadIdx.x] = 0;
    __syncthreads();
    for (int p = s->grid.first_particle[block] + (int)threadIdx.x;
         p < s->grid.first_particle[block + 1]; p += THREADS) {
        const Index lowest = stencil_in_tile(s, block, p);
        FOR_AXES(k)
            for (int i = 0; i < 3; i++)
                if ((unsigned)lowest.c[k] <= TILE_WIDTH - 3) /* one that has gone may be anywhere */
                    tile->is_reached[k][lowest.c[k] + i] = 1;
    }
    __syncthreads();
    for (unsigned pair = threadIdx.x; pair < TILE_NODES * DIM; pair += THREADS) {
        const Index at = tile_coordinates(pair / DIM);
        int is_reached = 1;
        FOR_AXES(k)
            is_reached &= tile->is_reached[k][at.c[k]];
        if (is_reached)
            ((RealPair *)tile->motion)[pair] =
                ((const RealPair *)&node_motions(s, 0)[tile_node(s, block, at)])[pair % DIM];
    }
    __syncthreads();
}

INLINE Interpolated interpolate_in_tile(const State *s, int block, int p, const MotionTile *tile,
                                        const Basis *basis) {
    int node[STENCIL];
    UNROLL
    for (int member = 0; member < STENCIL; member++)
        node[member] = tile_index(index_sum(stencil_shift(member), corner_shift(CORNERS - 1)));
    return interpolate_motion(&tile->motion[tile_index(stencil_in_tile(s, block, p))], node, basis,
                              3);
}

#endif
