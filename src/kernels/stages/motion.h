/* Moving a particle, and checking that the result is sound. Every method ends its step here. */
#ifndef STAGES_MOTION_H
#define STAGES_MOTION_H

#include "../physics/walls.h"
#include "particles.h"

INLINE NodeMotion *node_motion(const State *s, int node) {
    return (NodeMotion *)s->grid.nodes[NODES_MOTION] + node;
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

#endif
