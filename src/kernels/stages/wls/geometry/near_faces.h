/* Noticing that two faces of a body approach each other while it deforms on its lattice. The nodes
 * know only where the faces were, so the surface particles are filed anew by where they are: each
 * puts its nearest node and the way that it faces in a hash set, by bins of nodes. If one finds an
 * opposite face ahead, the geometry is built again, and watch_facing decides. */
#ifndef GEOMETRY_NEAR_FACES_H
#define GEOMETRY_NEAR_FACES_H

#include "../../topology/watch_facing.h"

enum {
    FACE_MEMBER_BITS = 5,
    FACE_AXIS_BITS = 18,
};

/* Bonded bodies may be near each other from the start. */
INLINE bool looks_for_faces(const State *s) {
    return s->clock->watch_is_due && (s->clock->is_deformed || s->particles.bond.partner);
}

INLINE bool is_face_particle(const State *s, int p) {
    return has_tag(s, p, TAG_SURFACE) && !has_tag(s, p, TAG_GONE) &&
           minds_own_faces(body_of(s, p)) && bond_partner(s, p) < 0;
}

/* A bin is two nodes wide, so that none on a face is without a surface particle. */
typedef struct {
    uint64_t bin;  /* never 0 */
    int corner;    /* the nearest node, among those of the bin */
    Vector offset; /* from that node */
} BinPlace;

/* Of the point at `ahead` from a particle. */
INLINE BinPlace place_in_bin(const State *s, int p, Vector ahead) {
    Index node = nearest_node(s, p);
    BinPlace place = {1, 0, add_scaled(present_offset(s, p), 1, ahead)};
    rebase(&node, &place.offset);
    node = wrapped_node(&s->walls, node);
    FOR_AXES(k) {
        place.bin = place.bin << FACE_AXIS_BITS | (uint32_t)node.c[k] / 2 % (1U << FACE_AXIS_BITS);
        place.corner |= (node.c[k] & 1) << k;
    }
    return place;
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

/* The set has two slots for each surface particle. */
INLINE void file_face(const State *s, int p) {
    if (!looks_for_faces(s) || !is_face_particle(s, p))
        return;
    const Vector none = ZERO;
    const BinPlace place = place_in_bin(s, p, none);
    const uint64_t entry =
        (place.bin << DIM | place.corner) << FACE_MEMBER_BITS | facing_member(surface_normal(s, p));
    FOR_FACE_SLOTS(s, place.bin, slot) {
        const uint64_t there = *(volatile uint64_t *)face_slot(s, slot);
        const uint64_t found = there ? there : claim(face_slot(s, slot), entry);
        if (found == 0 || found == entry)
            return;
    }
}

/* Whether all that is nearest to a node lies ahead of a particle's tangent plane. That leaves out
 * the far side of an acute corner or a thin wall, which can be in the same bin. */
INLINE bool is_wholly_ahead(Vector normal, Vector to_node) {
    real reach = 0;
    FOR_AXES(k)
        reach += real_abs(normal.c[k]) / 2;
    return dot(normal, to_node) > reach + TIE_WIDTH;
}

INLINE bool has_opposite_face(const State *s, int p, Vector normal, real distance) {
    const BinPlace place = place_in_bin(s, p, scaled(distance, normal));
    const Vector to_bin = subtract(scaled(distance, normal),
                                   add_scaled(place.offset, 1, corner_position(place.corner)));
    FOR_FACE_SLOTS(s, place.bin, slot) {
        const uint64_t entry = *face_slot(s, slot);
        const int member = (int)(entry % (1 << FACE_MEMBER_BITS));
        const int corner = (int)((entry >> FACE_MEMBER_BITS) % CORNERS);
        if (entry == 0)
            break;
        if (entry >> (FACE_MEMBER_BITS + DIM) == place.bin &&
            are_opposite(normal, index_vector(stencil_shift(member))) &&
            is_wholly_ahead(normal, add_scaled(to_bin, 1, corner_position(corner))))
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
        if (has_opposite_face(s, p, normal, probe_distance(probe)))
            raise_flag(&s->clock->needs_rebuilding);
}

#endif
