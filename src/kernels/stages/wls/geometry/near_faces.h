/* Noticing that two faces of a body approach each other while it deforms on its lattice. The nodes
 * know only where the faces were, so the surface particles are filed anew by where they are: each
 * puts its bin and the way that it faces in a hash set. If one finds an opposite face ahead, the
 * geometry is built again, and watch_facing decides. */
#ifndef GEOMETRY_NEAR_FACES_H
#define GEOMETRY_NEAR_FACES_H

#include "../../topology/watch_facing.h"

enum {
    FACE_BIN_WIDTH = 2, /* in cells, so that no bin on a face is without a surface particle */
    FACE_MEMBER_BITS = 5,
    FACE_AXIS_BITS = 19,
};

INLINE bool looks_for_faces(const State *s) {
    return s->clock->watch_is_due && s->clock->is_deformed;
}

INLINE bool is_face_particle(const State *s, int p) {
    return has_tag(s, p, TAG_SURFACE) && !has_tag(s, p, TAG_GONE) && body_of(s, p)->meets_itself;
}

/* Of the point at `ahead` from a particle. It is never 0. */
INLINE uint64_t face_bin(const State *s, int p, Vector ahead) {
    Index node = nearest_node(s, p);
    Vector offset = add_scaled(present_offset(s, p), 1, ahead);
    rebase(&node, &offset);
    node = wrapped_node(&s->walls, node);
    uint64_t bin = 1;
    FOR_AXES(k)
        bin = bin << FACE_AXIS_BITS | (uint32_t)node.c[k] / FACE_BIN_WIDTH % (1U << FACE_AXIS_BITS);
    return bin;
}

/* All of a bin's entries lie between this slot and the next that is empty. */
INLINE uint32_t first_face_slot(uint64_t bin) {
    return (uint32_t)(bin * 0x9E3779B97F4A7C15U >> 32);
}

INLINE uint64_t *face_slot(const State *s, uint32_t slot) {
    return s->kept.faces + (slot & (s->kept.face_slots - 1));
}

INLINE void clear_faces(const State *s, int slot) {
    if (looks_for_faces(s))
        *face_slot(s, slot) = 0;
}

#define FOR_FACE_SLOTS(s, bin, slot)                                       \
    for (uint32_t first = first_face_slot(bin), slot = first; /* NOLINT */ \
         (slot)-first < (uint32_t)(s)->kept.face_slots; (slot)++)

/* The set has a slot for each surface particle, and most of those share their entries. */
INLINE void file_face(const State *s, int p) {
    if (!looks_for_faces(s) || !is_face_particle(s, p))
        return;
    const Vector none = ZERO;
    const uint64_t bin = face_bin(s, p, none);
    const uint64_t entry = bin << FACE_MEMBER_BITS | facing_member(surface_normal(s, p));
    FOR_FACE_SLOTS(s, bin, slot) {
        const uint64_t there = *(volatile uint64_t *)face_slot(s, slot);
        const uint64_t found = there ? there : claim(face_slot(s, slot), entry);
        if (found == 0 || found == entry)
            return;
    }
}

INLINE bool has_opposite_face(const State *s, uint64_t bin, Vector normal) {
    FOR_FACE_SLOTS(s, bin, slot) {
        const uint64_t entry = *face_slot(s, slot);
        const int member = (int)(entry % (1 << FACE_MEMBER_BITS));
        if (entry == 0)
            break;
        if (entry >> FACE_MEMBER_BITS == bin &&
            are_opposite(normal, index_vector(stencil_shift(member))))
            return true;
    }
    return false;
}

INLINE void find_near_face(const State *s, int p) {
    if (!looks_for_faces(s) || !is_face_particle(s, p) || has_tag(s, p, TAG_FACING))
        return;
    const Vector normal = surface_normal(s, p);
    ROLLED
    for (int probe = 0; probe < FACING_PROBES; probe++)
        if (has_opposite_face(s, face_bin(s, p, scaled(probe_distance(probe), normal)), normal))
            raise_flag(&s->clock->needs_rebuilding);
}

#endif
