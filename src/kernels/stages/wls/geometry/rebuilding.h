/* The stages that tell when a kept geometry must be built again, and that give it up. */
#ifndef GEOMETRY_REBUILDING_H
#define GEOMETRY_REBUILDING_H

#include "../operators/node_forms.h"

/* Once the nodes have the velocity that particles will move with. */
HOT void move_node(const State *s, int node) {
    KeptNode *kept = kept_node(s, node);
    kept->travel = add_scaled(kept->travel, update_sizes(s, UPDATE_MOVE).move,
                              lanes_vector(values_in(s->grid.nodes[NODES_VELOCITY], node)));
}

/* The cure for locking takes a cell's change of volume along the axes that the cell was built with.
 * A turn lets lambda times its square through. */
INLINE bool has_strained_too_far(const State *s, int p) {
    const TravelGradient travel = travel_gradient(s, p);
    real most = travel.hoop * travel.hoop;
    FOR_AXES(i)
        FOR_AXES(k)
            most = real_max(most, travel.within.c[i][k] * travel.within.c[i][k]);
    return most > R(KEPT_STRAIN) * R(KEPT_STRAIN) * (1 - VALUE(body_of(s, p)->averaged_share));
}

/* A wall acts on the particles that were near it when the geometry was built. Those of a body that
 * stands on it come and go by their strain. */
INLINE bool has_outrun_wall(const State *s, int p, int axis, int side) {
    const WallType type = s->walls.wall[axis][side];
    const real travel = *component(s, s->kept.travel, axis, p);
    const real distance = (real)-depth_in_wall(&s->walls, nearest_node(s, p), axis, side);
    return type != WALL_OPEN && type != WALL_OUTFLOW && type != WALL_PERIODIC &&
           distance - real_abs(travel) <= REACH + 1 &&
           real_abs(travel) > R(KEPT_TRAVEL) + R(KEPT_STRAIN) * real_max(distance, 0);
}

/* Surfaces find each other by the nodes that they had when the geometry was built, so they must not
 * approach by much. A body that is alone may go anywhere, if all of it does. */
INLINE bool has_travelled_too_far(const State *s, int p, int axis) {
    const real farthest = PRECISION == 32 ? 2 : 1 << 20; /* or small moves would be rounded off */
    const real travel = *component(s, s->kept.travel, axis, p);
    const real shared = *component(s, s->kept.travel, axis, 0);
    return real_abs(travel) > (s->grid.layers > 1 ? R(KEPT_TRAVEL) : farthest) ||
           (body_of(s, p)->meets_itself && real_abs(travel - shared) > R(KEPT_OWN_TRAVEL));
}

HOT void watch_travel(const State *s, int p) {
    if (!s->clock->travel_is_due || !is_wls_particle(s, p))
        return;
    bool is_outgrown = !has_tag(s, p, TAG_SURFACE) && has_strained_too_far(s, p);
    FOR_AXES(k)
        is_outgrown |= has_travelled_too_far(s, p, k) || has_outrun_wall(s, p, k, 0) ||
                       has_outrun_wall(s, p, k, 1);
    if (is_outgrown)
        raise_flag(&s->clock->needs_rebuilding);
}

/* Gives a particle its present node and offset. */
INLINE void settle_particle(const State *s, int p) {
    if (body_of(s, p)->method == METHOD_WLS)
        place_particle(s, p, nearest_node(s, p), present_offset(s, p));
}

#endif
