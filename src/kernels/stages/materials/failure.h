/* Particles that pass a limit of strength, and turn to rubble. */
#ifndef STAGES_FAILURE_H
#define STAGES_FAILURE_H

#include "../../physics/failure.h"
#include "../topology/hand_over.h"

INLINE bool has_reached_limit(const State *s, const Body *body, int p, Symmetric stress) {
    return value_or_zero(s, s->particles.material.plastic_strain, p) >
               VALUE(body->failure_strain) ||
           exceeds_in_tension(stress, VALUE(body->failure_stress)) ||
           (body->options.has_damage && *solver_variable(s, ROW_damage, p) >= 1);
}

/* With a fracture energy, the limit only starts the softening. */
INLINE bool has_broken(const State *s, const Body *body, int p, Symmetric stress) {
    return VALUE(body->options.band_energy) > 0 ? *solver_variable(s, ROW_softening, p) >= 1
                                                : has_reached_limit(s, body, p, stress);
}

/* Of the `energy` that it held, what it can no longer hold counts as dissipated. */
INLINE void fail_particle(const State *s, int p, real energy) {
    const Material *rubble = &body_of(s, p)->rubble;
    const real change = volume_change_of(s, p);
    const real closed = compaction(change, 0);
    const real kept = compaction_energy(moduli_of(rubble), closed);
    *component(s, s->particles.material.dissipation, 0, p) += energy - kept;
    s->particles.tag[p] |= TAG_FAILED;
    if (!rubble->is_staged)
        return;
    store_symmetric(s, solver_variable(s, ROW_staged_stress, 0), p,
                    rubble_stress(moduli_of(rubble), change, 0));
    *solver_variable(s, ROW_staged_energy, p) = kept;
}

INLINE void hand_over_on_failure(const State *s, const Body *body) {
    if (fits_planes(body->method) && s->hand_over.on_failure)
        request_hand_over(s, body->node_set, CAUSE_FAILURE);
}

/* An inverted particle stays as it is, for the message with which the run is about to stop. */
INLINE void crumble_particle(const State *s, int p) {
    if (has_tag(s, p, TAG_GONE) || !has_tag(s, p, TAG_FAILED))
        return;
    const real change = volume_change_of(s, p);
    if (!(change > -1))
        return;
    store_matrix(s, s->particles.displacement_gradient, p,
                 crumble(change, component(s, s->particles.material.opening, 0, p)));
    if (s->materials.solver_rows[ROW_thickness_change] >= 0)
        *solver_variable(s, ROW_thickness_change, p) = 0;
}

#endif
