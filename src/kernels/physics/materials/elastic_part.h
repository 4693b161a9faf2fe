/* The elastic part of F = Fe Fp, which the plastic models share. With b the isochoric part of
 * Fe Fe^T, the energy is K (ln Je)^2 / 2 + mu (tr b - 3) / 2, after Simo (1988). The stored strain
 * has the trace ln Je and the deviator dev(b) / 2, so the Kirchhoff stress is Hooke's law of it,
 * and no eigenvalues are needed. */
#ifndef MATERIALS_ELASTIC_PART_H
#define MATERIALS_ELASTIC_PART_H

#include "../elasticity.h"
#include "../logarithm.h"

#define PLASTIC_STATE(VARIABLE)                     \
    VARIABLE(strain, Symmetric, INTERNAL)           \
    VARIABLE(plastic_strain, real, REPORTED_AMOUNT) \
    VARIABLE(dissipation, real, INTERNAL)

typedef struct {
    Symmetric deviator; /* dev(b) / 2 */
    real dilatation;    /* ln Je */
} ElasticPart;

INLINE ElasticPart split_strain(Symmetric strain) {
    ElasticPart part = {deviator(strain), symmetric_trace(strain)};
    return part;
}

INLINE Symmetric joined_strain(ElasticPart part) {
    return plus_diagonal(part.deviator, part.dilatation * (R(1) / 3));
}

/* A step of Newton's from a close guess x at tr(b) / 3 - 1. Taken in x itself, it
 * keeps the digits of a small strain. `second` and `third` are the invariants of dev(b). */
INLINE real refine_mean_stretch(real x, real second, real third) {
    x = real_min(real_max(x, 0), second);
    return x -
           (x * (3 + x * (3 + x)) - second * (1 + x) + third) / (3 * (1 + x) * (1 + x) - second);
}

/* With J2 and J3 the invariants of dev(b), y = tr(b) / 3 is the largest root of
 * det(dev(b) + y I) = y^3 - J2 y + J3 = 1. A large stretch brings another root close to it, so it
 * is sought as y = m + d from the cubic's minimum at m = sqrt(J2 / 3). Then d^2 (d + 3 m) = c,
 * which has one positive root. */
INLINE real guess_mean_stretch(real second, real third) {
    const real m = real_sqrt(second * (R(1) / 3));
    const real c = real_max(1, 1 - third + 2 * m * m * m);
    real d = real_sqrt(c / (1 + 3 * m)); /* within a fifth of the root, for any b */
    UNROLL
    for (int pass = 0; pass < 2; pass++) { /* Halley's method, which cubes that error each time */
        const real miss = d * d * (d + 3 * m) - c;
        const real slope = 3 * d * (d + 2 * m);
        d -= miss * slope / (slope * slope - 3 * miss * (d + m));
    }
    return m + d - 1;
}

/* tr(b) / 3 - 1, to round-off at any stretch. At the elastic strains of a metal, (J2 - J3) / 3 is
 * within 2e-9 of it, and Newton's step squares that. */
INLINE real mean_stretch_excess(Symmetric half_deviator) {
    const real second = 2 * contraction(half_deviator, half_deviator);
    const real third = 8 * symmetric_determinant(half_deviator);
    const real small = R(1e-3);
    return refine_mean_stretch(second < small ? (second - third) * (R(1) / 3)
                                              : guess_mean_stretch(second, third),
                               second, third);
}

/* The elastic part if all of the deformation I + increment is elastic. */
INLINE ElasticPart trial_part(Symmetric strain, Tensor increment) {
    ElasticPart part = split_strain(strain);
    Symmetric excess = /* b - I */
        plus_diagonal(symmetric_scaled(2, part.deviator), mean_stretch_excess(part.deviator));
    Symmetric next =
        symmetric_sum(pushed_forward(increment, excess), left_stretch_excess(increment));
    real growth = real_log1p(jacobian_excess(increment));
    part.deviator = symmetric_scaled(R(0.5) * small_exp(-R(2) / 3 * growth), deviator(next));
    part.dilatation += growth;
    return part;
}

/* The root of the second invariant of the Kirchhoff stress's deviator. */
INLINE real shear_stress(Moduli moduli, const ElasticPart *part) {
    return moduli.mu * real_sqrt(2 * contraction(part->deviator, part->deviator));
}

/* Von Mises's, likewise of the Kirchhoff stress. */
INLINE real equivalent_stress(Moduli moduli, const ElasticPart *part) {
    return R(1.7320508075688772935) * shear_stress(moduli, part);
}

INLINE Symmetric cauchy_stress(Moduli moduli, Tensor h, Symmetric strain) {
    return symmetric_scaled(1 / (1 + jacobian_excess(h)), hooke(moduli, strain));
}

INLINE real elastic_energy(Moduli moduli, ElasticPart part) {
    return R(0.5) * bulk_modulus(moduli) * part.dilatation * part.dilatation +
           R(1.5) * moduli.mu * mean_stretch_excess(part.deviator);
}

#endif
