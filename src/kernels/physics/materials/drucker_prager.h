/* Drucker-Prager plasticity on the Kirchhoff stress: sqrt(J2) <= c cos(phi) - p sin(phi), with p
 * the mean tension. That is Mohr-Coulomb's strength in plane strain without dilation. */
#ifndef MATERIALS_DRUCKER_PRAGER_H
#define MATERIALS_DRUCKER_PRAGER_H

#include "elastic_part.h"

enum { DP_FRICTION_SINE, DP_COHESION, DP_DILATION_SINE };

INLINE real unconfined_strength(const Material *m) {
    const real sine = VALUE(m->parameter[DP_FRICTION_SINE]);
    return VALUE(m->parameter[DP_COHESION]) * real_sqrt(1 - sine * sine);
}

/* Material pulled past the cone's apex opens at no more stress. The opening stays in the strain,
 * and must close before pressure returns: were it forgotten, sand would swell as it is stirred. */
INLINE ElasticPart closed_part(const Material *m, ElasticPart part) {
    real apex =
        unconfined_strength(m) / (bulk_modulus(m) * VALUE(m->parameter[DP_FRICTION_SINE]) + TINY);
    part.dilatation = real_min(part.dilatation, apex);
    return part;
}

INLINE void drucker_prager_update(const Material *m, MaterialPoint *p, Matrix increment) {
    const real friction = VALUE(m->parameter[DP_FRICTION_SINE]);
    const real dilation = VALUE(m->parameter[DP_DILATION_SINE]);
    const real bulk = bulk_modulus(m);
    ElasticPart part = trial_part(p->strain, increment);
    real shear = shear_stress(m, &part);
    real excess = shear + friction * bulk * part.dilatation - unconfined_strength(m);
    real slip = real_min(real_max(0, excess) * (1 / (VALUE(m->mu) + bulk * friction * dilation)),
                         shear * (1 / VALUE(m->mu)));
    real remaining = shear - VALUE(m->mu) * slip;
    part.deviator = symmetric_scaled(remaining / (shear + TINY), part.deviator);
    part.dilatation -= dilation * slip;
    p->strain = joined_strain(part);
    p->plastic_strain += slip * R(0.57735026918962576451);
    p->dissipation += (remaining + dilation * bulk * closed_part(m, part).dilatation) * slip;
}

INLINE Symmetric drucker_prager_stress(const Material *m, const MaterialPoint *p) {
    return cauchy_stress(m, p, joined_strain(closed_part(m, split_strain(p->strain))));
}

INLINE real drucker_prager_energy(const Material *m, const MaterialPoint *p) {
    ElasticPart part = split_strain(p->strain);
    ElasticPart closed = closed_part(m, part);
    return elastic_energy(m, closed) +
           bulk_modulus(m) * closed.dilatation * (part.dilatation - closed.dilatation);
}

#define drucker_prager_stiffness(m, p) hooke_stiffness(m)
#define drucker_prager_tangent(m, p, dh) hooke_tangent(m, dh)

#endif
