/* A point of a net: its deformation, and the forces that it puts on its nodes. */
#ifndef DIMENSIONAL_POINTS_H
#define DIMENSIONAL_POINTS_H

#include "../net.h"
#include "kernels/cpu/material.h"
#include "kernels/stages/all.h"

/* The state with the net's points in the place of its particles, to hand to the material model. */
INLINE State state_of_points(const State *s, const Net *net) {
    State points = *s;
    points.particles = net->point_arrays;
    return points;
}

INLINE const Material *net_material(const State *s, const Net *net) {
    return &s->bodies[net->body].material;
}

INLINE Matrix point_gradient(const State *points, int point) {
    return load_matrix(points, points->particles.displacement_gradient, point);
}

INLINE Vector *displacement_at(const Net *net, int node) {
    return (Vector *)net->displacement + node;
}

INLINE Vector *link_force(const Net *net, int link) {
    return (Vector *)net->link_force + link;
}

/* A point's links, and a displacement for each. */
typedef struct {
    int point, count;
    const Link *link;
    Vector displacement[MAX_LINKS];
} Stencil;

INLINE void load_stencil(const Net *net, int point, Stencil *stencil) {
    stencil->point = point;
    stencil->link = net->link + net->first_link[point];
    stencil->count = net->first_link[point + 1] - net->first_link[point];
    for (int i = 0; i < stencil->count; i++)
        stencil->displacement[i] = *displacement_at(net, stencil->link[i].node);
}

INLINE Tensor displacement_gradient(const Stencil *stencil) {
    Matrix h = ZERO;
    for (int i = 0; i < stencil->count; i++)
        h = add_outer(h, subtract(stencil->displacement[i], stencil->displacement[0]),
                      lanes_vector(stencil->link[i].gradient.c));
    Tensor whole = tensor_of(h);
    for (int i = 0; DIM == 2 && i < stencil->count; i++)
        whole.c[2][2] += stencil->link[i].hoop * stencil->displacement[i].c[0];
    return whole;
}

/* MPFEM's gradient cannot see a chequerboard. The energy of what it misses, by the distance of each
 * neighbour, keeps those modes above the physical ones; it has no bulk modulus, so cannot lock.
 * Adds its forces, takes its part from the first Piola stress, and returns it. */
INLINE real stabilize(const Net *net, const Stencil *stencil, Matrix h, real modulus, Matrix *piola,
                      Vector *force) {
    int own = 0;
    while (own + 1 < stencil->count && stencil->link[own].node != stencil->point)
        own++;
    const real weight = net->stabilization * modulus * DIM / (stencil->count - 1);
    real energy = 0;
    for (int i = 0; i < stencil->count; i++) {
        if (i == own)
            continue;
        Vector arm = lanes_vector(
            point_difference(net->position[stencil->link[i].node], net->position[stencil->point])
                .c);
        Vector rest =
            subtract(subtract(stencil->displacement[i], stencil->displacement[own]), apply(h, arm));
        Vector pull = scaled(weight / dot(arm, arm), rest);
        energy += dot(pull, rest) / 2;
        force[i] = subtract(force[i], pull);
        force[own] = add_scaled(force[own], 1, pull);
        *piola = add_outer(*piola, scaled(-1, pull), arm);
    }
    return energy;
}

/* Eq. 41 of the WLS paper, in the reference frame. Forces are over the volume of a cell. Returns
 * the stabilization's energy. */
INLINE real find_forces(const Net *net, const Stencil *stencil, Matrix h, Tensor stress,
                        real modulus, Vector *force) {
    Matrix piola = matrix_of(stress);
    const Vector none = ZERO;
    for (int i = 0; i < stencil->count; i++)
        force[i] = add_scaled(none, DIM == 2 ? -stress.c[2][2] * stencil->link[i].hoop : 0,
                              corner_position(1));
    real energy = net->stabilization > 0 ? stabilize(net, stencil, h, modulus, &piola, force) : 0;
    for (int i = 0; i < stencil->count; i++)
        force[i] =
            scaled(net->volume[stencil->point],
                   subtract(force[i], apply(piola, lanes_vector(stencil->link[i].gradient.c))));
    return energy;
}

