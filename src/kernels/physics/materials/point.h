/* What a material model knows of a particle, and Hooke's law, on which several build. */
#ifndef MATERIALS_POINT_H
#define MATERIALS_POINT_H

#include "../material_table.h"
#include "../tensor.h"

typedef struct {
    Matrix h;         /* F - I: stored so, a strain of 1e-6 survives in single precision */
    Symmetric strain; /* elastic, in the model's own measure */
    real plastic_strain;
    real dissipation; /* per reference volume */
} MaterialPoint;

INLINE real bulk_modulus(const Material *m) {
    return VALUE(m->lambda) + R(2) / 3 * VALUE(m->mu);
}

INLINE Symmetric hooke(const Material *m, Symmetric strain) {
    return plus_diagonal(symmetric_scaled(2 * VALUE(m->mu), strain),
                         VALUE(m->lambda) * symmetric_trace(strain));
}

/* Eq. 33's modulus. */
INLINE real hooke_stiffness(const Material *m) {
    return VALUE(m->lambda) + 3 * VALUE(m->mu);
}

/* Any isotropic model's tangent, to first order in the strain. */
INLINE Matrix hooke_tangent(const Material *m, Matrix dh) {
    return symmetric_matrix(hooke(m, symmetric_part(dh)));
}

#endif
