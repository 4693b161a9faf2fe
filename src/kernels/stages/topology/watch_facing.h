/* Noticing that two faces of one part are about to share nodes. */
#ifndef STAGES_WATCH_FACING_H
#define STAGES_WATCH_FACING_H

#include "../gimp/gimp_nodes.h"
#include "welds.h"

/* The outward normal of the surface that a node sees, times how much of it that is: about 3/4 on a
 * face, and 1/8 a cell from one. The GIMP family has only the slope of its mass. */
SHARED Vector outward_at(const State *s, int node, const Body *body) {
    Vector outward = ZERO;
    if (node / BLOCK_NODES == s->grid.blocks || is_welded(s, node))
        return outward;
    if (fits_planes(body->method))
        return surface_sums(s, node)->tangents.normal;
    const Index own = place_coordinates(s, node_place(s, node));
    ROLLED
    for (int side = 0; side < 2 * DIM; side++) {
        Index shift;
        FOR_AXES(k)
            shift.c[k] = k == side / 2 ? 1 - 2 * (side % 2) : 0;
        const int other = node_near(s, node_place(s, node), shift);
        if (is_welded(s, other) || is_at_walls(&s->walls, own))
            return scaled(0, outward);
        /* The neighbour may be in the block of zeros, which has no coordinates. */
        const real ring = ring_at(s, (real)(own.c[0] + shift.c[0]));
        outward = add_scaled(outward,
                             -gimp_sums(s, other)->c[GIMP_MASS] /
                                 (2 * VALUE(body->material.density) * ring),
                             index_vector(shift));
    }
    return outward;
}

/* A unit vector, or 0 if `outward` is no longer than `least`. */
INLINE Vector direction_of(Vector outward, real least) {
    return scaled(length(outward) > least ? 1 / length(outward) : 0, outward);
}

/* Of a surface particle. */
INLINE Vector surface_normal(const State *s, int p) {
    return direction_of(deformed_area(load_matrix(s, s->particles.displacement_gradient, p),
                                      load_vector(s, s->particles.area, p)),
                        TINY);
}

/* A unit vector, or 0 if the particle is not on the surface. */
INLINE Vector own_outward(const State *s, int p) {
    const Vector none = ZERO;
    if (has_tag(s, p, TAG_SURFACE))
        return surface_normal(s, p);
    return fits_planes(body_of(s, p)->method)
               ? none
               : direction_of(outward_at(s, own_node(s, p), body_of(s, p)), R(FACING_LEAST_SLOPE));
}

/* The member of the stencil that a unit vector points most nearly to. */
INLINE int facing_member(Vector normal) {
    int member = 0;
    UNROLL
    for (int k = DIM - 1; k >= 0; k--)
        member = 3 * member + (int)real_floor(R(1.2) * normal.c[k] + R(1.5));
    return member;
}

/* Only the first need be a unit vector. */
INLINE bool are_opposite(Vector normal, Vector other) {
    return dot(other, normal) < R(FACING_TOLERANCE - 1) * length(other);
}

/* Each particle of the surface looks at two nodes ahead of it. That finds a face up to about 3.5
 * cells away, which is where the two would begin to feel each other. */
enum { FACING_PROBES = 2 };

INLINE real probe_distance(int probe) {
    return R(1.5) + (real)probe * R(0.99);
}

INLINE void watch_facing(const State *s, int p) {
    if (!s->clock->watch_is_due || has_tag(s, p, TAG_GONE | TAG_FAILED | TAG_FACING) ||
        !can_be_parted(body_of(s, p)))
        return;
    const Vector normal = own_outward(s, p);
    ROLLED
    for (int probe = 0; probe < FACING_PROBES && dot(normal, normal) > 0; probe++) {
        const Vector ahead =
            add_scaled(load_vector(s, s->particles.offset, p), probe_distance(probe), normal);
        Index shift;
        FOR_AXES(k)
            shift.c[k] = (int)real_floor(ahead.c[k] + R(0.5));
        const Vector other = outward_at(
            s, node_at(s, index_sum(nearest_node(s, p), shift), layer_of(s, p)), body_of(s, p));
        if (length(other) > R(FACING_LEAST_WEIGHT) && are_opposite(normal, other)) {
            s->particles.tag[p] |= (1 + facing_member(normal)) << TAG_FACING_SHIFT;
            raise_flag(&s->clock->needs_parting);
            return;
        }
    }
}

#endif
