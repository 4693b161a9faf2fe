/* Advancing particles: what all methods share. The functions that every particle passes
 * through have no branches, so that a CPU can vectorise the loops round them. */
#ifndef STAGES_MOTION_H
#define STAGES_MOTION_H

#include "../../physics/interpolation.h"
#include "../../physics/walls.h"
#include "grid.h"

/* The nodes' updated motion or, with UPDATE_PROJECTED, their projected velocity. */
INLINE Motion *node_motions(const State *s, Update update) {
    return (Motion *)ON_SECTOR(
        s->grid.nodes[update & UPDATE_PROJECTED ? NODES_PROJECTED : NODES_MOTION]);
}

/* What a particle takes from the nodes. */
typedef struct {
    Interpolated at;
    real unflattening[VELOCITY_LANES]; /* what WLS's filter adds to the interpolated velocity */
} Gathered;

INLINE void take_projected_slopes(const State *s, Update update, const int *node,
                                  const Basis *basis, int width, Interpolated *at) {
    if (!(update & UPDATE_PROJECTED))
        return;
    const Interpolated projected = interpolate_motion(node_motions(s, update), node, basis, width);
    FOR_AXES(k)
        lanes_copy(at->slope[k], projected.slope[k], VELOCITY_LANES);
}

INLINE Interpolated gather_motion(const State *s, Update update, const int *node,
                                  const Basis *basis, int width) {
    Interpolated at = interpolate_motion(node_motions(s, 0), node, basis, width);
    take_projected_slopes(s, update, node, basis, width, &at);
    return at;
}

/* What an Update leaves out has the size 0. */
typedef struct {
    real kick, filter, dt;
    real strain, move; /* the step over the cell size */
} UpdateSizes;

INLINE UpdateSizes update_sizes(const State *s, Update update) {
    real step = VALUE(s->clock->dt) * VALUE(s->per_cell_size);
    UpdateSizes sizes = {update & UPDATE_KICK ? VALUE(s->clock->kick) : 0,
                         update & UPDATE_KICK ? VALUE(s->clock->filter) : 0, VALUE(s->clock->dt),
                         update & UPDATE_STRAIN ? step : 0, update & UPDATE_MOVE ? step : 0};
    return sizes;
}

/* The greatest wave speed that a spring on the surface may stand for, if it is not to limit the
 * step. A measured step allows for the springs, so it softens them only so far. */
INLINE real fastest_spring(const State *s) {
    return R(SPRING_COURANT) * VALUE(s->cell_size) / (VALUE(s->clock->whole_dt) + TINY) *
           real_max(1, VALUE(s->clock->lengthened) / R(1 + SPRING_SOFTENING));
}

/* The velocity gradient times the step. */
INLINE Matrix deformation_increment(const UpdateSizes *sizes, const Interpolated *at) {
    return matrix_scaled(sizes->strain, velocity_gradient(at));
}

/* Eq. 27. WLS's filter is a slight pull towards the fitted velocity: it drains the motion between
 * particles that the grid cannot see and would otherwise let grow. Returns the new speed. */
INLINE real accelerate_particle(const State *s, const UpdateSizes *sizes, bool filtered, int p,
                                const Gathered *gathered) {
    const real *motion = gathered->at.motion.c;
    Vector velocity = add_scaled(load_vector(s, s->particles.velocity, p), sizes->kick,
                                 lanes_vector(motion + MOTION_ACCELERATION));
    if (filtered) {
        Vector fitted = add_scaled(lanes_vector(motion + MOTION_VELOCITY), 1,
                                   lanes_vector(gathered->unflattening));
        velocity = add_scaled(velocity, sizes->filter, subtract(fitted, velocity));
    }
    store_vector(s, s->particles.velocity, p, velocity);
    return length(velocity);
}

/* WLS has kicked its particles before it gathers. */
INLINE real new_speed(const State *s, const UpdateSizes *sizes, Family family, int p,
                      const Gathered *gathered) {
    return family == FAMILY_WLS
               ? length(load_vector(s, s->particles.velocity, p))
               : accelerate_particle(s, sizes, family == FAMILY_DIRECT, p, gathered);
}

INLINE bool keeps_gradient(const State *s, Update update) {
    return s->particles.velocity_gradient && update & UPDATE_STRAIN;
}

