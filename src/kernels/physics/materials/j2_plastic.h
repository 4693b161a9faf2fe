/* Von Mises plasticity on the Kirchhoff stress, with linear isotropic hardening. */
#include "elastic_part.h"

#define MODEL_KEYS(KEY)                                                                    \
    ELASTIC_KEYS(KEY)                                                                      \
    KEY(yield_stress, POSITIVE, REQUIRED, "At which it first yields, in uniaxial stress.") \
    KEY(hardening_modulus, NOT_NEGATIVE, 0, "The slope against plastic strain.")
#define MODEL_STATE(VARIABLE) PLASTIC_STATE(VARIABLE)
#include "model.h"

INLINE void material_prepare(Parameters *m) {
    m->moduli = lame_moduli(m->youngs_modulus, m->poisson_ratio);
}

/* The radial return. */
INLINE void material_update(const Parameters *m, MaterialPoint *p, Tensor increment, real dt) {
    (void)dt;
    const real hardening = m->hardening_modulus;
    ElasticPart part = trial_part(p->strain, increment);
    real equivalent = R(1.7320508075688772935) * shear_stress(m->moduli, &part);
    real strength = m->yield_stress + hardening * p->plastic_strain;
    real flow = real_max(0, equivalent - strength) * (1 / (3 * m->moduli.mu + hardening));
    part.deviator = symmetric_scaled(
        real_min(1, (strength + hardening * flow) / (equivalent + TINY)), part.deviator);
    p->strain = joined_strain(part);
    p->plastic_strain += flow;
    p->dissipation += (strength + R(0.5) * hardening * flow) * flow;
}

INLINE Symmetric material_stress(const Parameters *m, const MaterialPoint *p) {
    return cauchy_stress(m->moduli, p->h, p->strain);
}

INLINE real material_energy(const Parameters *m, const MaterialPoint *p) {
    return elastic_energy(m->moduli, split_strain(p->strain));
}

#define material_stiffness(m, p) ((void)(p), hooke_stiffness((m)->moduli))
#define material_tangent(m, p, dh) ((void)(p), hooke_tangent((m)->moduli, dh))
