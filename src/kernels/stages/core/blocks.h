/* Finding the grid's blocks by their place, and listing the nodes of their tiles. */
#ifndef STAGES_BLOCKS_H
#define STAGES_BLOCKS_H

#include "../../physics/walls.h"
#include "grid.h"

INLINE uint64_t block_key(const State *s, Index node, int layer) {
    uint64_t key = 0;
    node = wrapped_node(&s->walls, node);
    for (int k = DIM - 1; k >= 0; k--)
        key = key * s->grid.blocks_along[k] +
              ((node.c[k] + GHOST_BLOCKS * BLOCK_WIDTH) >> BLOCK_BITS);
    return key * s->grid.layers + layer;
}

INLINE Index key_origin(const State *s, uint64_t key) {
    Index origin;
    key /= s->grid.layers;
    FOR_AXES(k) {
        origin.c[k] = ((int)(key % s->grid.blocks_along[k]) - GHOST_BLOCKS) * BLOCK_WIDTH;
        key /= s->grid.blocks_along[k];
    }
    return origin;
}

/* How many of the ascending `keys` are below `key`. */
INLINE int count_below(const uint64_t *keys, int count, uint64_t key) {
    int low = 0;
    while (low < count) {
        int middle = low + (count - low) / 2;
        if (keys[middle] < key)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* The blocks of all layers at one place, which follow each other. */
typedef struct {
    int first, count;
    int own; /* that of the layer asked for, or the block of zeros */
} CoincidentBlocks;

INLINE CoincidentBlocks find_coincident_blocks(const State *s, Index node, int layer) {
    CoincidentBlocks coincident = {0, 0, s->grid.blocks};
    FOR_AXES(k) {
        int from_edge = node.c[k] + GHOST_BLOCKS * BLOCK_WIDTH;
        if (from_edge < 0 || from_edge >> BLOCK_BITS >= s->grid.blocks_along[k])
            return coincident;
    }
    uint64_t key = block_key(s, node, 0);
    coincident.first = count_below(s->grid.key, s->grid.blocks, key);
    for (int block = coincident.first;
         block < s->grid.blocks && s->grid.key[block] < key + s->grid.layers; block++) {
        coincident.count++;
        if (s->grid.key[block] == key + layer)
            coincident.own = block;
    }
    return coincident;
}

/* The index of a layer's node, wherever it is. */
INLINE int node_at(const State *s, Index node, int layer) {
    node = wrapped_node(&s->walls, node);
    return find_coincident_blocks(s, node, layer).own * BLOCK_NODES + within_block(node);
}

/* A box of nodes, from `low` up to before `high`. */
typedef struct {
    Index low, high;
} NodeBox;

/* The piece of a box that starts at a node and lies in one block. */
INLINE NodeBox piece_from(const State *s, const NodeBox *box, Index low) {
    const Index within = wrapped_node(&s->walls, low);
    NodeBox piece = {low, box->high};
    FOR_AXES(k) {
        const int in_block = BLOCK_WIDTH - (within.c[k] & (BLOCK_WIDTH - 1));
        const int to_face = is_periodic(&s->walls, k) ? s->walls.cells[k] - within.c[k] : in_block;
        const int end = low.c[k] + (to_face < in_block ? to_face : in_block);
        piece.high.c[k] = end < box->high.c[k] ? end : box->high.c[k];
    }
    return piece;
}

/* Moves on to the next piece, x fastest, or returns false. */
INLINE bool next_block_in(const State *s, const NodeBox *box, NodeBox *piece) {
    bool has_moved = false;
    Index low = piece->low;
    FOR_AXES(k)
        if (!has_moved) {
            has_moved = piece->high.c[k] < box->high.c[k];
            low.c[k] = has_moved ? piece->high.c[k] : box->low.c[k];
        }
    *piece = piece_from(s, box, low);
    return has_moved;
}

/* Lists the nodes of a piece of a tile, which are those of `block`. */
INLINE void list_piece(const State *s, const NodeBox *tile, const NodeBox *piece, int block,
                       int32_t *nodes) {
    const int first = block * BLOCK_NODES + within_block(wrapped_node(&s->walls, piece->low));
    int size[3] = {1, 1, 1};
    FOR_AXES(k)
        size[k] = piece->high.c[k] - piece->low.c[k];
    nodes += tile_offset(index_sum(piece->low, opposite(tile->low)));
    ROLLED
    for (int z = 0; z < size[2]; z++)
        for (int y = 0; y < size[1]; y++)
            for (int x = 0; x < size[0]; x++)
                nodes[(z * TILE_WIDTH + y) * TILE_WIDTH + x] =
                    first + (z * BLOCK_WIDTH + y) * BLOCK_WIDTH + x;
}

/* Returns whether another layer has a block in it. */
INLINE bool list_tile(const State *s, int block, Index origin, int layer) {
    NodeBox tile;
    FOR_AXES(k) {
        tile.low.c[k] = origin.c[k] - REACH;
        tile.high.c[k] = tile.low.c[k] + TILE_WIDTH;
    }
    bool has_other = false;
    NodeBox piece = piece_from(s, &tile, tile.low);
    do {
        const CoincidentBlocks coincident = find_coincident_blocks(s, piece.low, layer);
        list_piece(s, &tile, &piece, coincident.own, tile_of(s, block));
        has_other |= coincident.count > (coincident.own < s->grid.blocks);
    } while (next_block_in(s, &tile, &piece));
    return has_other;
}

#endif
