/* Centred differences on a net: Eqs. 39-44 of the WLS paper. */
#ifndef DIMENSIONAL_DYNAMICS_H
#define DIMENSIONAL_DYNAMICS_H

#include "kernels/cpu/extremes.h"
#include "points.h"

INLINE Matrix inverse_transposed(Matrix h) {
    return matrix_of(inverse_transpose(tensor_of(h)));
}

/* An elastic stabilization would resist plastic flow, so it softens as the secant modulus does. */
INLINE real secant_modulus(const State *points, real mu, int point) {
    const real flow = value_or_zero(points, points->particles.material.plastic_strain, point);
    const real work = fabs(value_or_zero(points, points->particles.material.dissipation, point));
    return flow > 0 ? 1 / (1 / mu + 3 * flow * flow / (work + TINY)) : mu;
}

/* The speed that gives a step in the same proportion to this point's stable one, by the bound of
 * Flanagan and Belytschko, as a regular triangle of the cell size has. */
INLINE real point_speed(const State *s, const Stencil *stencil, Matrix h, real wave_speed) {
    Matrix to_current = inverse_transposed(h);
    real sum = 0;
    for (int i = 0; i < stencil->count; i++) {
        Vector gradient = apply(to_current, lanes_vector(stencil->link[i].gradient.c));
        sum += dot(gradient, gradient) + stencil->link[i].hoop * stencil->link[i].hoop;
    }
    return wave_speed * VALUE(s->cell_size) * sqrt(stencil->count * sum / 12);
}

/* A failed point carries nothing: its neighbours are fixed, so it could not flow as rubble does. */
HOT void strain_point(const State *s, const State *points, const Net *net, int point, real dt,
                      LocalExtremes *extremes) {
    const Body *body = &s->bodies[net->body];
    if (net->has_failed[point])
        return;
    Stencil stencil;
    load_stencil(net, point, &stencil);
    const Tensor before = whole_gradient(points, point);
    Tensor wanted = displacement_gradient(&stencil);
    if (is_plane_stress(s)) /* the material finds its own thickness */
        wanted.c[2][2] = before.c[2][2];
    const bool is_sound = jacobian_excess(wanted) > -1 && volume_change(matrix_of(wanted)) > -1;
    if (!is_sound && !body->can_fail)
        report_failure(s, net->first_particle + stencil.link[0].node,
                       is_finite(tensor_trace(wanted)) ? FAILURE_INVERTED : FAILURE_NOT_FINITE,
                       extremes);
    const Matrix h = matrix_of(is_sound ? wanted : before);
    const Tensor increment =
        tensor_product(tensor_add_scaled(is_sound ? wanted : before, -1, before),
                       tensor_transpose(inverse_transpose(before)));
    const real wave_speed = net->model->strain_point(points, body, point, &increment, dt);
    store_matrix(points, points->particles.displacement_gradient, point,
                 h); /* so no round-off gathers in it */
    Symmetric stress;
    net->model->find_stress(points, &body->material, point, &stress);
    Tensor piola = piola_stress(whole_gradient(points, point), stress);
    real modulus = secant_modulus(points, VALUE(body->material.mu), point) *
                   fmax(1e-6, 1 - variable_or_zero(points, ROW_softening, point));
    if (body->can_fail && (!is_sound || has_broken(points, body, point, stress))) {
        net->has_failed[point] = true;
        *component(points, points->particles.material.dissipation, 0, point) +=
            net->model->find_energy(points, &body->material, point);
        piola = tensor_scaled(modulus = 0, piola);
    }
    real energy = find_forces(net, &stencil, matrix_of(wanted), piola, modulus,
                              link_force(net, net->first_link[point]));
    /* What softening takes from the stabilization's energy is dissipated. */
    net->softened[point] += net->excess_energy[point] * (1 - modulus / net->modulus[point]);
    net->excess_energy[point] = energy;
    net->modulus[point] = modulus;
    extremes->signal_speed =
        real_max(point_speed(s, &stencil, h, wave_speed), extremes->signal_speed);
}

static void strain_points(const State *s, const Net *net, real dt, int threads) {
    const State points = state_of_points(s, net);
#pragma omp parallel num_threads(threads)
    {
        LocalExtremes own = ZERO;
#pragma omp for schedule(static) nowait
        for (int point = 0; point < net->points; point++)
            strain_point(s, &points, net, point, dt, &own);
#pragma omp for schedule(static) nowait
        for (int p = net->first_particle; p < net->first_particle + net->nodes; p++)
            if (is_at_walls(&s->walls, nearest_node(s, p)))
                check_faces(s, p, &own);
        merge_extremes(&s->clock->extremes, &own);
    }
    carry_boundary_points(s, net);
}

static void move_net(const State *s, Net *net, int threads) {
    if (s->clock->halt != RUNNING)
        return;
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int node = 0; node < net->nodes; node++) {
        const int p = net->first_particle + node;
        Vector velocity =
            add_scaled(load_vector(s, s->particles.velocity, p), VALUE(s->clock->kick),
                       load_vector(s, s->particles.acceleration, p));
        store_vector(s, s->particles.velocity, p, velocity);
        *displacement_at(net, node) =
            add_scaled(*displacement_at(net, node), VALUE(s->clock->dt), velocity);
        place_displaced(s, p, *displacement_at(net, node));
        if (s->particles.damped)
            damp_particle(s, p);
    }
    strain_points(s, net, VALUE(s->clock->dt), threads);
}

/* A rigid surface as a node sees it. */
typedef struct {
    real gap, friction;
    Vector normal, velocity; /* the normal points into it */
} RigidSurface;

