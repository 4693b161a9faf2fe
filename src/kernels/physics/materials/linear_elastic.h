/* Hooke's law on the summed strain increments: Fig. 7 of the caveats paper. That sum does not turn
 * with the material, so the model is for small rotations only. */
#ifndef MATERIALS_LINEAR_ELASTIC_H
#define MATERIALS_LINEAR_ELASTIC_H

#include "point.h"

INLINE void linear_elastic_update(const Material *m, MaterialPoint *p, Matrix increment) {
    (void)m;
    Symmetric step = symmetric_part(increment);
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        p->strain.c[k] += step.c[k];
}

INLINE Symmetric linear_elastic_stress(const Material *m, const MaterialPoint *p) {
    return hooke(m, p->strain);
}

INLINE real linear_elastic_energy(const Material *m, const MaterialPoint *p) {
    return R(0.5) * contraction(hooke(m, p->strain), p->strain);
}

/* The modulus is constant, so waves speed up as the density falls. */
INLINE real linear_elastic_stiffness(const Material *m, const MaterialPoint *p) {
    return hooke_stiffness(m) * real_max(1, 1 + volume_change(p->h));
}

#define linear_elastic_tangent(m, p, dh) hooke_tangent(m, dh)

#endif
