/* Hyperelastic solids whose energy is W(b) + K (J - 1)^2 / 2, with b the isochoric part of F F^T.
 * The model then defines find_distortion and material_prepare. */
#ifndef MATERIALS_RUBBER_H
#define MATERIALS_RUBBER_H

#include "elastic_part.h"

/* One evaluation of W serves the stress, the energy and the stiffness. */
#define MODEL_STATE(VARIABLE)                        \
    VARIABLE(distortion_stress, Symmetric, INTERNAL) \
    VARIABLE(distortion_energy, real, INTERNAL)      \
    VARIABLE(distortion_stiffness, real, INTERNAL)
#include "model.h"

typedef struct {
    Symmetric stress; /* Kirchhoff's */
    real energy;
    real stiffness; /* its part of material_stiffness, which is 7 mu / 3 at rest */
} Distortion;

/* `shear` is dev(b), and `mean` is tr(b) / 3 - 1. */
INLINE Distortion find_distortion(const Parameters *m, Symmetric shear, real mean);

INLINE void set_moduli(Parameters *m, real shear_modulus) {
    m->moduli.mu = shear_modulus;
    m->moduli.lambda = m->bulk_modulus - 2 * shear_modulus / 3;
}

/* I2 - 3 */
INLINE real second_invariant_excess(Symmetric shear, real mean) {
    return 3 * mean * (2 + mean) - contraction(shear, shear) / 2;
}

/* From W(I1, I2) and its derivatives, in the order of ENERGY_W. */
INLINE Distortion distortion_by_invariants(const real w[ENERGY_OUTPUTS], Symmetric shear,
                                           real mean) {
    const Symmetric second = /* b times the derivative of I2, as `shear` is of I1 */
        symmetric_sum(symmetric_scaled(1 + mean, shear),
                      symmetric_scaled(-1, deviator(symmetric_square(shear))));
    const real size[2] = {real_sqrt(contraction(shear, shear)),
                          real_sqrt(contraction(second, second))};
    const Distortion distortion = {
        symmetric_sum(symmetric_scaled(2 * w[ENERGY_W1], shear),
                      symmetric_scaled(2 * w[ENERGY_W2], second)),
        w[ENERGY_W],
        R(14) / 3 *
                (real_abs(w[ENERGY_W1]) * (1 + mean + size[0]) +
                 real_abs(w[ENERGY_W2]) *
                     (1 + second_invariant_excess(shear, mean) / 3 + size[1])) +
            4 * (real_max(0, w[ENERGY_W11]) * size[0] * size[0] +
                 2 * real_abs(w[ENERGY_W12]) * size[0] * size[1] +
                 real_max(0, w[ENERGY_W22]) * size[1] * size[1])};
    return distortion;
}

SHARED_WHOLE Distortion distortion_at(const Parameters *m, Tensor h) {
    const real shrink = REAL_FUNCTION(exp)(-R(2) / 3 * real_log1p(jacobian_excess(h)));
    const Symmetric excess = left_stretch_excess(h);
    const Symmetric shear = symmetric_scaled(shrink, deviator(excess));
    return find_distortion(m, shear,
                           refine_mean_stretch(shrink * (1 + symmetric_trace(excess) / 3) - 1,
                                               contraction(shear, shear) / 2,
                                               symmetric_determinant(shear)));
}

INLINE void material_update(const Parameters *m, MaterialPoint *p, Tensor increment, real dt) {
    (void)increment, (void)dt;
    const Distortion distortion = distortion_at(m, p->h);
    p->distortion_stress = distortion.stress;
    p->distortion_energy = distortion.energy;
    p->distortion_stiffness = distortion.stiffness;
}

INLINE Symmetric material_stress(const Parameters *m, const MaterialPoint *p) {
    const real change = jacobian_excess(p->h);
    return plus_diagonal(symmetric_scaled(1 / (1 + change), p->distortion_stress),
                         m->bulk_modulus * change);
}

INLINE real material_energy(const Parameters *m, const MaterialPoint *p) {
    const real change = jacobian_excess(p->h);
    return p->distortion_energy + m->bulk_modulus * change * change / 2;
}

INLINE real material_stiffness(const Parameters *m, const MaterialPoint *p) {
    const real ratio = real_max(1, 1 + jacobian_excess(p->h));
    return m->bulk_modulus * ratio * ratio + p->distortion_stiffness;
}

/* By central differences, which are good to about 1e-10 in double precision and 1e-4 in single. */
SHARED Tensor material_tangent(const Parameters *m, const MaterialPoint *p, Tensor dh) {
    real size = TINY;
    FOR_ENTRIES(i, j)
        size += real_abs(dh.c[i][j]);
    const real step = (PRECISION == 32 ? R(5e-3) : R(1e-5)) / size;
    Tensor change = ZERO;
    ROLLED
    for (int side = -1; side <= 1; side += 2) {
        MaterialPoint near = ZERO;
        near.h = tensor_add_scaled(p->h, (real)side * step, dh);
        material_update(m, &near, dh, 0);
        change = tensor_add_scaled(change, (real)side / (2 * step),
                                   piola_stress(near.h, material_stress(m, &near)));
    }
    return change;
}

#endif