/* Returns the impulse on the node. One that has sunk in is eased out. */
INLINE Vector contact_surface(const State *s, const NodeWalls *near, LumpedMass *lumped,
                              RigidSurface surface) {
    const real easing = 0.05; /* of its depth in a step; all at once would throw it off */
    real allowed = surface.gap * (surface.gap > 0 ? 1 : easing) / VALUE(s->clock->dt);
    Vector change = hold_at_walls(&near->walls, near->place,
                                  contact_change(subtract(lumped->after, surface.velocity),
                                                 surface.normal, allowed, surface.friction));
    Vector impulse = scaled(lumped->mass, change);
    lumped->after = add_scaled(lumped->after, 1, change);
    add_to_sum(s, SUM_REACTION_WORK, dot(impulse, surface.velocity));
    add_to_sum(s, SUM_CONTACT_DISSIPATION,
               dot(impulse, add_scaled(surface.velocity, -0.5,
                                       add_scaled(lumped->before, 1, lumped->after))));
    return impulse;
}

/* By the tangent plane of its nearest particle, found where the body lay at rest. */
INLINE bool find_rigid_surface(const State *s, const Obstacle *obstacle, int p,
                               RigidSurface *surface) {
    const int anchor = obstacle->first_particle;
    Matrix turn = plus_identity(load_matrix(s, s->particles.displacement_gradient, anchor));
    Point at = obstacle->samples[0].position;
    FOR_AXES(i)
        FOR_AXES(k)
            at.c[i] += turn.c[k][i] * (current_position(s, p, k) - current_position(s, anchor, k));
    int nearest = -1;
    double least = VALUE(s->cell_size) * VALUE(s->cell_size);
    for (BinItems near = items_at(&obstacle->bins, at); near.next < near.end; near.next++) {
        Point apart = point_difference(at, obstacle->samples[*near.next].position);
        if (point_dot(apart, apart) < least) {
            least = point_dot(apart, apart);
            nearest = *near.next;
        }
    }
    if (nearest < 0)
        return false;
    Point outward = point_unit(obstacle->samples[nearest].area);
    *surface = (RigidSurface){
        point_dot(outward, point_difference(at, obstacle->samples[nearest].position)),
        VALUE(interface_between(s, body_of(s, p), &s->bodies[obstacle->body])->friction),
        scaled(-1, apply(turn, lanes_vector(outward.c))),
        load_vector(s, s->particles.velocity, anchor + nearest)};
    return true;
}

INLINE void contact_surroundings(const State *s, const Net *net, int p, const NodeWalls *near,
                                 LumpedMass *lumped) {
    for (const Obstacle *other = net->obstacle; other < net->obstacle + net->obstacles; other++) {
        RigidSurface surface;
        if (!find_rigid_surface(s, other, p, &surface))
            continue;
        Vector impulse = contact_surface(s, near, lumped, surface);
        add_reaction(s, s->bodies[net->body].impulse_sum, position_of(s, p), impulse);
        add_reaction(s, s->bodies[other->body].impulse_sum, position_of(s, p), scaled(-1, impulse));
    }
    for (int face = 0; face < 2 * DIM; face++) {
        const int k = face / 2;
        if (!wall_pushes(s->walls.wall[k][face % 2]))
            continue;
        RigidSurface wall = {.friction = VALUE(s->walls.friction[k][face % 2])};
        wall.normal.c[k] = 2 * (face % 2) - 1;
        wall.gap = wall.normal.c[k] *
                   (s->grid_min[k] + face % 2 * s->walls.cells[k] * VALUE(s->cell_size) -
                    current_position(s, p, k));
        if (wall.gap < VALUE(s->cell_size))
            add_reaction(s, SUM_WALL_IMPULSES + 3 * face, position_of(s, p),
                         contact_surface(s, near, lumped, wall));
    }
}

HOT void accelerate_node(const State *s, const Net *net, int node) {
    const int p = net->first_particle + node;
    const real kick = VALUE(s->clock->kick);
    const NodeWalls near = walls_near(s, net, node);
    LumpedMass lumped = {.mass = particle_mass(s, p),
                         .before = load_vector(s, s->particles.velocity, p)};
    lumped.after =
        add_scaled(lumped.before, kick / lumped.mass, load_vector(s, s->particles.acceleration, p));
    if (is_at_walls(&near.walls, near.place)) {
        Vector held = hold_at_walls(&near.walls, near.place, lumped.after);
        add_wall_reaction(s, &near.walls, near.place, position_of(s, p),
                          scaled(lumped.mass, subtract(held, lumped.after)));
        lumped.after = held;
    }
    contact_surroundings(s, net, p, &near, &lumped);
    FOR_AXES(k) {
        const int sum_index = holding_sum(s, p, k);
        if (sum_index == 0)
            continue;
        real held = *component(s, s->particles.held.velocity, k, p);
        real impulse = lumped.mass * (held - lumped.after.c[k]);
        add_reaction(s, sum_index, position_of(s, p), along_axis(k, impulse));
        add_to_sum(s, SUM_REACTION_WORK, impulse * (held + lumped.before.c[k]) / 2);
        lumped.after.c[k] = held;
    }
    store_vector(s, s->particles.acceleration, p,
                 scaled(1 / kick, subtract(lumped.after, lumped.before)));
}

static void accelerate_net(const State *s, Net *net, int threads) {
    if (s->clock->halt != RUNNING)
        return;
    sum_forces(s, net, threads);
    add_to_sum(s, SUM_DURATION, VALUE(s->clock->kick));
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int node = 0; node < net->nodes; node++)
        accelerate_node(s, net, node);
}

#endif
