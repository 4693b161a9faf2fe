/* Hooke's law, which every material follows at small strains. */
#ifndef PHYSICS_ELASTICITY_H
#define PHYSICS_ELASTICITY_H

#include "../material_declaration.h"
#include "deformation.h"

/* Lame's constants. */
typedef struct {
    real lambda, mu;
} Moduli;

INLINE Moduli moduli_of(const Material *material) {
    Moduli moduli = {VALUE(material->lambda), VALUE(material->mu)};
    return moduli;
}

INLINE Moduli lame_moduli(real youngs_modulus, real poisson_ratio) {
    Moduli moduli = {youngs_modulus * poisson_ratio /
                         ((1 + poisson_ratio) * (1 - 2 * poisson_ratio)),
                     youngs_modulus / (2 * (1 + poisson_ratio))};
    return moduli;
}

INLINE real bulk_modulus(Moduli moduli) {
    return moduli.lambda + R(2) / 3 * moduli.mu;
}

INLINE Symmetric hooke(Moduli moduli, Symmetric strain) {
    return plus_diagonal(symmetric_scaled(2 * moduli.mu, strain),
                         moduli.lambda * symmetric_trace(strain));
}

/* Eq. 33's modulus. */
INLINE real hooke_stiffness(Moduli moduli) {
    return moduli.lambda + 3 * moduli.mu;
}

/* Any isotropic model's tangent, to first order in the strain. */
INLINE Tensor hooke_tangent(Moduli moduli, Tensor dh) {
    return symmetric_tensor(hooke(moduli, tensor_symmetric_part(dh)));
}

/* What a particle's material gives the nodes. */
typedef struct {
    Symmetric stress;   /* Cauchy's */
    real volume_change; /* J - 1 */
} PointStress;

#endif
