/* For the stages in which a node reads its input, or the geometry, at the nodes round it. A back
 * end takes them a block at a time, and lists the block's nodes and their neighbours once. A GPU
 * also copies what they read into shared memory, as successive threads would ask for values a whole
 * entry apart. */
#ifndef STAGES_HALO_H
#define STAGES_HALO_H

#include "grid.h"

enum {
    HALO_WIDTH = BLOCK_WIDTH + 2,
    HALO_NODES = HALO_WIDTH * (DIM > 1 ? HALO_WIDTH : 1) * (DIM > 2 ? HALO_WIDTH : 1)
};

/* As one node sees it. On a GPU the entries are the copies, and start at the node's own. */
typedef struct {
    const int *node;
    Entries input, geometry;
} Halo;

/* In a box of nodes that is `width` wide. */
INLINE int box_offset(Index shift, int width) {
    int offset = 0;
    UNROLL
    for (int k = DIM - 1; k >= 0; k--)
        offset = offset * width + shift.c[k];
    return offset;
}

/* Where one of the block's own nodes is in the list. */
INLINE int halo_slot(int within_block) {
    return box_offset(index_sum(local_coordinates(within_block), corner_shift(CORNERS - 1)),
                      HALO_WIDTH);
}

INLINE int halo_node(const Halo *halo, Index shift) {
    return halo->node[box_offset(shift, HALO_WIDTH)];
}

INLINE const real *halo_entry(const Halo *halo, Entries entries, Index shift) {
#ifdef __CUDACC__
    (void)halo;
    return (const real *)__builtin_assume_aligned(
        entries.first + (int)entries.stride * box_offset(shift, HALO_WIDTH), 2 * sizeof(real));
#else
    return entries.first + entries.stride * halo_node(halo, shift);
#endif
}

INLINE const real *halo_input(const Halo *halo, Index shift) {
    return halo_entry(halo, halo->input, shift);
}

/* Takes the lowest member of the stencil out of a set of them. */
INLINE Index take_member(uint32_t *members) {
    const Index shift = stencil_shift(lowest_bit(*members));
    *members &= *members - 1;
    return shift;
}

#endif