INLINE void keep_gradient(const State *s, int p, const Gathered *gathered) {
    store_matrix(s, s->particles.velocity_gradient, p, velocity_gradient(&gathered->at));
}

/* Re-bases the position at `offset` cells from `node` on its nearest node. One that is not a number
 * ends up far outside. */
INLINE void rebase(Index *node, Vector *offset) {
    const real far = R(1 << 24);
    FOR_AXES(k) {
        real whole = real_max(real_min(real_floor(offset->c[k] + R(0.5)), far), -far);
        node->c[k] += (int)whole;
        offset->c[k] -= whole;
    }
}

/* Stores such a position, and returns whether its nearest node is on or beyond a face. */
INLINE bool place_particle(const State *s, int p, Index node, Vector offset) {
    rebase(&node, &offset);
    FOR_AXES(k)
        s->particles.node[k * s->particles.stride + p] = node.c[k];
    store_vector(s, s->particles.offset, p, offset);
    return is_at_walls(&s->walls, node);
}

/* In cells: how far from its site seeding may leave a particle. */
#define SEEDING_ROUND_OFF (PRECISION == 32 ? R(1e-6) : R(1e-9))

typedef struct {
    real distance; /* the most along one axis, in cells */
    bool at_walls;
} Move;

INLINE Vector step_of(const UpdateSizes *sizes, const Gathered *gathered, Move *move) {
    const Vector step = scaled(sizes->move, lanes_vector(gathered->at.motion.c + MOTION_VELOCITY));
    FOR_AXES(k)
        move->distance = real_max(real_abs(step.c[k]), move->distance);
    return step;
}

/* Eq. 28. Only a pass with UPDATE_MOVE may call it: any other may be followed by a scatter, so not
 * even a NaN may shift the particle. */
INLINE Move move_particle(const State *s, const UpdateSizes *sizes, int p,
                          const Gathered *gathered) {
    Move move = {0, false};
    const Vector step = step_of(sizes, gathered, &move);
    move.at_walls = place_particle(s, p, nearest_node(s, p),
                                   add_scaled(load_vector(s, s->particles.offset, p), 1, step));
    return move;
}

INLINE bool is_finite(real value) {
    return real_abs(value) < R(INFINITY);
}

/* Past an open face is an error, and past an outflow face is gone. Material may sink a little
 * into the other walls before their nodes stop it. */
INLINE void check_faces(const State *s, int p, LocalExtremes *extremes) {
    const real on_the_face = R(1e-3); /* in cells: as much as seeding allows, for round-off */
    const real deepest = 1;           /* any further, and a stencil would leave the ghost nodes */
    ROLLED
    for (int face = 0; face < 2 * DIM; face++) {
        const int k = face / 2;
        const WallType type = s->walls.wall[k][face % 2];
        const int node = s->particles.node[k * s->particles.stride + p];
        const real offset = present_offset_along(s, p, k);
        const real beyond =
            face % 2 ? (real)(node - s->walls.cells[k]) + offset : -((real)node + offset);
        if (!is_finite(offset))
            report_failure(s, p, FAILURE_NOT_FINITE, extremes);
        if (beyond <= (real)s->walls.slack[k] +
                          (type == WALL_OPEN || type == WALL_OUTFLOW ? on_the_face : deepest))
            continue;
        if (type != WALL_OUTFLOW) {
            report_failure(s, p, FAILURE_LEFT_GRID, extremes);
            continue;
        }
        s->particles.tag[p] |= TAG_GONE;
        if (keeps_geometry(s))
            raise_flag(&s->clock->needs_rebuilding);
    }
}

/* `speed` is the particle's plus that of its waves (Eq. 34), which is not finite if anything is
 * wrong. */
INLINE void check_speed(const State *s, int p, real speed, LocalExtremes *extremes) {
    if (is_finite(speed))
        return;
    const real change = volume_change_of(s, p);
    report_failure(s, p, change <= -1 && is_finite(change) ? FAILURE_INVERTED : FAILURE_NOT_FINITE,
                   extremes);
}

/* For the few particles that are at a wall, or whose speed is not finite. */
INLINE void inspect_particle(const State *s, int p, real speed, LocalExtremes *extremes) {
    check_faces(s, p, extremes);
    check_speed(s, p, speed, extremes);
}

#endif
