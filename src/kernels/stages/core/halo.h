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

/* Where one of the block's own nodes is in the list. */
INLINE int halo_slot(int within_block) {
    return box_offset(index_sum(local_coordinates(within_block), corner_shift(CORNERS - 1)),
                      HALO_WIDTH);
}

INLINE int halo_node(const Halo *halo, Index shift) {
    return halo->node[box_offset(shift, HALO_WIDTH)];
}

/* `offset` is a box_offset. */
INLINE const real *halo_entry_at(const Halo *halo, Entries entries, int offset) {
#ifdef __CUDACC__
    (void)halo;
    return (const real *)__builtin_assume_aligned(entries.first + (int)entries.stride * offset,
                                                  2 * sizeof(real));
#else
    return entries.first + entries.stride * halo->node[offset];
#endif
}

INLINE const real *halo_entry(const Halo *halo, Entries entries, Index shift) {
    return halo_entry_at(halo, entries, box_offset(shift, HALO_WIDTH));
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

/* A member of the stencil, in the forms that pooling needs. */
typedef struct {
    Vector place;
    Index shift;
    int in_halo;
    int axes_apart; /* only a CPU sets it */
} Neighbour;

#ifdef __CUDACC__
INLINE Neighbour take_neighbour(uint32_t *members) {
    const Index shift = take_member(members);
    return Neighbour{index_vector(shift), shift, box_offset(shift, HALO_WIDTH), 0};
}

INLINE real nearness_of(const Neighbour *near) {
    return nearness(near->shift);
}
#else
/* A CPU looks that up sooner than it divides. */
#define SHIFT_OF(member, axis) \
    ((axis) < DIM ? (member) / ((axis) == 2 ? 9 : 1 + 2 * (axis)) % 3 - 1 : 0)
#if DIM == 1
#define SHIFTS_OF(member) SHIFT_OF(member, 0)
#elif DIM == 2
#define SHIFTS_OF(member) SHIFT_OF(member, 0), SHIFT_OF(member, 1)
#else
#define SHIFTS_OF(member) SHIFT_OF(member, 0), SHIFT_OF(member, 1), SHIFT_OF(member, 2)
#endif
#define IN_HALO(m) (SHIFT_OF(m, 0) + HALO_WIDTH * (SHIFT_OF(m, 1) + HALO_WIDTH * SHIFT_OF(m, 2)))
#define AXES_APART(m) (!!SHIFT_OF(m, 0) + !!SHIFT_OF(m, 1) + !!SHIFT_OF(m, 2))
#define NEIGHBOUR(m) \
    { {{SHIFTS_OF(m)}}, {{SHIFTS_OF(m)}}, IN_HALO(m), AXES_APART(m) }
#define THREE_NEIGHBOURS(m) NEIGHBOUR(m), NEIGHBOUR((m) + 1), NEIGHBOUR((m) + 2)
#define NINE_NEIGHBOURS(m) THREE_NEIGHBOURS(m), THREE_NEIGHBOURS((m) + 3), THREE_NEIGHBOURS((m) + 6)

INLINE Neighbour take_neighbour(uint32_t *members) {
    static const Neighbour all[] = {NINE_NEIGHBOURS(0), NINE_NEIGHBOURS(9), NINE_NEIGHBOURS(18)};
    const int member = lowest_bit(*members);
    *members &= *members - 1;
    return all[member];
}

INLINE real nearness_of(const Neighbour *near) {
    const real each = R(NEIGHBOUR_NEARNESS);
    const real powers[] = {1, each, each * each, each * each * each};
    return powers[near->axes_apart];
}
#endif

#endif
