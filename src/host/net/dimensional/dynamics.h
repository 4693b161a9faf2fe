/* Centred differences on a net: Eqs. 39-44 of the WLS paper. */
#ifndef DIMENSIONAL_DYNAMICS_H
#define DIMENSIONAL_DYNAMICS_H

#include "kernels/cpu/extremes.h"
#include "points.h"

INLINE Matrix inverse_transposed(Matrix h) {
    return matrix_scaled(1 / (1 + volume_change(h)), cofactor(plus_identity(h)));
}

/* An elastic stabilization would resist plastic flow, so it softens as the secant modulus does. */
INLINE real secant_modulus(const Material *material, const MaterialPoint *point) {
    real flow = point->plastic_strain;
    return flow > 0
               ? 1 / (1 / VALUE(material->mu) + 3 * flow * flow / (fabs(point->dissipation) + TINY))
               : VALUE(material->mu);
}

/* The speed that gives a step in the same proportion to this point's stable one, by the bound of
 * Flanagan and Belytschko, as a regular triangle of the cell size has. */
INLINE real point_speed(const State *s, const Material *material, const Stencil *stencil,
                        const MaterialPoint *point) {
    Matrix to_current = inverse_transposed(point->h);
    real sum = 0;
    for (int i = 0; i < stencil->count; i++) {
        Vector gradient = apply(to_current, lanes_vector(stencil->link[i].gradient.c));
        sum += dot(gradient, gradient);
    }
    return material_wave_speed(material, point) * VALUE(s->cell_size) *
           sqrt(stencil->count * sum / 12);
}

/* A failed point carries nothing: its neighbours are fixed, so it could not flow as rubble does. */
INLINE void strain_point(const State *s, const Net *net, int index, LocalExtremes *extremes) {
    const Body *body = &s->bodies[net->body];
    PointHistory *history = history_of(net, index);
    MaterialPoint *point = &history->material;
    if (history->has_failed)
        return;
    Stencil stencil;
    load_stencil(net, index, &stencil);
    Matrix h = displacement_gradient(&stencil);
    const bool is_sound = volume_change(h) > -1;
    if (is_sound) {
        deform(
            &body->material, point,
            product(matrix_add_scaled(h, -1, point->h), transpose(inverse_transposed(point->h))));
        point->h = h;
    } else if (!body->can_fail) {
        report_failure(s, net->first_particle + stencil.link[0].node,
                       is_finite(trace(h)) ? FAILURE_INVERTED : FAILURE_NOT_FINITE, extremes);
    }
    Matrix piola = product(symmetric_matrix(material_stress(&body->material, point)),
                           cofactor(plus_identity(point->h)));
    real modulus = secant_modulus(&body->material, point);
    if (body->can_fail && (!is_sound || is_overstrained(body, point))) {
        history->has_failed = true;
        point->dissipation += material_energy(&body->material, point);
        piola = matrix_scaled(modulus = 0, piola);
    }
    real energy =
        find_forces(net, &stencil, h, piola, modulus, link_force(net, net->first_link[index]));
    /* What softening takes from the stabilization's energy is dissipated. */
    history->softened += history->excess_energy * (1 - modulus / history->modulus);
    history->excess_energy = energy;
    history->modulus = modulus;
    extremes->signal_speed =
        real_max(point_speed(s, &body->material, &stencil, point), extremes->signal_speed);
}

static void strain_points(const State *s, const Net *net, int threads) {
#pragma omp parallel num_threads(threads)
    {
        LocalExtremes own = ZERO;
#pragma omp for schedule(static) nowait
        for (int point = 0; point < net->points; point++)
            strain_point(s, net, point, &own);
#pragma omp for schedule(static) nowait
        for (int p = net->first_particle; p < net->first_particle + net->nodes; p++)
            if (is_at_walls(&s->walls, nearest_node(s, p)))
                check_faces(s, p, &own);
        merge_extremes(&s->clock->extremes, &own);
    }
    carry_load_points(s, net);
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
    strain_points(s, net, threads);
}

/* A rigid surface as a node sees it. */
typedef struct {
    real gap, friction;
    Vector normal, velocity; /* the normal points into it */
} Barrier;

