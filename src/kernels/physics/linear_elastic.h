/* Hooke's law on the summed strain increments: Fig. 7 of the caveats paper. The history is that
 * strain. It does not turn with the material, so the model is for small rotations only. */
#ifndef PHYSICS_LINEAR_ELASTIC_H
#define PHYSICS_LINEAR_ELASTIC_H

#include "material_point.h"

INLINE Symmetric hooke(const Material *m, Symmetric strain) {
    real tension = VALUE(m->lambda) * (strain.c[0] + strain.c[1] + strain.c[2]);
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        strain.c[k] = 2 * VALUE(m->mu) * strain.c[k] + (k < 3 ? tension : 0);
    return strain;
}

INLINE Symmetric linear_elastic_history_after(const Material *m, const MaterialPoint *p,
                                              Matrix increment) {
    (void)m;
    Symmetric strain = symmetric_part(increment);
    UNROLL
    for (int k = 0; k < SYMMETRIC; k++)
        strain.c[k] += p->history.c[k];
    return strain;
}

INLINE Symmetric linear_elastic_stress(const Material *m, const MaterialPoint *p) {
    return hooke(m, p->history);
}

INLINE real linear_elastic_energy(const Material *m, const MaterialPoint *p) {
    return R(0.5) * contraction(hooke(m, p->history), p->history);
}

/* Eq. 33's modulus. It is constant, so waves speed up as the density falls. */
INLINE real linear_elastic_stiffness(const Material *m, const MaterialPoint *p) {
    return (VALUE(m->lambda) + 3 * VALUE(m->mu)) * real_max(1, 1 + volume_change(p->h));
}

/* To first order in the strain. */
INLINE Matrix linear_elastic_tangent(const Material *m, const MaterialPoint *p, Matrix dh) {
    (void)p;
    return symmetric_matrix(hooke(m, symmetric_part(dh)));
}

#endif
