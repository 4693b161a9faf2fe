/* Drag in proportion to velocity. */
#ifndef STAGES_DAMPING_H
#define STAGES_DAMPING_H

#include "../core/particles.h"

/* dv/dt = -damping v over the step, by a second-order rule that is stable for any step. */
INLINE real kept_by_damping(const State *s) {
    const real decay = VALUE(s->damping) * VALUE(s->clock->dt);
    return 1 / (1 + decay * (1 + decay / 2));
}
INLINE void damp_particle(const State *s, int p) {
    if (has_tag(s, p, TAG_GONE) || body_of(s, p)->method == METHOD_RIGID)
        return;
    const real kept = kept_by_damping(s);
    Vector velocity = load_vector(s, s->particles.velocity, p);
    *component(s, s->particles.damped, 0, p) += (1 - kept * kept) * dot(velocity, velocity) / 2;
    store_vector(s, s->particles.velocity, p, scaled(kept, velocity));
}

#endif
