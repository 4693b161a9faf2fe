/* The end of a node's update, for all methods. */
#ifndef STAGES_NODE_MOTION_H
#define STAGES_NODE_MOTION_H

#include "../conditions/boundary.h"
#include "motion.h"
#include "running_sums.h"

typedef struct {
    Vector velocity, acceleration;
} NodeMotion;

/* Eq. 26: advances a node's velocity and stores the result. The forces already include the
 * reactions of holding walls and constraints, but a node that has no mass, or leans on others, must
 * still obey them. */
INLINE void finish_node(const State *s, Update update, int node, Index coordinates,
                        NodeMotion state, bool moves) {
    real kick = VALUE(s->clock->kick);
    if (s->particles.held.constraint) {
        Vector unhindered = add_scaled(state.velocity, kick, state.acceleration);
        if (update & UPDATE_PROJECTED)
            state.velocity = held_velocity(s, node, state.velocity);
        else
            state.acceleration =
                add_scaled(state.acceleration, 1 / kick,
                           subtract(held_velocity(s, node, unhindered), unhindered));
    }
    if (is_at_walls(&s->walls, coordinates)) {
        state.velocity = hold_at_walls(&s->walls, coordinates, state.velocity);
        state.acceleration = hold_at_walls(&s->walls, coordinates, state.acceleration);
    }
    if (!(update & UPDATE_PROJECTED))
        state.velocity = add_scaled(state.velocity, kick, state.acceleration);
    Motion motion = ZERO;
    if (moves)
        set_lanes(motion.c + MOTION_VELOCITY, state.velocity);
    set_lanes(motion.c + MOTION_ACCELERATION, state.acceleration);
    node_motions(s, update)[node] = motion;
}

#endif
