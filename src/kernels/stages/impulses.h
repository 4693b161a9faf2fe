/* What other bodies, constraints and walls add to the nodes' forces. It comes before the nodes'
 * update, so that a WLS node which leans on its neighbours feels their reactions too. */
#ifndef STAGES_IMPULSES_H
#define STAGES_IMPULSES_H

#include "adjoint_fit.h"
#include "gimp_nodes.h"
#include "rigid_bodies.h"
#include "wls_cells.h"

/* A node of any family. Masses and impulses are over the volume of a cell. */
typedef struct {
    real mass;            /* infinite if rigid; 0 if there is no material */
    Vector before, after; /* the velocity, and what the forces so far would make it */
} LumpedMass;

INLINE LumpedMass lumped_mass_of(const State *s, int node) {
    LumpedMass lumped = ZERO;
    Vector force = ZERO;
    Family family = block_family(s, node / BLOCK_NODES);
    if (family == FAMILY_RIGID) {
        lumped.mass = boundary_sums(s, node)->held_weight.c[0] > 0 ? R(INFINITY) : 0;
        lumped.before = lumped.after = held_velocity(s, node, lumped.before);
        return lumped;
    }
    real mass = family == FAMILY_WLS ? node_force(s, node)->mass : gimp_sums(s, node)->c[GIMP_MASS];
    if (!(mass > TINY) || (family == FAMILY_WLS && node_shape(s, node)->trust < 0))
        return lumped;
    if (family == FAMILY_WLS) {
        const FitValues *fitted = &node_planes(s, node)->value;
        lumped.before = s->adjoint ? blend_velocity(s, node) : fit_vector(fitted, FIT_VELOCITY);
        force = add_scaled(scaled(VALUE(s->per_cell_size), node_force(s, node)->force),
                           s->adjoint ? mass : 0, fit_vector(fitted, FIT_BODY_ACCELERATION));
    } else {
        lumped.before = scaled(1 / mass, lanes_vector(gimp_sums(s, node)->c + GIMP_MOMENTUM));
        force = lanes_vector(gimp_sums(s, node)->c + GIMP_FORCE);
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
    if (family == FAMILY_WLS)
        node_force(s, node)->force =
            add_scaled(node_force(s, node)->force, VALUE(s->cell_size), force);
    FOR_AXES(k)
        if (family == FAMILY_GIMP)
            gimp_sums(s, node)->c[GIMP_FORCE + k] += force.c[k];
    lumped->after = add_scaled(lumped->after, 1 / lumped->mass, impulse);
    return R(0.5) * dot(impulse, add_scaled(lumped->before, 1, lumped->after));
}

/* ---- Between bodies ---- */

/* A node that sees none of a body's surface particles is deep inside it. */
SHARED Outline find_outline(const State *s, int node, Index coordinates) {
    const BoundarySums *sums = boundary_sums(s, node);
    Outline outline = ZERO;
    outline.distance = SPLINE_REACH;
    if (sums->tangents.weight > TIE_WIDTH * TIE_WIDTH)
        return outline_from_tangents(&sums->tangents);
    if (!(sums->volumes.filled > TINY))
        return outline;
    VolumeSums volumes = sums->volumes;
    FOR_AXES(k)
        if (holding_face(&s->walls, coordinates, k) / 2 == k &&
            holding_face(&s->walls, coordinates, k) >= 0)
            volumes.moment.c[k] = 0;
    real mirror = wall_mirror_factor(&s->walls, coordinates);
    volumes.filled *= mirror;
    volumes.moment = scaled(mirror, volumes.moment);
    return outline_from_volume(&volumes);
}

/* How much faster along its outward `normal` a WLS body moves one cell further that way. Both
 * corners of a cut cell are in contact; without this the material between them could not strain. A
 * slight relief keeps the stress there from drifting away from that behind it. */
INLINE real normal_slope(const State *s, int node, Vector normal) {
    const real relief = R(0.005); /* of the speed at which a wave would carry that difference off */
    const Body *body = block_body(s, node / BLOCK_NODES);
    if (body->method != METHOD_WLS)
        return 0;
    FitValues slope = ZERO;
    FOR_AXES(k)
        add_fit_values(&slope, normal.c[k], &node_planes(s, node)->slope[k]);
    real impedance =
        real_sqrt(hooke_stiffness(moduli_of(&body->material)) * VALUE(body->material.density));
    Vector traction = apply(symmetric_matrix(fit_stress(&slope)), normal);
    return dot(add_scaled(fit_vector(&slope, FIT_VELOCITY), -relief / impedance, traction), normal);
}

/* Surfaces may close their gap, in cells, in this step, and no more. */
INLINE real closing_speed(const State *s, real gap) {
    return real_max(0, gap) * VALUE(s->cell_size) / VALUE(s->clock->dt);
}

/* By the speed before the forces act: those on a sliver, over its mass, could close any gap. */
INLINE bool is_out_of_reach(const State *s, real gap, real approach) {
    const real margin = R(0.1); /* in cells: about the error in a gap from tangent planes */
    return closing_speed(s, gap - margin) > real_max(0, approach);
}

/* A rigid body does not give within the step. If it is so light that it would be thrown back, the
 * impulse is less than would stop the node. */
INLINE real reduced_mass(const State *s, const int node[2], const LumpedMass lumped[2]) {
    real mass = 1 / (1 / lumped[0].mass + 1 / lumped[1].mass);
    for (int side = 0; side < 2; side++) {
        const RigidState *state = rigid_state(s, block_body(s, node[side] / BLOCK_NODES));
        mass = state ? real_min(mass, VALUE(state->inertia.surface_mass)) : mass;
    }
    return mass;
}

INLINE void contact_pair(const State *s, int parts, const int node[2], Index coordinates) {
    const real deepest = R(0.25); /* in cells: the overlap at which straining may ease no more */
    if (touches_by_surface(s, block_body(s, node[0] / BLOCK_NODES)) &&
        touches_by_surface(s, block_body(s, node[1] / BLOCK_NODES)))
        return;
    LumpedMass lumped[2] = {lumped_mass_of(s, node[0]), lumped_mass_of(s, node[1])};
    if (lumped[0].mass == 0 || lumped[1].mass == 0 ||
        !is_finite(real_min(lumped[0].mass, lumped[1].mass)))
        return;
    Outline first = find_outline(s, node[0], coordinates);
    Outline second = find_outline(s, node[1], coordinates);
    Vector normal = hold_at_walls(&s->walls, coordinates, subtract(first.normal, second.normal));
    if (!(length(normal) > TIE_WIDTH))
        return;
    normal = scaled(1 / length(normal), normal);
    real gap = -(first.distance + second.distance);
    if (is_out_of_reach(s, gap, dot(subtract(lumped[0].before, lumped[1].before), normal)))
        return;
    Vector relative =
        hold_at_walls(&s->walls, coordinates, subtract(lumped[0].after, lumped[1].after));
    /* Straining may only ease the contact, and only so deep. If it could push, it could do work. */
    real straining = -(first.distance * normal_slope(s, node[0], normal) +
                       second.distance * normal_slope(s, node[1], scaled(-1, normal)));
    real allowed = closing_speed(s, gap) +
                   real_max(0, straining) * real_min(1, real_max(0, 1 + gap / deepest));
    Vector impulse = scaled(reduced_mass(s, node, lumped),
                            contact_change(relative, normal, allowed, VALUE(s->friction)));
    for (int side = 0; side < 2 && dot(impulse, impulse) > 0; side++) {
        real work = apply_impulse(s, node[side], &lumped[side], impulse);
        boundary_sums(s, node[side])->is_pressed = 1;
        if (parts & PART_SUM_REACTIONS) {
            add_reaction(s, block_body(s, node[side] / BLOCK_NODES)->impulse_sum,
                         node_position(s, coordinates), impulse);
            add_to_sum(s, SUM_CONTACT_DISSIPATION, -work);
            if (!is_finite(lumped[side].mass) && !block_body(s, node[side] / BLOCK_NODES)->is_free)
                add_to_sum(s, SUM_REACTION_WORK, -work);
        }
        impulse = scaled(-1, impulse);
    }
}

/* The first of the nodes at one place does them all, pair by pair, so momentum is conserved and no
 * other thread touches them. Three or more are gone over again, as each pair disturbs the rest. */
INLINE void contact_bodies(const State *s, int parts, int node) {
    const int coincident = s->grid.role[node / BLOCK_NODES].coincident;
    if (coincident < 2)
        return;
    Index coordinates = place_coordinates(s, node_place(node));
    const int passes =
        coincident > 2 ? 3 : 1; /* each leaves a part of the error of the one before */
    for (int pass = 0; pass < passes; pass++)
        for (int a = 0; a < coincident; a++)
            for (int b = a + 1; b < coincident; b++) {
                const int pair[2] = {node + a * BLOCK_NODES, node + b * BLOCK_NODES};
                contact_pair(s, parts, pair, coordinates);
            }
}

/* ---- From constraints and walls ---- */

INLINE void hold_by_constraints(const State *s, int parts, int node, LumpedMass *lumped) {
    const BoundarySums *sums = boundary_sums(s, node);
    Vector impulse =
        scaled(lumped->mass, subtract(held_velocity(s, node, lumped->after), lumped->after));
    real work = apply_impulse(s, node, lumped, impulse);
    if (!(parts & PART_SUM_REACTIONS))
        return;
    add_to_sum(s, SUM_REACTION_WORK, work);
    const Vector position = node_position(s, place_coordinates(s, node_place(node)));
    FOR_AXES(k)
        if (sums->constraint.c[k] > 0)
            add_reaction(s, constraint_sum((int)sums->constraint.c[k]), position,
                         along_axis(k, impulse.c[k]));
}

/* These cancel the acceleration. The update drops the velocity, which particles never take. The
 * adjoint transfer would leave it on the particles by the wall, so a share is drained in each step.
 */
INLINE void hold_by_walls(const State *s, int parts, int node, Index coordinates,
                          LumpedMass *lumped) {
    const real drained = is_adjoint_node(s, node) ? R(0.1) : 0;
    Vector change = add_scaled(lumped->after, drained - 1, lumped->before);
    Vector impulse =
        scaled(lumped->mass, subtract(hold_at_walls(&s->walls, coordinates, change), change));
    apply_impulse(s, node, lumped, impulse);
    if (parts & PART_SUM_REACTIONS)
        add_wall_reaction(s, &s->walls, coordinates,
                          node_position(s, place_coordinates(s, node_place(node))), impulse);
}

/* A tip or a chip could slip between the nodes unseen, so any particle that sinks closes the gap.
 */
INLINE void contact_walls(const State *s, int parts, int node, Index coordinates,
                          LumpedMass *lumped) {
    for (int face = 0; face < 2 * DIM; face++) {
        if (s->walls.wall[face / 2][face % 2] != WALL_CONTACT)
            continue;
        Vector normal;
        int depth = 0;
        FOR_AXES(k) {
            normal.c[k] = k != face / 2 ? 0 : (real)(2 * (face % 2) - 1);
            depth += k == face / 2 ? depth_in_wall(&s->walls, coordinates, k, face % 2) : 0;
        }
        if (depth < 0)
            continue;
        real gap = boundary_sums(s, node)->penetration > 0
                       ? 0
                       : -find_outline(s, node, coordinates).distance - (real)depth;
        if (is_out_of_reach(s, gap, dot(lumped->before, normal)))
            continue;
        Vector impulse = scaled(lumped->mass,
                                contact_change(hold_at_walls(&s->walls, coordinates, lumped->after),
                                               normal, closing_speed(s, gap),
                                               VALUE(s->walls.friction[face / 2][face % 2])));
        real work = apply_impulse(s, node, lumped, impulse);
        if (dot(impulse, impulse) > 0)
            boundary_sums(s, node)->is_pressed = 1;
        if (parts & PART_SUM_REACTIONS) {
            add_reaction(s, SUM_WALL_IMPULSES + 3 * face, node_position(s, coordinates), impulse);
            add_to_sum(s, SUM_CONTACT_DISSIPATION, -work);
        }
    }
}

INLINE void support_node(const State *s, int parts, int node) {
    if (node == 0 && parts & PART_SUM_REACTIONS)
        add_to_sum(s, SUM_DURATION, VALUE(s->clock->kick));
    Index coordinates = place_coordinates(s, node_place(node));
    bool at_walls = is_at_walls(&s->walls, coordinates);
    bool held = s->particles.constraint && length(boundary_sums(s, node)->constraint) > 0;
    if (!(at_walls || held) || block_family(s, node / BLOCK_NODES) == FAMILY_RIGID)
        return;
    LumpedMass lumped = lumped_mass_of(s, node);
    if (lumped.mass == 0)
        return;
    if (held)
        hold_by_constraints(s, parts, node, &lumped);
    if (!at_walls)
        return;
    hold_by_walls(s, parts, node,
                  folds_at_walls(s, node) ? find_mirrors(&s->walls, coordinates).inside
                                          : coordinates,
                  &lumped);
    if (!is_adjoint_node(s, node))
        contact_walls(s, parts, node, coordinates, &lumped);
}

#endif
