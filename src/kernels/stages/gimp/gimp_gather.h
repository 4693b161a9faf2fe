/* The material point family from nodes back to particles. */
#ifndef STAGES_GIMP_GATHER_H
#define STAGES_GIMP_GATHER_H

#include "anti_locking.h"

/* `at` is the interpolation of the nodes' motion. This adds what only some cases have. */
INLINE Gathered gimp_complete_gather(const State *s, int p, Update update, const Basis *basis,
                                     Interpolated at) {
    Gathered gathered = ZERO;
    gathered.at = at;
    const bool averages = update & UPDATE_STRAIN && averages_dilatation(s, p);
    if (!averages && !(update & UPDATE_PROJECTED))
        return gathered;
    int node[STENCIL];
    list_stencil(s, p, node);
    take_projected_slopes(s, update, node, basis, 3, &gathered.at);
    if (averages)
        take_mean_dilatation(s, p, node, basis, &gathered.at);
    return gathered;
}

/* Eqs. 6, 7 and 9 of Wallstedt's proposal, for one particle by itself. */
INLINE Gathered gimp_gather_particle(const State *s, int p, Update update) {
    const Basis basis = gimp_particle_basis(s, p);
    int node[STENCIL];
    list_stencil(s, p, node);
    return gimp_complete_gather(s, p, update, &basis,
                                interpolate_motion(node_motions(s, 0), node, &basis, 3));
}

#endif
