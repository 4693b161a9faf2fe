/* What only some cases do to a particle after its update: damping and failure. */
#ifndef STAGES_AGEING_H
#define STAGES_AGEING_H

#include "hand_over.h"

/* dv/dt = -damping v over the step, by a second-order rule that is stable for any step. */
INLINE void damp_particle(const State *s, int p) {
    real decay = VALUE(s->damping) * VALUE(s->clock->dt);
    real kept = 1 / (1 + decay * (1 + decay / 2));
    Vector velocity = load_vector(s, s->particles.velocity, p);
    *component(s, s->particles.damped, 0, p) += (1 - kept * kept) * dot(velocity, velocity) / 2;
    store_vector(s, s->particles.velocity, p, scaled(kept, velocity));
}

INLINE bool is_overstrained(const Body *body, const MaterialPoint *point) {
    return point->plastic_strain > VALUE(body->failure_strain) ||
           exceeds_in_tension(material_stress(&body->material, point), VALUE(body->failure_stress));
}

/* The energy that a particle can no longer hold counts as dissipated. */
INLINE void test_strength(const State *s, int p) {
    const Body *body = body_of(s, p);
    MaterialPoint point = material_point_of(s, material_of(s, p), p);
    if (!(volume_change(point.h) > -1))
        return; /* the run is about to stop, and to say why */
    if (!has_tag(s, p, TAG_FAILED)) {
        if (!is_overstrained(body, &point))
            return;
        s->particles.tag[p] |= TAG_FAILED;
        *component(s, s->particles.dissipation, 0, p) +=
            material_energy(&body->material, &point) - rubble_energy(&body->rubble, &point);
        if (body->method == METHOD_WLS && s->hands_over_on_failure)
            request_hand_over(s, body->node_set, CAUSE_FAILURE);
    }
    store_matrix(s, s->particles.gradient, p, crumbled(&point));
}

INLINE void age_particle(const State *s, int p) {
    const Body *body = body_of(s, p);
    if (has_tag(s, p, TAG_GONE) || body->method == METHOD_RIGID)
        return;
    if (s->particles.damped)
        damp_particle(s, p);
    if (body->can_fail && !has_tag(s, p, TAG_SURFACE))
        test_strength(s, p);
}

#endif
