/* Linear equilibrium of a net. The stiffness is its points' forces, taken one unknown at a time. */
#ifndef DIMENSIONAL_STATICS_H
#define DIMENSIONAL_STATICS_H

#include "../sparse.h"
#include "points.h"

#include <stdlib.h>

INLINE real find_linear_forces(const State *s, const Net *net, const Stencil *stencil,
                               Vector *force) {
    Moduli moduli = moduli_of(net_material(s, net));
    if (is_plane_stress(s))
        moduli.lambda *= 2 * moduli.mu / (moduli.lambda + 2 * moduli.mu);
    const Tensor h = displacement_gradient(stencil);
    return find_forces(net, stencil, matrix_of(h), hooke_tangent(moduli, h), moduli.mu, force);
}

/* Brings the points and the forces on the nodes up to date with the displacements. */
static void settle_net(const State *s, const Net *net, int threads) {
    const State points = state_of_points(s, net);
    const Matrix at_rest = ZERO;
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int point = 0; point < net->points; point++) {
        Stencil stencil;
        load_stencil(net, point, &stencil);
        store_matrix(&points, points.particles.displacement_gradient, point, at_rest);
        for (int row = 0; row < net->state_rows; row++)
            *component(&points, points.particles.material.state, row, point) = 0;
        const Tensor h = displacement_gradient(&stencil);
        net->model->strain_point(&points, &s->bodies[net->body], point, &h, 0);
        net->excess_energy[point] =
            find_linear_forces(s, net, &stencil, link_force(net, net->first_link[point]));
    }
    sum_forces(s, net, threads);
}

/* The running sum of what holds each unknown, or 0. Held nodes take their displacements. */
static void find_holders(const State *s, const Net *net, int *holder) {
    for (int node = 0; node < net->nodes; node++) {
        const int p = net->first_particle + node;
        const NodeWalls near = walls_near(s, net, node);
        FOR_AXES(k) {
            int face = holding_face(&near.walls, near.place, k);
            int sum_index = holding_sum(s, p, k);
            holder[DIM * node + k] =
                sum_index || face < 0 ? sum_index : SUM_WALL_IMPULSES + 3 * face;
            displacement_at(net, node)->c[k] =
                sum_index ? *component(s, s->particles.held.velocity, k, p) : 0;
        }
    }
}

static void add_stiffness(const State *s, const Net *net, int point, const int *holder,
                          Sparse *matrix) {
    const Vector none = ZERO;
    Stencil stencil;
    load_stencil(net, point, &stencil);
    for (int i = 0; i < stencil.count; i++)
        stencil.displacement[i] = none;
    for (int j = 0; j < DIM * stencil.count; j++) {
        const int column = DIM * stencil.link[j / DIM].node + j % DIM;
        Vector force[MAX_LINKS] = ZERO;
        stencil.displacement[j / DIM].c[j % DIM] = 1;
        find_linear_forces(s, net, &stencil, force);
        stencil.displacement[j / DIM] = none;
        for (int i = 0; !holder[column] && i < DIM * stencil.count; i++) {
            const int row = DIM * stencil.link[i / DIM].node + i % DIM;
            if (!holder[row])
                add_term(matrix, row, column, -force[i / DIM].c[i % DIM]);
        }
    }
}

static const char *find_equilibrium(const State *s, const Net *net, const int *holder,
                                    double *change) {
    const size_t unknowns = (size_t)DIM * net->nodes;
    size_t terms = unknowns;
    for (int point = 0; point < net->points; point++) {
        size_t size = (size_t)DIM * (net->first_link[point + 1] - net->first_link[point]);
        terms += size * (size + 1) / 2;
    }
    Sparse *matrix = open_sparse(unknowns, terms);
    for (int point = 0; point < net->points; point++)
        add_stiffness(s, net, point, holder, matrix);
    for (size_t i = 0; i < unknowns; i++)
        if (holder[i])
            add_term(matrix, i, i, 1);
        else
            change[i] = *component(s, s->particles.acceleration, (int)(i % DIM),
                                   net->first_particle + (int)(i / DIM));
    return solve_sparse(matrix, 0, change, 1);
}

static void solve_net(const State *s, Net *net, Device *device) {
    if (s->clock->halt != RUNNING || s->clock->extremes.failure)
        return;
    int *holder = calloc((size_t)DIM * net->nodes, sizeof *holder);
    double *change = calloc((size_t)DIM * net->nodes, sizeof *change);
    const char *failure = "there is not enough memory";
    if (holder && change) {
        find_holders(s, net, holder);
        settle_net(s, net, device->threads);
        failure = find_equilibrium(s, net, holder, change);
    }
    if (failure)
        device_fail(device, "the static analysis failed: %s", failure);
    for (int node = 0; !failure && node < net->nodes; node++) {
        *displacement_at(net, node) =
            add_scaled(*displacement_at(net, node), 1, lanes_vector(change + (size_t)DIM * node));
        place_displaced(s, net->first_particle + node, *displacement_at(net, node));
    }
    settle_net(s, net, device->threads);
    carry_boundary_points(s, net);
    add_to_sum(s, SUM_DURATION, 1);
    for (int i = 0; !failure && i < DIM * net->nodes; i++)
        if (holder[i])
            add_reaction(s, holder[i], lanes_vector(net->position[i / DIM].c),
                         along_axis(i % DIM, -*component(s, s->particles.acceleration, i % DIM,
                                                         net->first_particle + i / DIM)));
    VALUE(s->clock->extremes.error) = 0; /* that of the body at rest */
    free(holder);
    free(change);
}

#endif
