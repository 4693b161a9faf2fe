/* A bond to a rigid body is a constraint that takes its velocity from that body, and gives it its
 * reaction. So it serves every method, and is inherited at a hand-over. */
#ifndef STAGES_RIGID_BONDS_H
#define STAGES_RIGID_BONDS_H

#include "rigid_bodies.h"

/* The rigid body that a particle is bonded to, or -1. */
INLINE int leader_of(const State *s, int p) {
    const Condition *conditions = s->programs.conditions + body_of(s, p)->first_condition;
    int leader = -1;
    for (uint32_t rest = s->particles.loads.selection ? (uint32_t)s->particles.loads.selection[p]
                                                      : 0;
         rest; rest &= rest - 1)
        leader = conditions[lowest_bit(rest)].leader - 1; /* bonds come last */
    return leader;
}

/* With UPDATE_KICK it includes what the coming step adds to the body's motion. The velocity is
 * along the chord of a turn, so the particle lands where the body takes it. */
INLINE void follow_leader(const State *s, Update update, int p) {
    if (has_tag(s, p, TAG_GONE) || leader_of(s, p) < 0)
        return;
    const RigidState *state = &s->rigid[leader_of(s, p)];
    const RigidMotion *motion = &state->motion;
    const bool is_kicked = update & UPDATE_KICK;
    const double dt = s->clock->dt.f64;
    Triple at_rest = ZERO;
    FOR_AXES(k)
        at_rest.c[k] =
            (has_tag(s, p, TAG_LOADED) ? s->particles.surface_point[k * s->particles.stride + p]
                                       : reference_position(s, p, k)) -
            state->inertia.centre.c[k];
    const Triad next =
        turned(&motion->axes, triple_scaled(dt, is_kicked ? motion->next_rate : motion->rate));
    const Triple chord =
        triple_along(triad_times(&next, at_rest), -1, triad_times(&motion->axes, at_rest));
    store_vector(s, s->particles.held.velocity, p,
                 vector_of(triple_along(triple_along(motion->velocity, is_kicked, motion->kick),
                                        1 / dt, chord)));
}

/* Takes this step's terms out of three sums, and gives them to one body and, reversed, to another.
 */
INLINE void pass_sums(RunningSum *from, RunningSum *own, RunningSum *other) {
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < SUM_LIMBS; i++) {
            add_to_counter(&own[k].limb[i], from[k].limb[i]);
            add_to_counter(&other[k].limb[i], -from[k].limb[i]);
            from[k].limb[i] = 0;
        }
}

/* A constraint counts its work as done from outside, but a free body pays for it. */
INLINE void take_back_work(const State *s, const RigidState *state, int sum) {
    const RunningSum *sums = s->reports.running_sums;
    const Triple impulse = pending_triple(s, sums + sum);
    const Triple moment = triple_along(pending_triple(s, sums + moment_sum(&s->reports, sum)), -1,
                                       triple_cross(centre_of(state), impulse));
    add_to_sum(s, SUM_REACTION_WORK,
               (real)(-(triple_dot(impulse, state->motion.velocity) +
                        triple_dot(moment, state->motion.rate)) /
                      s->cell_volume));
}

/* Before kick_rigid_body. The item is a body that deforms. */
INLINE void pass_bond_reactions(const State *s, int index) {
    const Body *body = &s->bodies[index];
    RunningSum *sums = s->reports.running_sums;
    for (int c = 0; c < body->conditions; c++) {
        const Condition *bond = &s->programs.conditions[body->first_condition + c];
        if (bond->leader == 0)
            continue;
        const int from = constraint_sum(bond->number);
        const int own = s->bodies[body->node_set].impulse_sum;
        const int other = s->bodies[bond->leader - 1].impulse_sum;
        if (s->bodies[bond->leader - 1].is_free)
            take_back_work(s, &s->rigid[bond->leader - 1], from);
        pass_sums(sums + from, sums + own, sums + other);
        pass_sums(sums + moment_sum(&s->reports, from), sums + moment_sum(&s->reports, own),
                  sums + moment_sum(&s->reports, other));
    }
}

#endif
