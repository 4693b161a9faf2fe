/* The material point family from nodes back to particles. */
#ifndef STAGES_GIMP_GATHER_H
#define STAGES_GIMP_GATHER_H

#include "anti_locking.h"

/* Eqs. 6, 7 and 9 of Wallstedt's proposal, for one particle by itself. */
INLINE Gathered gimp_gather_particle(const State *s, int p, int parts) {
    Basis basis = gimp_particle_basis(s, p);
    int node[STENCIL];
    list_stencil(s, p, node);
    Gathered gathered = ZERO;
    gathered.at = gather_motion(s, parts, node, &basis, 3);
    if (parts & PART_STRAIN && averages_dilatation(s, p))
        take_mean_dilatation(s, p, node, &basis, &gathered.at);
    return gathered;
}

#endif
