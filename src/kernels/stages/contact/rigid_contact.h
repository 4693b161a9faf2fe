/* Contact of a free rigid body with walls and with other rigid bodies. Neither side gives, so the
 * springs are set by the masses and the step. Each touching point has an equal share of a body's
 * mass, which keeps any number of them stable (Tonge and others, 2012). They are damped almost
 * critically, so the bodies hardly rebound. */
#ifndef STAGES_RIGID_CONTACT_H
#define STAGES_RIGID_CONTACT_H

#include "../rigid/rigid_bodies.h"
#include "contact_bearing.h"

/* Of a body's surface at one of its particles, in the direction of a unit vector. */
SHARED real curvature_along(const State *s, int p, Vector direction) {
    const Vector normal = load_marker(s, p, p).normal;
    MARKER_LIST(near);
    find_markers(s, p, true, near);
    real turn = 0;
    real spread = TINY;
    for (int i = 0; i < near->count; i++) {
        const Marker marker = load_marker(s, p, near->particle[i]);
        const real along = shares_face(normal, marker.normal) ? dot(marker.at, direction) : 0;
        turn += along * dot(subtract(marker.normal, normal), direction);
        spread += along * along;
    }
    return turn / spread;
}

/* Moves a touch, by Face.at, to where curved surfaces are closest. If only its particles could
 * touch, a disk would bump along as a polygon does. */
INLINE void find_closest_point(const State *s, int p, Vector own_normal, Touch *touch) {
    const Vector tilt = across(own_normal, touch->face.normal);
    const Vector none = ZERO;
    touch->face.at = none;
    if (length(tilt) < TIE_WIDTH || !shares_face(own_normal, scaled(-1, touch->face.normal)))
        return;
    const Vector direction = scaled(1 / length(tilt), tilt);
    const real other = touch->marker >= 0 ? curvature_along(s, touch->marker, direction) : 0;
    const real both = other + curvature_along(s, p, direction);
    if (length(tilt) >= R(CLOSEST_POINT_REACH) * both)
        return;
    touch->face.at = scaled(-1 / both, tilt);
    touch->face.depth += dot(tilt, tilt) / (2 * both);
    const Vector normal = add_scaled(touch->face.normal, other, touch->face.at);
    touch->face.normal = scaled(1 / length(normal), normal);
}

/* A symmetry wall that cuts the body is no obstacle to it. */
INLINE bool stops_body(const State *s, const Body *body, int wall) {
    return body->is_free && wall_pushes(s->walls.wall[wall / 2][wall % 2]) &&
           VALUE(body->mobility[wall / 2]) > 0;
}

INLINE bool can_knock(const Body *own, const Body *other) {
    return other->method == METHOD_RIGID && (own->is_free || other->is_free);
}

/* The deepest of a rigid body's particle. It touches if the depth is above 0. */
SHARED Touch find_rigid_touch(const State *s, int p) {
    const Body *own = body_of(s, p);
    const Vector normal = load_marker(s, p, p).normal;
    MARKER_LIST(near);
    near->count = 0;
    if (home_role(s, p)->is_near_other)
        find_markers(s, p, false, near);
    Touch deepest = ZERO;
    deepest.face.depth = -R(CONTACT_REACH);
    uint32_t walls = 0;
    for (int wall = 0; wall < 2 * DIM; wall++)
        walls |= (uint32_t)stops_body(s, own, wall) << wall;
    ROLLED
    for (Touch touch; next_touch(s, p, &walls, near, &touch);) {
        if (touch.face.depth > deepest.face.depth && dot(normal, touch.face.normal) < 0 &&
            (touch.marker < 0 || can_knock(own, body_of(s, touch.marker))))
            deepest = touch;
    }
    if (deepest.face.depth > -R(CONTACT_REACH))
        find_closest_point(s, p, normal, &deepest);
    return deepest;
}

/* NULL unless `p` is a particle of a free body. */
INLINE RigidState *free_state(const State *s, int p) {
    return p >= 0 && body_of(s, p)->is_free ? rigid_state(s, body_of(s, p)) : NULL;
}

INLINE void clear_touches(const State *s, int body) {
    s->rigid[body].touches = 0;
}

