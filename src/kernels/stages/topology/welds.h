/* A body that touches itself is divided into parts, and each has a layer of nodes. Where a node
 * sees the seam between two parts, their layers are welded there and act as one node. */
#ifndef STAGES_WELDS_H
#define STAGES_WELDS_H

#include "../core/blocks.h"

typedef struct {
    uint32_t marks;      /* the weld_bit of itself and of those that it is welded to; or 0 */
    int32_t first, next; /* of its group, each plus 1 so that 0 is none */
    int32_t yields;      /* whether another layer integrates the cell that is filed here */
    uint32_t
        released;    /* a bit for each axis across which a cut has freed it from a symmetry wall */
    real share;      /* of the weight of particles that the group sees */
    real tent_share; /* of the mass of its tent function */
} Weld;

INLINE Weld *weld_of(const State *s, int node) {
    return (Weld *)s->grid.nodes[NODES_WELDS] + node;
}

/* Of more than 32 layers at one place, some share a bit. Two seams at one node may then be welded
 * to each other, but none comes apart. */
INLINE uint32_t weld_bit(const State *s, int node) {
    return 1U << node_role(s, node)->rank % 32;
}

INLINE bool is_welded(const State *s, int node) {
    return s->grid.nodes[NODES_WELDS] && weld_of(s, node)->first != 0;
}

/* `other` may be -1. */
INLINE bool are_welded(const State *s, int node, int other) {
    return other >= 0 && is_welded(s, node) && weld_of(s, node)->first == weld_of(s, other)->first;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `mate` is declared here */
#define FOR_MATES(s, node, mate) \
    for (int mate = weld_of(s, node)->first - 1; mate >= 0; mate = weld_of(s, mate)->next - 1)
/* NOLINTEND(bugprone-macro-parentheses) */

INLINE void clear_welds(const State *s, int node) {
    const Weld none = ZERO;
    *weld_of(s, node) = none;
}

/* A symmetry wall is a seam with the body's image. A face that was cut along it opens that seam. */
INLINE void release_from_walls(const State *s, int p) {
    const Vector area = load_vector(s, s->particles.area, p);
    ROLLED
    for (int face = 0; face < 2 * DIM; face++) {
        const int outward = 2 * (face % 2) - 1;
        int gap = 0;
        Index shift;
        real facing = 0;
        FOR_AXES(k) {
            gap -= k == face / 2 ? depth_in_wall(&s->walls, nearest_node(s, p), k, face % 2) : 0;
            shift.c[k] = k == face / 2 ? outward * gap : 0;
            facing += k == face / 2 ? (real)outward * area.c[k] : 0;
        }
        if (s->walls.wall[face / 2][face % 2] != WALL_SYMMETRY || gap > REACH ||
            facing < R(0.99) * length(area))
            continue;
        const int node = node_at(s, index_sum(nearest_node(s, p), shift), layer_of(s, p));
        if (node / BLOCK_NODES < s->grid.blocks)
            set_bits(&weld_of(s, node)->released, 1U << face / 2);
    }
}

INLINE uint32_t released_axes(const State *s, int node) {
    return s->grid.nodes[NODES_WELDS] ? weld_of(s, node)->released : 0;
}

/* As hold_at_walls, for a node. One that has been released may leave its wall, but not enter it. */
INLINE Vector hold_node(const State *s, int node, Index coordinates, Vector velocity) {
    Vector held = hold_at_walls(&s->walls, coordinates, velocity);
    FOR_AXES(k)
        if (released_axes(s, node) >> k & 1)
            held.c[k] =
                coordinates.c[k] <= 0 ? real_max(0, velocity.c[k]) : real_min(0, velocity.c[k]);
    return held;
}

INLINE void mark_welds(const State *s, int p) {
    if (s->particles.part[p] & PART_IS_CUT && has_tag(s, p, TAG_SURFACE) &&
        !has_tag(s, p, TAG_GONE))
        release_from_walls(s, p);
    const int joined = joined_part(s->particles.part[p]);
    if (joined < 0 || has_tag(s, p, TAG_GONE | TAG_FAILED))
        return;
    ROLLED
    for (int member = 0; member < STENCIL; member++) {
        const int node = node_near(s, particle_place(s, p), stencil_shift(member));
        const int other = coincident_node(s, node, layer_of_part(s, p, joined));
        if (other < 0)
            continue;
        const uint32_t both = weld_bit(s, node) | weld_bit(s, other);
        set_bits(&weld_of(s, node)->marks, both);
        set_bits(&weld_of(s, other)->marks, both);
    }
}

/* Whether a node that has no group yet is of the same body as `leader`, and shares a mark. */
INLINE bool belongs_with(const State *s, int node, int leader, uint32_t marks) {
    return weld_of(s, node)->first == 0 && weld_of(s, node)->marks & marks &&
           node_role(s, node)->node_set == node_role(s, leader)->node_set;
}

/* What is welded to one of a group is welded to all. The first node at a place does them all. */
INLINE void close_welds(const State *s, int first) {
    const int end = first + node_role(s, first)->coincident * BLOCK_NODES;
    for (int leader = first; leader < end; leader += BLOCK_NODES) {
        uint32_t marks = weld_of(s, leader)->first == 0 ? weld_of(s, leader)->marks : 0;
        for (uint32_t before = 0; marks != before;) {
            before = marks;
            for (int node = leader; node < end; node += BLOCK_NODES)
                marks |= belongs_with(s, node, leader, marks) ? weld_of(s, node)->marks : 0;
        }
        for (int node = end - BLOCK_NODES, next = 0; marks && node >= leader; node -= BLOCK_NODES)
            if (belongs_with(s, node, leader, marks)) {
                weld_of(s, node)->first = leader + 1;
                weld_of(s, node)->next = next;
                next = node + 1;
            }
    }
}

#endif