/* The body's weight and loads at a node, and the pull of its points. */
INLINE Vector force_on_node(const State *s, const Net *net, int node) {
    const int p = net->first_particle + node;
    Vector force = scaled(particle_mass(s, p), add_scaled(gravity(s), 1, body_acceleration(s, p)));
    for (int i = net->first_of_node[node]; i < net->first_of_node[node + 1]; i++)
        force = add_scaled(force, 1, *link_force(net, net->link_of_node[i]));
    return force;
}

/* Leaves the force on each node in its `acceleration`. */
INLINE void sum_forces(const State *s, const Net *net, int threads) {
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int node = 0; node < net->nodes; node++)
        store_vector(s, s->particles.acceleration, net->first_particle + node,
                     force_on_node(s, net, node));
    for (int i = 0; i < net->boundary_points; i++) {
        const BoundaryPoint *load = &net->boundary_point[i];
        Vector force =
            load_vector(s, s->particles.loads.load, net->first_particle + net->nodes + i);
        for (int c = 0; c < CORNERS / 2; c++)
            FOR_AXES(k)
                *component(s, s->particles.acceleration, k, net->first_particle + load->node[c]) +=
                    load->weight[c] * VALUE(s->per_cell_size) * force.c[k];
    }
}

/* The first running sum of the constraint that holds a particle along an axis, or 0. */
INLINE int holding_sum(const State *s, int p, int axis) {
    const int number = s->particles.held.constraint
                           ? (int)*component(s, s->particles.held.constraint, axis, p)
                           : 0;
    return number > 0 ? constraint_sum(number) : 0;
}

/* The walls as a node knows them: its place is 0 or 2 on a face that it started on, and else 1. */
typedef struct {
    Walls walls;
    Index place;
} NodeWalls;

INLINE NodeWalls walls_near(const State *s, const Net *net, int node) {
    NodeWalls near = {s->walls, {{0}}};
    FOR_AXES(k) {
        double cells = (net->position[node].c[k] - s->grid_min[k]) * VALUE(s->per_cell_size);
        near.place.c[k] = (cells > 1e-6) + (cells > s->walls.cells[k] - 1e-6);
        near.walls.cells[k] = 2;
    }
    return near;
}

INLINE void place_displaced(const State *s, int p, Vector displacement) {
    const Index origin = ZERO;
    Vector cells;
    FOR_AXES(k)
        cells.c[k] = (reference_position(s, p, k) - s->grid_min[k] + displacement.c[k]) *
                     VALUE(s->per_cell_size);
    place_particle(s, p, origin, cells);
}

/* Boundary points follow their facets. */
INLINE void carry_boundary_points(const State *s, const Net *net) {
    const State points = state_of_points(s, net);
    for (int i = 0; i < net->boundary_points; i++) {
        const BoundaryPoint *load = &net->boundary_point[i];
        const int p = net->first_particle + net->nodes + i;
        Vector displacement = ZERO;
        Vector velocity = ZERO;
        for (int c = 0; c < CORNERS / 2; c++) {
            displacement =
                add_scaled(displacement, load->weight[c], *displacement_at(net, load->node[c]));
            velocity = add_scaled(
                velocity, load->weight[c],
                load_vector(s, s->particles.velocity, net->first_particle + load->node[c]));
        }
        place_displaced(s, p, displacement);
        store_vector(s, s->particles.velocity, p, velocity);
        store_matrix(s, s->particles.displacement_gradient, p,
                     point_gradient(&points, load->point));
        if (is_plane_stress(s))
            *solver_variable(s, ROW_thickness_change, p) =
                *solver_variable(&points, ROW_thickness_change, load->point);
        s->particles.tag[p] |= net->has_failed[load->point] ? TAG_FAILED : 0;
    }
}

#endif
