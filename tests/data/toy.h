/* A material for tests/cli/test_new_material.py: Hooke's law on a summed strain, and a clock. */
#define MODEL_KEYS(KEY)                                             \
    KEY(bulk_modulus, POSITIVE, REQUIRED, "Positive.")              \
    KEY(shear_modulus, POSITIVE, REQUIRED, "Positive.")             \
    KEY(a, ANY, REQUIRED, "The clock's rate is a + b + c + d + e.") \
    KEY(b, ANY, 10, "See a.")                                       \
    KEY(c, NOT_NEGATIVE, 100, "See a.")                             \
    KEY(d, ANY, 0, "See a.")                                        \
    KEY(e, ANY, 0, "See a.")
#define MODEL_CONSTANTS(CONSTANT) CONSTANT(rate)
#define MODEL_STATE(VARIABLE)                    \
    VARIABLE(summed_strain, Symmetric, REPORTED) \
    VARIABLE(age, real, REPORTED)
#include "model.h"

INLINE void material_prepare(Parameters *m) {
    m->moduli.lambda = m->bulk_modulus - 2 * m->shear_modulus / 3;
    m->moduli.mu = m->shear_modulus;
    m->rate = m->a + m->b + m->c + m->d + m->e;
}

INLINE void material_update(const Parameters *m, MaterialPoint *p, Tensor increment, real dt) {
    p->summed_strain = symmetric_sum(p->summed_strain, tensor_symmetric_part(increment));
    p->age += m->rate * dt;
}

INLINE Symmetric material_stress(const Parameters *m, const MaterialPoint *p) {
    return hooke(m->moduli, p->summed_strain);
}

INLINE real material_energy(const Parameters *m, const MaterialPoint *p) {
    return contraction(material_stress(m, p), p->summed_strain) / 2;
}

#define material_stiffness(m, p) ((void)(p), hooke_stiffness((m)->moduli))
#define material_tangent(m, p, dh) ((void)(p), hooke_tangent((m)->moduli, dh))
