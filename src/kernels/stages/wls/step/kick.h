/* WLS's step: the interior particles' new velocity. */
#ifndef STEP_KICK_H
#define STEP_KICK_H

#include "../../conditions/boundary.h"
#include "../../core/running_sums.h"
#include "../operators/spline_transfer.h"
#include "planes.h"

typedef struct {
    real kept; /* the share of its own velocity that the filter leaves a particle */
    Vector fall;
} KickSizes;

INLINE KickSizes kick_sizes(const State *s) {
    const KickSizes sizes = {1 - VALUE(s->clock->filter),
                             scaled(VALUE(s->clock->kick), gravity(s))};
    return sizes;
}

/* `change` is the particle's sum of the kick's planes. */
INLINE Vector kicked_velocity(const State *s, const KickSizes *sizes, int p, Vector change) {
    return add_scaled(add_scaled(change, 1, sizes->fall), sizes->kept,
                      load_vector(s, s->particles.velocity, p));
}

/* Whether the case has any use for the next two. */
INLINE bool has_kick_extras(const State *s) {
    return s->particles.loads.body_acceleration || s->particles.held.constraint;
}

INLINE Vector add_body_kick(const State *s, int p, Vector velocity) {
    return add_scaled(velocity, VALUE(s->clock->kick), body_acceleration(s, p));
}

/* `velocity`, with the parts that constraints prescribe for a particle replaced. */
INLINE Vector hold_particle(const State *s, int p, Vector velocity) {
    FOR_AXES(k)
        if (s->particles.held.constraint && *component(s, s->particles.held.constraint, k, p) > 0)
            velocity.c[k] = *component(s, s->particles.held.velocity, k, p);
    return velocity;
}

/* An interior particle's velocity after the coming step, if nothing holds it. */
INLINE Vector velocity_after(const State *s, int p, Vector change) {
    const KickSizes sizes = kick_sizes(s);
    return add_body_kick(s, p, kicked_velocity(s, &sizes, p, change));
}

INLINE Vector free_velocity(const State *s, int p) {
    real change[VECTOR_ROW];
    gather_own_planes(s, p, ENTRIES_OF(kick_plane, s), VECTOR_ROW, change);
    return velocity_after(s, p, lanes_vector(change));
}

/* Those of the scatter that follows the kick. */
ANYWHERE Operands momentum_operands(const State *s) {
    const Operands operands = {
        s->particles.velocity, s->grid.nodes[NODES_MOMENTUM], DIM, 1, {1, 1}, OF_VALUE, 0};
    return operands;
}

/* The impulses that will hold interior particles in the coming step. */
INLINE void sum_holds(const State *s, int p) {
    if (!is_wls_interior(s, p) || !is_held(s, p))
        return;
    const Vector free = free_velocity(s, p);
    const Vector held = hold_particle(s, p, free);
    const Vector impulse = scaled(particle_mass(s, p), subtract(held, free));
    add_to_sum(s, SUM_REACTION_WORK,
               dot(impulse, add_scaled(held, 1, load_vector(s, s->particles.velocity, p))) / 2);
    FOR_AXES(k) {
        const int number = (int)*component(s, s->particles.held.constraint, k, p);
        if (number > 0)
            add_reaction(s, constraint_sum(number), position_of(s, p), along_axis(k, impulse.c[k]));
    }
}

/* The acceleration that takes a particle to the velocity `after`, or to that at which it is held.
 */
INLINE Vector acceleration_to(const State *s, int p, Vector after) {
    return scaled(1 / VALUE(s->clock->kick),
                  subtract(hold_particle(s, p, after), load_vector(s, s->particles.velocity, p)));
}

/* For output. A surface particle keeps the estimate that `acceleration` starts as, unless it is
 * held. */
INLINE void read_acceleration(const State *s, int p, real *acceleration) {
    const Vector after = has_tag(s, p, TAG_SURFACE)
                             ? add_scaled(load_vector(s, s->particles.velocity, p),
                                          VALUE(s->clock->kick), lanes_vector(acceleration))
                             : free_velocity(s, p);
    set_lanes(acceleration, acceleration_to(s, p, after));
}

#endif
