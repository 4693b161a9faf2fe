/* The material point family from particles to nodes, and on the nodes. */
#ifndef STAGES_GIMP_NODES_H
#define STAGES_GIMP_NODES_H

#include "../physics/gimp.h"
#include "grid.h"
#include "motion.h"

INLINE GimpSums *gimp_sums(const State *s, int node) {
    return (GimpSums *)s->grid.nodes[NODES_GIMP_SUMS] + node;
}

INLINE Basis particle_basis(const State *s, int p) {
    real at_rest = VALUE(body_of(s, p)->half_width);
    Vector half_width = scaled(at_rest, corner_position(CORNERS - 1));
    if (s->method == METHOD_CPGIMP)
        half_width = stretched_half_width(at_rest, load_matrix(s, s->particles.gradient, p));
    return gimp_basis(load_vector(s, s->particles.offset, p), half_width);
}

INLINE void gimp_take_sample(const State *s, int p, GimpSample *sample) {
    const Material *material = &body_of(s, p)->material;
    MaterialPoint point = load_point(s, p);
    real mass = VALUE(material->density) * reference_volume(s, p);
    real volume = reference_volume(s, p) * (s->update_volume ? 1 + volume_change(point.h) : 1);
    Vector momentum = scaled(mass, load_vector(s, s->particles.velocity, p));
    if (s->particles.velocity_gradient) {
        Matrix change = matrix_scaled(mass, load_matrix(s, s->particles.velocity_gradient, p));
        momentum = subtract(momentum, apply(change, load_vector(s, s->particles.offset, p)));
        sample->momentum_change = change;
    }
    sample->basis = particle_basis(s, p);
    sample->own.mass = mass;
    sample->own.momentum = momentum;
    sample->own.force = scaled(mass, body_acceleration(s, p));
    if (s->particles.load)
        sample->own.force = add_scaled(sample->own.force, VALUE(s->per_cell_size),
                                       load_vector(s, s->particles.load, p));
    sample->stress_volume = matrix_scaled(volume * VALUE(s->per_cell_size),
                                          symmetric_matrix(material_stress(material, &point)));
}

INLINE void gimp_add_sample(const State *s, GimpSums *sums, const GimpSample *sample, Index shift) {
    add_gimp_sample(sums, sample, shift, s->particles.velocity_gradient != NULL);
}

/* A B-spline reaches well behind a wall, and zeroing the ghosts there would move the wall by a
 * fraction of a cell. Instead a ghost and the node opposite it each add the other's mirror image.
 * `coordinates` becomes that of the node inside, so that the wall does not also hold the ghost. */
INLINE GimpSums fold_at_walls(const State *s, int node, Index *coordinates) {
    Mirrors mirrors = find_mirrors(&s->walls, *coordinates);
    GimpSums sums = *gimp_sums(s, node);
    for (int axes = mirrors.axes; axes; axes = (axes - 1) & mirrors.axes) {
        Index shift;
        FOR_AXES(k)
            shift.c[k] = axes >> k & 1 ? mirrors.shift.c[k] : 0;
        const GimpSums *image = gimp_sums(s, node_near(s, node_place(node), shift));
        sums.mass += image->mass;
        sums.momentum = add_scaled(sums.momentum, 1, reflect(&mirrors, axes, image->momentum));
        sums.force = add_scaled(sums.force, 1, reflect(&mirrors, axes, image->force));
    }
    *coordinates = mirrors.inside;
    return sums;
}

/* Eqs. 2 and 4. A node under the mass cut-off gives particles no velocity, since dividing by so
 * little could give them any. It still passes on its force, which is bounded, so that momentum is
 * conserved. */
INLINE void gimp_update_node(const State *s, int node) {
    GimpSums sums = *gimp_sums(s, node);
    Index coordinates = place_coordinates(s, node_place(node));
    NodeMotion state = ZERO;
    bool has_mass = sums.mass > TINY;
    if (has_mass) {
        if (s->method == METHOD_BSPLINE)
            sums = fold_at_walls(s, node, &coordinates);
        state.velocity = scaled(1 / sums.mass, sums.momentum);
        state.acceleration = add_scaled(gravity(s), 1 / sums.mass, sums.force);
    }
    finish_node(s, node, coordinates, state, sums.mass > VALUE(s->mass_cutoff));
}

#endif
