/* For the stages in which a node reads one array at the nodes round it. A back end takes them a
 * block at a time, and lists the block's nodes and their neighbours once. A GPU also copies what
 * they read into shared memory, as successive threads would ask for values a whole entry apart. */
#ifndef STAGES_HALO_H
#define STAGES_HALO_H

#include "grid.h"

enum {
    HALO_WIDTH = BLOCK_WIDTH + 2,
    HALO_NODES = HALO_WIDTH * (DIM > 1 ? HALO_WIDTH : 1) * (DIM > 2 ? HALO_WIDTH : 1)
};

/* The entries of a node array: that of node 0, and the reals from one to the next. */
typedef struct {
    const real *first;
    size_t stride;
} Entries;

INLINE Entries entries_at(const void *first, const void *second) {
    const Entries entries = {(const real *)first,
                             (size_t)((const real *)second - (const real *)first)};
    return entries;
}

/* `entry` is the function that gives a node's. */
#define ENTRIES_OF(entry, s) entries_at(entry(s, 0), entry(s, 1))

/* As one node sees it. On a GPU the entries are the copies, and start at the node's own. */
typedef struct {
    const int *node;
    Entries entries;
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

INLINE const real *halo_entry(const Halo *halo, Index shift) {
#ifdef __CUDACC__
    return (const real *)__builtin_assume_aligned(
        halo->entries.first + (int)halo->entries.stride * box_offset(shift, HALO_WIDTH),
        2 * sizeof(real));
#else
    return halo->entries.first + halo->entries.stride * halo_node(halo, shift);
#endif
}

#endif
