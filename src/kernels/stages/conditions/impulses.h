/* Impulses from other bodies, constraints and walls are added to the nodes' forces. That comes
 * before the nodes' update, so that a WLS node which leans on its neighbours feels their reactions
 * too. */
#ifndef STAGES_IMPULSES_H
#define STAGES_IMPULSES_H

#include "../gimp/gimp_nodes.h"
#include "../wls/cells.h"
#include "../wls/step/planes.h"

/* A node of any family. Masses and impulses are over the volume of a cell. */
typedef struct {
    real mass;            /* infinite if rigid; 0 if there is no material */
    Vector before, after; /* the velocity, and what the forces so far would make it */
} LumpedMass;

/* Infinite if it is rigid. */
INLINE real node_mass(const State *s, int node) {
    if (block_family(s, node / BLOCK_NODES) == FAMILY_RIGID)
        return boundary_sums(s, node)->held_weight.c[0] > 0 ? R(INFINITY) : 0;
    return node_fits_planes(s, node) ? node_force(s, node)->mass : gimp_sums(s, node)->c[GIMP_MASS];
}

INLINE bool has_material(const State *s, int node) {
    return node_mass(s, node) > TINY;
}

INLINE LumpedMass lumped_mass_of(const State *s, int node) {
    LumpedMass lumped = ZERO;
    const Family family = block_family(s, node / BLOCK_NODES);
    const real mass = node_mass(s, node);
    if (family == FAMILY_RIGID) {
        lumped.mass = mass;
        lumped.before = lumped.after = held_velocity(s, node, lumped.before);
        return lumped;
    }
    if (!(mass > TINY) || (family != FAMILY_GIMP && node_shape(s, node)->trust < 0))
        return lumped;
    Vector force;
    if (family == FAMILY_GIMP) {
        lumped.before = scaled(1 / mass, lanes_vector(gimp_sums(s, node)->c + GIMP_MOMENTUM));
        force = lanes_vector(gimp_sums(s, node)->c + GIMP_FORCE);
    } else {
        const FitValues *fitted = &node_planes(s, node)->value;
        lumped.before =
            family == FAMILY_WLS ? blend_velocity(s, node) : fit_vector(fitted, FIT_VELOCITY);
        force =
            add_scaled(scaled(VALUE(s->per_cell_size), node_force(s, node)->force),
                       family == FAMILY_WLS ? mass : 0, fit_vector(fitted, FIT_BODY_ACCELERATION));
    }
    lumped.mass = mass;
    lumped.after =
        add_scaled(lumped.before, VALUE(s->clock->kick), add_scaled(gravity(s), 1 / mass, force));
    return lumped;
}

/* Returns the work that the impulse does. */
INLINE real apply_impulse(const State *s, int node, LumpedMass *lumped, Vector impulse) {
    Family family = block_family(s, node / BLOCK_NODES);
    Vector force = scaled(1 / VALUE(s->clock->kick), impulse);
    if (node_fits_planes(s, node))
        node_force(s, node)->force =
            add_scaled(node_force(s, node)->force, VALUE(s->cell_size), force);
    FOR_AXES(k)
        if (family == FAMILY_GIMP)
            gimp_sums(s, node)->c[GIMP_FORCE + k] += force.c[k];
    lumped->after = add_scaled(lumped->after, 1 / lumped->mass, impulse);
    return R(0.5) * dot(impulse, add_scaled(lumped->before, 1, lumped->after));
}

#endif