INLINE void count_touch(const State *s, int p) {
    if (has_tag(s, p, TAG_GONE) || body_of(s, p)->method != METHOD_RIGID)
        return;
    const Touch touch = find_rigid_touch(s, p);
    s->particles.contact.is_touching[p] = false;
    if (!(touch.face.depth > 0))
        return;
    store_touch(s, p, &touch);
    store_vector(s, s->particles.contact.point, p, touch.face.at);
    for (int side = 0; side < 2; side++) {
        RigidState *state = free_state(s, side ? touch.marker : p);
        if (state)
            add_to_counter(&state->touches, 1);
    }
}

/* One of the two things that touch. */
typedef struct {
    RigidState *state; /* NULL unless it is free */
    Triple arm;        /* from its centre to the point */
    Vector velocity;
    real mobility; /* of its share of the mass, which is over the volume of a cell */
} RigidSide;

/* `q` is a particle of it, or negative for a wall. The point is at `offset` cells from particle p.
 */
SHARED RigidSide rigid_side(const State *s, int q, int p, Vector offset) {
    RigidSide side = ZERO;
    side.state = free_state(s, q);
    if (q >= 0)
        side.velocity = load_vector(s, s->particles.velocity, q);
    if (!side.state)
        return side;
    const Triple further =
        triple_scaled(s->cell_size.f64, triple_of(subtract(offset, separation(s, p, q))));
    side.arm = triple_along(arm_to(s, side.state, q), 1, further);
    side.velocity =
        add_scaled(side.velocity, 1, vector_of(triple_cross(side.state->motion.rate, further)));
    side.mobility =
        (real)((double)side.state->touches * side.state->inertia.point_mobility * s->cell_volume);
    return side;
}

INLINE void note_knock(const RigidSide *side, Vector impulse) {
    const Triple whole = triple_of(impulse);
    const Triple moment = triple_cross(side->arm, whole);
    for (int k = 0; side->state && k < 3; k++) {
        add_to_limbs(side->state->impulse[k].limb, (real)whole.c[k]);
        add_to_limbs(side->state->moment[k].limb, (real)moment.c[k]);
    }
}

/* The forces only move rigid bodies, through the running sums. A fixed wall is rough. */
INLINE void knock_particle(const State *s, int p) {
    if (has_tag(s, p, TAG_GONE) || body_of(s, p)->method != METHOD_RIGID)
        return;
    if (!s->particles.contact.is_touching[p]) {
        release_stick(s, UPDATE_SUM_REACTIONS, p);
        return;
    }
    Touch touch = load_touch(s, p);
    touch.face.at = load_vector(s, s->particles.contact.point, p);
    const Vector normal = touch.face.normal;
    const RigidSide own = rigid_side(s, p, p, touch.face.at);
    const RigidSide other = rigid_side(s, touch.marker, p, touch.face.at);
    const Vector relative = subtract(own.velocity, other.velocity);
    const real per_step = VALUE(s->cell_size) / VALUE(s->clock->whole_dt);
    const real viscosity = per_step / (own.mobility + other.mobility);
    const ContactLaw law = {R(RIGID_EASING) * per_step * viscosity, viscosity};
    const real pressure =
        real_max(0, law.stiffness * touch.face.depth - viscosity * dot(relative, normal));
    const int wall = touched_wall(&touch);
    const real strength = wall >= 0 && s->walls.wall[wall / 2][wall % 2] == WALL_FIXED
                              ? R(MAX_FRICTION) * pressure
                              : shear_strength(s, p, &touch, pressure);
    const Vector impulse =
        scaled(VALUE(s->clock->kick) * VALUE(s->per_cell_size),
               add_scaled(rub(s, UPDATE_SUM_REACTIONS, p, &law, normal, relative, strength),
                          pressure, normal));
    const Vector position = add_scaled(position_of(s, p), VALUE(s->cell_size), touch.face.at);
    sum_contact(s, p, &touch, position, impulse, other.velocity);
    if (wall >= 0) /* the body's sums are what moves it */
        add_reaction(s, body_of(s, p)->impulse_sum, position, impulse);
    if (!own.state)
        add_to_sum(s, SUM_REACTION_WORK, -dot(impulse, own.velocity));
    add_to_sum(s, SUM_CONTACT_DISSIPATION, -dot(impulse, relative));
    note_knock(&own, impulse);
    note_knock(&other, scaled(-1, impulse));
}

#endif