/* Returns the impulse on the node. One that has sunk in is eased out. */
INLINE Vector meet_barrier(const State *s, const Footing *footing, Mover *mover, Barrier barrier) {
    real allowed = barrier.gap * (barrier.gap > 0 ? 1 : 0.05) / VALUE(s->clock->dt);
    Vector change = hold_at_walls(&footing->walls, footing->place,
                                  contact_change(subtract(mover->after, barrier.velocity),
                                                 barrier.normal, allowed, barrier.friction));
    Vector impulse = scaled(mover->mass, change);
    mover->after = add_scaled(mover->after, 1, change);
    tally(s, ACCOUNT_WORK, dot(impulse, barrier.velocity));
    tally(s, ACCOUNT_CONTACT_DISSIPATION,
          dot(impulse,
              add_scaled(barrier.velocity, -0.5, add_scaled(mover->before, 1, mover->after))));
    return impulse;
}

/* By the tangent plane of its nearest particle, found where the body lay at rest. */
INLINE bool find_barrier(const State *s, const Obstacle *obstacle, int p, Barrier *barrier) {
    const int anchor = obstacle->first_particle;
    Matrix turn = plus_identity(load_matrix(s, s->particles.gradient, anchor));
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
    *barrier =
        (Barrier){point_dot(outward, point_difference(at, obstacle->samples[nearest].position)),
                  VALUE(s->friction), scaled(-1, apply(turn, lanes_vector(outward.c))),
                  load_vector(s, s->particles.velocity, anchor + nearest)};
    return true;
}

INLINE void meet_surroundings(const State *s, const Net *net, int p, const Footing *footing,
                              Mover *mover) {
    for (const Obstacle *other = net->obstacle; other < net->obstacle + net->obstacles; other++) {
        Barrier barrier;
        if (!find_barrier(s, other, p, &barrier))
            continue;
        Vector impulse = meet_barrier(s, footing, mover, barrier);
        tally_vector(s, s->bodies[net->body].account, impulse);
        tally_vector(s, s->bodies[other->body].account, scaled(-1, impulse));
    }
    for (int face = 0; face < 2 * DIM; face++) {
        const int k = face / 2;
        if (!wall_pushes(s->walls.wall[k][face % 2]))
            continue;
        Barrier wall = {.friction = VALUE(s->walls.friction[k][face % 2])};
        wall.normal.c[k] = 2 * (face % 2) - 1;
        wall.gap = wall.normal.c[k] *
                   (s->grid_min[k] + face % 2 * s->walls.cells[k] * VALUE(s->cell_size) -
                    current_position(s, p, k));
        if (wall.gap < VALUE(s->cell_size))
            tally_vector(s, ACCOUNT_WALLS + 3 * face, meet_barrier(s, footing, mover, wall));
    }
}

INLINE void accelerate_node(const State *s, const Net *net, int node) {
    const int p = net->first_particle + node;
    const real kick = VALUE(s->clock->kick);
    const Footing footing = footing_of(s, net, node);
    Mover mover = {.mass = particle_mass(s, p), .before = load_vector(s, s->particles.velocity, p)};
    mover.after =
        add_scaled(mover.before, kick / mover.mass, load_vector(s, s->particles.acceleration, p));
    if (is_at_walls(&footing.walls, footing.place)) {
        Vector held = hold_at_walls(&footing.walls, footing.place, mover.after);
        tally_holding_walls(s, &footing.walls, footing.place,
                            scaled(mover.mass, subtract(held, mover.after)));
        mover.after = held;
    }
    meet_surroundings(s, net, p, &footing, &mover);
    FOR_AXES(k) {
        const int account = s->particles.holder ? (int)*component(s, s->particles.holder, k, p) : 0;
        if (account == 0)
            continue;
        real held = *component(s, s->particles.held_velocity, k, p);
        real impulse = mover.mass * (held - mover.after.c[k]);
        tally(s, account + k, impulse);
        tally(s, ACCOUNT_WORK, impulse * (held + mover.before.c[k]) / 2);
        mover.after.c[k] = held;
    }
    store_vector(s, s->particles.acceleration, p,
                 scaled(1 / kick, subtract(mover.after, mover.before)));
}

static void accelerate_net(const State *s, Net *net, int threads) {
    if (s->clock->halt != RUNNING)
        return;
    sum_forces(s, net, threads);
    tally(s, ACCOUNT_DURATION, VALUE(s->clock->kick));
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int node = 0; node < net->nodes; node++)
        accelerate_node(s, net, node);
}

#endif
