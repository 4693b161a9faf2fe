/* What the transfers do with a staged material, in the place of its model. */
#ifndef STAGES_STAGING_H
#define STAGES_STAGING_H

#include "../core/particles.h"

/* A sheet gives its force per length, and its change of area. Its lane for the stress across it,
 * which is 0, carries its thickness to the output. */
INLINE PointStress staged_point_stress(const State *s, int p) {
    const Tensor h = whole_gradient(s, p);
    PointStress point = {staged_stress(s, p), jacobian_excess(h)};
    if (is_plane_stress(s)) {
        point.stress.c[2] = 1;
        point.stress = symmetric_scaled(1 + h.c[2][2], point.stress);
        point.volume_change = volume_change(matrix_of(h));
    }
    return point;
}

INLINE void stage_increment(const State *s, Update update, int p, Matrix increment) {
    if (update & UPDATE_STRAIN)
        store_matrix(s, s->particles.material.increment, p, increment);
}

INLINE Tensor with_hoop_increment(const State *s, int p, Matrix increment) {
    Tensor whole = tensor_of(increment);
    if (DIM == 2)
        whole.c[2][2] = value_or_zero(s, s->particles.material.hoop_increment, p);
    return whole;
}

#endif
