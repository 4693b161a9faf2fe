/* Advancing nodes and particles, and checking that the result is sound: what all methods share. */
#ifndef STAGES_MOTION_H
#define STAGES_MOTION_H

#include "../physics/walls.h"
#include "particles.h"

INLINE NodeMotion *node_motion(const State *s, int node) {
    return (NodeMotion *)s->grid.nodes[NODES_MOTION] + node;
}

INLINE Vector *projected_velocity(const State *s, int node) {
    return (Vector *)s->grid.nodes[NODES_PROJECTED] + node;
}

/* Applies the walls to a node's velocity and acceleration, and stores the result. */
INLINE void finish_node(const State *s, int node, Index coordinates, NodeMotion state, bool moves) {
    Vector still = ZERO;
    if (s->parts & PART_PROJECTED) {
        Vector held = hold_at_walls(&s->walls, coordinates, state.velocity);
        *projected_velocity(s, node) = moves ? stop_at_walls(&s->walls, coordinates, held) : still;
        return;
    }
    NodeMotion motion = update_node_motion(&s->walls, coordinates, state.velocity,
                                           state.acceleration, VALUE(s->clock->kick));
    if (!moves)
        motion.velocity = still;
    *node_motion(s, node) = motion;
}

/* The nodes' motion at a particle. */
typedef struct {
    NodeMotion motion;
    Matrix velocity_gradient; /* per cell */
} Gathered;

/* One node's terms in Eqs. 27-29. */
INLINE void add_node_motion(const State *s, Gathered *sum, int node, int parts, real weight,
                            Vector gradient) {
    NodeMotion motion = *node_motion(s, node);
    sum->motion.velocity = add_scaled(sum->motion.velocity, weight, motion.velocity);
    sum->motion.acceleration = add_scaled(sum->motion.acceleration, weight, motion.acceleration);
    Vector straining = parts & PART_PROJECTED ? *projected_velocity(s, node) : motion.velocity;
    sum->velocity_gradient = add_outer(sum->velocity_gradient, straining, gradient);
}

INLINE bool is_finite(real value) {
    return value - value == 0;
}

/* Past an open face is an error, and past an outflow face is gone. Material may sink a little
 * into the other walls before their nodes stop it. */
INLINE void check_faces(const State *s, int p, Index node, Vector offset, LocalExtremes *extremes) {
    FOR_AXES(k)
        for (int side = 0; side < 2; side++) {
            int depth = depth_in_wall(&s->walls, node, k, side);
            if (depth < 0)
                continue;
            WallType type = s->walls.wall[k][side];
            real beyond = (real)depth + (side ? offset.c[k] : -offset.c[k]);
            if (beyond <= (type == WALL_OPEN || type == WALL_OUTFLOW ? R(1e-3) : 1))
                continue;
            if (type == WALL_OUTFLOW)
                s->particles.tag[p] |= TAG_GONE;
            else
                report_failure(s, p, FAILURE_LEFT_GRID, extremes);
        }
}

/* Stores the position at `offset` cells from `node`, re-based on its nearest node. */
INLINE void place_particle(const State *s, int p, Index node, Vector offset,
                           LocalExtremes *extremes) {
    FOR_AXES(k) {
        real whole = real_floor(offset.c[k] + R(0.5));
        if (real_abs(whole) < R(1 << 24)) {
            node.c[k] += (int)whole;
            offset.c[k] -= whole;
        } else if (!is_finite(whole)) {
            report_failure(s, p, FAILURE_NOT_FINITE, extremes);
        } else {
            report_failure(s, p, FAILURE_LEFT_GRID, extremes);
        }
        s->particles.node[k * s->particles.stride + p] = node.c[k];
    }
    store_vector(s, s->particles.offset, p, offset);
    check_faces(s, p, node, offset, extremes);
}

/* Eq. 28 */
INLINE void move_particle(const State *s, int p, Vector grid_velocity, LocalExtremes *extremes) {
    Vector move = scaled(VALUE(s->clock->dt) * VALUE(s->per_cell_size), grid_velocity);
    FOR_AXES(k)
        extremes->move = real_max(real_abs(move.c[k]), extremes->move);
    Vector offset = add_scaled(load_vector(s, s->particles.offset, p), 1, move);
    place_particle(s, p, nearest_node(s, p), offset, extremes);
}

/* Checks a particle's new state, and takes its speeds into Eq. 34. */
INLINE void check_particle(const State *s, int p, const MaterialPoint *point, Vector velocity,
                           LocalExtremes *extremes) {
    real change = volume_change(point->h);
    real speed = length(velocity);
    if (!is_finite(change + speed))
        report_failure(s, p, FAILURE_NOT_FINITE, extremes);
    else if (change <= -1)
        report_failure(s, p, FAILURE_INVERTED, extremes);
    else
        extremes->signal_speed = real_max(
            speed + material_wave_speed(&body_of(s, p)->material, point), extremes->signal_speed);
}

/* Eq. 27 */
INLINE Vector kicked_velocity(const State *s, int p, int parts, const Gathered *gathered) {
    return add_scaled(load_vector(s, s->particles.velocity, p),
                      parts & PART_KICK ? VALUE(s->clock->kick) : 0, gathered->motion.acceleration);
}

/* Stores a particle's new velocity, and strains and moves it if `parts` says so. */
INLINE void update_particle(const State *s, int p, int parts, const Gathered *gathered,
                            Vector velocity, LocalExtremes *extremes) {
    MaterialPoint point = load_point(s, p);
    if (parts & PART_STRAIN) {
        real scale = VALUE(s->clock->dt) * VALUE(s->per_cell_size);
        deform(&body_of(s, p)->material, &point, matrix_scaled(scale, gathered->velocity_gradient));
        store_point(s, p, &point);
        if (s->particles.velocity_gradient)
            store_matrix(s, s->particles.velocity_gradient, p, gathered->velocity_gradient);
    }
    store_vector(s, s->particles.velocity, p, velocity);
    if (parts & PART_MOVE)
        move_particle(s, p, gathered->motion.velocity, extremes);
    check_particle(s, p, &point, velocity, extremes);
}

#endif
