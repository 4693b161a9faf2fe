/* Particles that pass a limit of strength, and turn to rubble. */
#ifndef STAGES_FAILURE_H
#define STAGES_FAILURE_H

#include "../physics/failure.h"
#include "hand_over.h"

INLINE bool is_overstrained(const State *s, const Body *body, int p, Symmetric stress) {
    return value_or_zero(s, s->particles.plastic_strain, p) > VALUE(body->failure_strain) ||
           exceeds_in_tension(stress, VALUE(body->failure_stress));
}

INLINE void fail_particle(const State *s, int p) {
    const Body *body = body_of(s, p);
    s->particles.tag[p] |= TAG_FAILED;
    if (body->method == METHOD_WLS && s->hands_over_on_failure)
        request_hand_over(s, body->node_set, CAUSE_FAILURE);
}

/* An inverted particle stays as it is, for the message with which the run is about to stop. */
INLINE void crumble_particle(const State *s, int p) {
    if (has_tag(s, p, TAG_GONE) || !has_tag(s, p, TAG_FAILED))
        return;
    const Matrix h = load_matrix(s, s->particles.gradient, p);
    if (volume_change(h) > -1)
        store_matrix(s, s->particles.gradient, p,
                     crumble(h, component(s, s->particles.opening, 0, p)));
}

#endif
