/* The material point family from nodes back to particles. */
#ifndef STAGES_GIMP_GATHER_H
#define STAGES_GIMP_GATHER_H

#include "gimp_nodes.h"

/* Eqs. 6, 7 and 9 of Wallstedt's proposal. */
INLINE Gathered gimp_interpolate(const State *s, int p, int parts) {
    Basis basis = particle_basis(s, p);
    Place place = particle_place(s, p);
    Gathered sum = ZERO;
    UNROLL
    for (int member = 0; member < STENCIL; member++) {
        Index shift = stencil_shift(member);
        add_node_motion(s, &sum, node_near(s, place, shift), parts,
                        stencil_weight(&basis.value, shift), stencil_gradient(&basis, shift));
    }
    return sum;
}

INLINE void gimp_gather_parts(const State *s, int p, int parts, LocalExtremes *extremes) {
    if (has_tag(s, p, TAG_GONE))
        return;
    Gathered gathered = gimp_interpolate(s, p, parts);
    update_particle(s, p, parts, &gathered, kicked_velocity(s, p, parts, &gathered), extremes);
}

INLINE void gimp_gather(const State *s, int p, LocalExtremes *extremes) {
    gimp_gather_parts(s, p, WHOLE_UPDATE, extremes);
}

INLINE void gimp_gather_part(const State *s, int p, LocalExtremes *extremes) {
    gimp_gather_parts(s, p, s->parts, extremes);
}

#endif
