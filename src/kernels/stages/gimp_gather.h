/* The material point family from nodes back to particles. */
#ifndef STAGES_GIMP_GATHER_H
#define STAGES_GIMP_GATHER_H

#include "gimp_nodes.h"

/* Eqs. 6, 7 and 9 of Wallstedt's proposal, for one particle by itself. */
INLINE Gathered gimp_gather_particle(const State *s, int p, int parts) {
    Basis basis = gimp_particle_basis(s, p);
    Place place = particle_place(s, p);
    int node[STENCIL];
    UNROLL
    for (int member = 0; member < STENCIL; member++)
        node[member] = node_near(s, place, stencil_shift(member));
    Gathered gathered = ZERO;
    gathered.at = gather_motion(s, parts, node, &basis, 3);
    return gathered;
}

#endif
