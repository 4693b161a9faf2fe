/* Drucker-Prager plasticity on the Kirchhoff stress: sqrt(J2) <= c cos(phi) - p sin(phi), with p
 * the mean tension. That is Mohr-Coulomb's strength in plane strain without dilation. */
#include "elastic_part.h"

#define MODEL_KEYS(KEY)                                          \
    ELASTIC_KEYS(KEY)                                            \
    KEY(friction_angle, FRICTION_ANGLE, REQUIRED, "In degrees.") \
    KEY(cohesion, NOT_NEGATIVE, 0, "A stress.")                  \
    KEY(dilation_angle, FRICTION_ANGLE, 0, "In degrees.")
#define MODEL_CONSTANTS(CONSTANT)                \
    CONSTANT(friction)            /* sin(phi) */ \
    CONSTANT(dilation)            /* likewise */ \
    CONSTANT(unconfined_strength) /* c cos(phi) */
#define MODEL_STATE(VARIABLE) PLASTIC_STATE(VARIABLE)
#define MODEL_IS_GRANULAR true
#define MODEL_IS_CLAY(m) ((m)->friction_angle == 0 && (m)->cohesion > 0)
#define MODEL_STRENGTH(m, strain) (2 * (m)->unconfined_strength / (1 + (m)->friction))
#define MODEL_IS_FUSED 1
#include "model.h"

INLINE void material_prepare(Parameters *m) {
    m->moduli = lame_moduli(m->youngs_modulus, m->poisson_ratio);
    m->friction = REAL_FUNCTION(sin)(m->friction_angle * R(M_PI) / 180);
    m->dilation = REAL_FUNCTION(sin)(m->dilation_angle * R(M_PI) / 180);
    m->unconfined_strength = m->cohesion * real_sqrt(1 - m->friction * m->friction);
}

/* Material pulled past the cone's apex opens at no more stress. The opening stays in the strain,
 * and must close before pressure returns: were it forgotten, sand would swell as it is stirred. */
INLINE ElasticPart closed_part(const Parameters *m, ElasticPart part) {
    real apex = m->unconfined_strength / (bulk_modulus(m->moduli) * m->friction + TINY);
    part.dilatation = real_min(part.dilatation, apex);
    return part;
}

INLINE void material_update(const Parameters *m, MaterialPoint *p, Tensor increment, real dt) {
    (void)dt;
    const real mu = m->moduli.mu;
    const real bulk = bulk_modulus(m->moduli);
    ElasticPart part = trial_part(p->strain, increment);
    real shear = shear_stress(m->moduli, &part);
    real excess = shear + m->friction * bulk * part.dilatation - m->unconfined_strength;
    real slip = real_min(real_max(0, excess) * (1 / (mu + bulk * m->friction * m->dilation)),
                         shear * (1 / mu));
    real remaining = shear - mu * slip;
    part.deviator = symmetric_scaled(remaining / (shear + TINY), part.deviator);
    part.dilatation -= m->dilation * slip;
    p->strain = joined_strain(part);
    p->plastic_strain += slip * R(0.57735026918962576451);
    p->dissipation += (remaining + m->dilation * bulk * closed_part(m, part).dilatation) * slip;
}

INLINE Symmetric material_stress(const Parameters *m, const MaterialPoint *p) {
    return cauchy_stress(m->moduli, p->h, joined_strain(closed_part(m, split_strain(p->strain))));
}

INLINE real material_energy(const Parameters *m, const MaterialPoint *p) {
    ElasticPart part = split_strain(p->strain);
    ElasticPart closed = closed_part(m, part);
    return elastic_energy(m->moduli, closed) +
           bulk_modulus(m->moduli) * closed.dilatation * (part.dilatation - closed.dilatation);
}

#define material_stiffness(m, p) ((void)(p), hooke_stiffness((m)->moduli))
#define material_tangent(m, p, dh) ((void)(p), hooke_tangent((m)->moduli, dh))
