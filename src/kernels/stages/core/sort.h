/* The stages that order particles by block, layer and nearest node, and lay out the blocks. */
#ifndef STAGES_SORT_H
#define STAGES_SORT_H

#include "blocks.h"

INLINE int first_particle_of(const State *s, uint64_t block) {
    return count_below(s->sorting.key, s->particles.count, block * BLOCK_NODES);
}

/* Between sorts, a particle's node may lie beyond a periodic face. Returns the new one. */
INLINE Index take_back_into_grid(const State *s, int p) {
    const Index node = wrapped_node(&s->walls, nearest_node(s, p));
    for (int k = 0; s->particles.laps && k < DIM; k++) {
        const size_t at = k * s->particles.stride + p;
        s->particles.laps[at] += (s->particles.node[at] - node.c[k]) / s->walls.cells[k];
        s->particles.node[at] = node.c[k];
    }
    return node;
}

INLINE void key_particle(const State *s, int p) {
    Index node = take_back_into_grid(s, p);
    uint64_t block =
        has_tag(s, p, TAG_GONE)
            ? s->sorting.gone_block
            : block_key(
                  s, node,
                  layer_of_part(s, p, s->particles.part ? own_part(s->particles.part[p]) : 0));
    s->sorting.key[p] = block * BLOCK_NODES + within_block(node);
    s->sorting.order[p] = p;
}

/* Adds a key to the grid's, in no particular order, unless it is there. A set that fills up has
 * counted more keys than there is room for. */
INLINE void want_block(const State *s, uint64_t key) {
    const uint32_t slots = 2U * s->sorting.room;
    const uint32_t first = (uint32_t)(key * 0x9E3779B97F4A7C15U >> 32);
    for (uint32_t slot = first; slot - first < slots; slot++) {
        const uint64_t found = claim(&s->sorting.wanted[slot & (slots - 1)], key + 1);
        if (found == 0) {
            const int32_t number = take_number(&s->sorting.census->blocks);
            if (number < s->sorting.room)
                s->grid.key[number] = key;
        }
        if (found == 0 || found == key + 1 ||
            *(volatile int32_t *)&s->sorting.census->blocks > s->sorting.room)
            return;
    }
}

/* The first particle of each block lists the blocks within REACH of that block's particles. */
INLINE void want_blocks(const State *s, int first) {
    const uint64_t key = s->sorting.key[first] / BLOCK_NODES;
    if (first == 0)
        s->sorting.census->particles = first_particle_of(s, s->sorting.gone_block);
    if (key == s->sorting.gone_block ||
        (first > 0 && s->sorting.key[first - 1] / BLOCK_NODES == key))
        return;
    Index origin = key_origin(s, key);
    Index low = local_coordinates(BLOCK_NODES - 1);
    Index high = local_coordinates(0);
    int end = first_particle_of(s, key + 1);
    for (int p = first; p < end; p++) {
        Index local = local_coordinates((int)(s->sorting.key[p] % BLOCK_NODES));
        FOR_AXES(k) {
            low.c[k] = local.c[k] < low.c[k] ? local.c[k] : low.c[k];
            high.c[k] = local.c[k] > high.c[k] ? local.c[k] : high.c[k];
        }
    }
    NodeBox reached;
    FOR_AXES(k) {
        reached.low.c[k] = origin.c[k] + low.c[k] - REACH;
        reached.high.c[k] = origin.c[k] + high.c[k] + REACH + 1;
    }
    NodeBox piece = piece_from(s, &reached, reached.low);
    do
        want_block(s, block_key(s, piece.low, (int)(key % s->grid.layers)));
    while (next_block_in(s, &reached, &piece));
}

/* The last item is the block of zeros, which reaches only itself. */
INLINE void link_block(const State *s, int block) {
    if (block == s->grid.blocks) {
        for (int slot = 0; slot < TILE_NODES; slot++)
            tile_of(s, block)[slot] = block * BLOCK_NODES;
        return;
    }
    uint64_t key = s->grid.key[block];
    Index origin = key_origin(s, key);
    FOR_AXES(k)
        s->grid.origin[(size_t)block * DIM + k] = origin.c[k];
    BlockRole role = ZERO;
    role.layer = (int)(key % s->grid.layers);
    role.node_set = role.layer % s->grid.node_sets;
    role.is_near_other = list_tile(s, block, origin, role.layer);
    const CoincidentBlocks coincident = find_coincident_blocks(s, origin, role.layer);
    role.rank = block - coincident.first;
    role.coincident = role.rank == 0 ? coincident.count : 0;
    for (int corner = 0; corner < CORNERS; corner += CORNERS - 1)
        role.is_near_wall |=
            depth_in_contact_walls(&s->walls, origin,
                                   scaled(BLOCK_WIDTH - 1, corner_position(corner))) >= -REACH;
    s->grid.role[block] = role;
    s->grid.first_particle[block] = first_particle_of(s, key);
    if (block + 1 == s->grid.blocks)
        s->grid.first_particle[block + 1] = first_particle_of(s, key + 1);
}

INLINE void find_home_block(const State *s, int p) {
    s->particles.home[p] =
        count_below(s->grid.key, s->grid.blocks, s->sorting.key[p] / BLOCK_NODES);
}

/* With no parents, the new particles are copies of the first until they are cleared. */
INLINE void order_appended(const State *s, int p) {
    const int added = p - s->sorting.first_added;
    s->sorting.order[p] = added < 0 ? p : (s->sorting.parents ? s->sorting.parents[added] : 0);
}

#endif
