/* Von Mises plasticity on the Kirchhoff stress, with linear isotropic hardening. */
#ifndef MATERIALS_J2_PLASTIC_H
#define MATERIALS_J2_PLASTIC_H

#include "elastic_part.h"

enum { J2_YIELD_STRESS, J2_HARDENING_MODULUS };

/* The radial return. */
INLINE void j2_plastic_update(const Material *m, MaterialPoint *p, Matrix increment) {
    const real hardening = VALUE(m->parameter[J2_HARDENING_MODULUS]);
    ElasticPart part = trial_part(p->strain, increment);
    real equivalent = R(1.7320508075688772935) * shear_stress(m, &part);
    real strength = VALUE(m->parameter[J2_YIELD_STRESS]) + hardening * p->plastic_strain;
    real flow = real_max(0, equivalent - strength) * (1 / (3 * VALUE(m->mu) + hardening));
    part.deviator = symmetric_scaled(
        real_min(1, (strength + hardening * flow) / (equivalent + TINY)), part.deviator);
    p->strain = joined_strain(part);
    p->plastic_strain += flow;
    p->dissipation += (strength + R(0.5) * hardening * flow) * flow;
}

#define j2_plastic_stress(m, p) cauchy_stress(m, p, (p)->strain)
#define j2_plastic_energy(m, p) elastic_energy(m, split_strain((p)->strain))
#define j2_plastic_stiffness(m, p) hooke_stiffness(m)
#define j2_plastic_tangent(m, p, dh) hooke_tangent(m, dh)

#endif
